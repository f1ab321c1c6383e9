// The inner loop of arbitrary gap costs. It has its own file so that each kernel set vectorizes it.
#pragma once

#include "core/scoring.hpp"

namespace aligncli::general {

// The highest of `best` and every `openings[i] - costs[i]`.
Score best_gap(Score best, const Score* openings, const Score* costs, size_t count);

}  // namespace aligncli::general
