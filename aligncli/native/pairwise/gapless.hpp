// An ungapped prefilter: only pairs with a good ungapped score get Smith-Waterman.
#pragma once

#include "core/monitor.hpp"
#include "core/pairs.hpp"
#include "core/scoring.hpp"

namespace aligncli {

// A pair passes if its best gapless score, in nats, is at least `excess` above the logarithm of its
// number of cells. So unrelated pairs pass about as often at any length.
struct GaplessScreen {
    double nats_per_unit, excess;
};

// The best local score of each pair that passes, and 0 for the others.
std::vector<Score> screened_local_scores(const Pairs& pairs, const Scoring& scoring,
                                         GaplessScreen screen, Monitor& monitor);

}  // namespace aligncli
