// Chains of exact matches that lie in the same order in two sequences (Li, 2018).
#pragma once

#include "kmers/ungapped.hpp"

namespace aligncli::mapping {

// Equal letters down one diagonal of a query against one of several targets.
struct ExactMatch : Anchor {
    size_t target;
};

struct Chain {
    std::vector<ExactMatch> matches;  // in order; neighbours may overlap
    Score score;                      // the matched letters, less a cost for each gap
};

// Puts each match into one chain, making the best chains first.
std::vector<Chain> chains_of(std::vector<ExactMatch> matches);

}  // namespace aligncli::mapping
