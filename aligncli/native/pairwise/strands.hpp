// Finds the pairs of DNA whose query matches the target on the other strand, beyond chance.
#pragma once

#include "pairwise/tiled.hpp"

namespace aligncli {

// A query and a target. The codes from 0 to 3 are A, C, G and T, and all others are unknown.
using LetterPair = std::pair<Letters, Letters>;

// The indexes of those pairs, in order. The test always uses blastn's scores, whose statistics are
// known. With `only_rivals`, it leaves out a pair whose plus strand shares far more k-mers, as the
// minus strand cannot give its best alignment.
std::vector<size_t> reversed_pairs(const std::vector<LetterPair>& pairs, bool only_rivals,
                                   Monitor& monitor, const TileLimits& limits = {});

}  // namespace aligncli
