// A lower bound on the score of a long pair, from a chain of anchors with DP between them.
//
// The optimum is no lower, so cells that cannot reach this score need not be filled. A poor bound
// only costs time.
#pragma once

#include "pairwise/tiled.hpp"

namespace aligncli {

// A score that the optimum is known to reach.
struct LowerBound {
    Score score;
    bool is_rough;  // whether over a 16th of the shorter sequence lies far from anchors
};

// Whether the pair is long enough for a bound to save time.
bool is_worth_bounding(Letters query, Letters target, const TileLimits& limits);

// Finds the bound, which is `no_bound` for a pair that is not worth bounding.
LowerBound lower_bound(Letters query, Letters target, const Scoring& scoring, Mode mode,
                       const TileLimits& limits, Monitor& monitor);

}  // namespace aligncli
