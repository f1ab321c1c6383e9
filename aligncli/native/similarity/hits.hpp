// Seed and extend, from k-mers to alignments that share no pair of letters.
#pragma once

#include "similarity/extension.hpp"
#include "similarity/seeding.hpp"

namespace aligncli::similarity {

// A gapped alignment of one query with one target.
struct GappedHit {
    size_t query, target;
    Alignment alignment;
};

// The gapped alignments of all queries with all targets. Seeds are exact k-mers if there is no
// `neighbourhood`. `floors` are the least scores to return, for each query; they have no effect on
// which alignments are found.
std::vector<GappedHit> find_hits(const Seeding& seeding, const Neighbourhood* neighbourhood,
                                 XDropRange x_drops, const std::vector<Score>& floors,
                                 Monitor& monitor);

}  // namespace aligncli::similarity
