// Distances in which every edit costs one.
#pragma once

#include "core/monitor.hpp"
#include "core/pairs.hpp"
#include "core/path.hpp"

namespace aligncli {

// Pairs of different letters that count as a match, such as N and A.
using FreePairs = std::vector<std::pair<Letter, Letter>>;

// Levenshtein distances. A distance above `limit` is only known to be above it.
std::vector<size_t> edit_distances(const Pairs& pairs, size_t limit, const FreePairs& free_pairs,
                                   Monitor& monitor);

// The number of letters, of both sequences, outside a longest common subsequence.
std::vector<size_t> indel_distances(const Pairs& pairs, Monitor& monitor);

// The mismatches, and the path, of sequences of equal length that are aligned without gaps.
std::vector<size_t> hamming_distances(const Pairs& pairs, const FreePairs& free_pairs);
std::vector<Path> ungapped_paths(const Pairs& pairs);

}  // namespace aligncli
