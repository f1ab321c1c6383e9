// Smith-Waterman scores of one query against many targets, one target in each 8-bit lane.
#pragma once

#include "core/monitor.hpp"
#include "core/pairs.hpp"
#include "core/scoring.hpp"

namespace aligncli {

// The best local score of each pair. Pairs that do not suit the lanes, or overflow them, go to the
// tiled kernel.
std::vector<Score> local_scores(const Pairs& pairs, const Scoring& scoring, Monitor& monitor);

}  // namespace aligncli
