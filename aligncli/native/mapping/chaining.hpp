// Chains of exact matches that are collinear in the query and the reference.
#pragma once

#include "kmers/ungapped.hpp"

namespace aligncli::mapping {

// A maximal exact match with one of the targets. Its score is its length.
struct ExactMatch : Anchor {
    size_t target;
};

struct Chain {
    std::vector<ExactMatch> matches;  // in order; neighbours may overlap
    Score score;                      // the matched letters, less a cost for each gap
};

// Puts each match into one chain, best chain first, as the backtracking of minimap2 does.
std::vector<Chain> chains_of(std::vector<ExactMatch> matches);

}  // namespace aligncli::mapping
