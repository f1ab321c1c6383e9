// Alignment of many pairs at once, in any mode, one pair in each lane.
#pragma once

#include "core/pairs.hpp"
#include "pairwise/tiled.hpp"

namespace aligncli {

// The results of a batch, in the order of its pairs.
struct BatchResults {
    std::vector<Score> scores;
    std::vector<Path> paths;  // empty unless they are wanted
    size_t in_lanes = 0;      // how many pairs needed no tiles
};

// The same results as TiledAligner's, which takes the pairs and scorings that do not suit lanes.
BatchResults align_batch(const Pairs& pairs, const Scoring& scoring, Mode mode, bool wants_paths,
                         Monitor& monitor, const TileLimits& limits = {},
                         Score threshold = no_bound);

// The best local score of each pair that passes an ungapped prefilter, and 0 for the others. A pair
// passes if its best gapless score, in nats, is at least `excess` above the logarithm of its number
// of cells. So unrelated pairs pass about as often at any length.
std::vector<Score> screened_local_scores(const Pairs& pairs, const Scoring& scoring,
                                         double nats_per_unit, double excess, Monitor& monitor);

}  // namespace aligncli
