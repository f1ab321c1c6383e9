// Seed and extend, from words to alignments that share no pair of letters.
#pragma once

#include "similarity/extension.hpp"
#include "similarity/seeding.hpp"

namespace aligncli::similarity {

struct Hit {
    size_t query, target;
    Alignment alignment;
};

// Seeds are exact words if there is no `neighbourhood`. `floors` are the least scores to return,
// for each query; they have no effect on which alignments are found.
std::vector<Hit> find_hits(const Seeding& seeding, const Neighbourhood* neighbourhood, Drops drops,
                           const std::vector<Score>& floors, Monitor& monitor);

}  // namespace aligncli::similarity
