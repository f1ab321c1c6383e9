// Finds the pairs of DNA whose query matches the target on the other strand, beyond chance.
#pragma once

#include "pairwise/tiled.hpp"

namespace aligncli {

// A query and a target. The codes from 0 to 3 are A, C, G and T, and all others are unknown.
using LetterPair = std::pair<Letters, Letters>;

// The rising indexes of those pairs. The test uses blastn's scores whatever the user's are, since
// chance is known for them. With `only_rivals`, it passes over a pair whose plus strand shares far
// more k-mers, as the minus strand cannot give its best alignment.
std::vector<size_t> reversed_pairs(const std::vector<LetterPair>& pairs, bool only_rivals,
                                   Monitor& monitor, const TileLimits& limits = {});

}  // namespace aligncli
