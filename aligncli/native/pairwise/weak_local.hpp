// The end of the best local alignment of two long sequences that share little, in 8-bit lanes.
#pragma once

#include <optional>

#include "core/monitor.hpp"
#include "pairwise/mode.hpp"

namespace aligncli {

constexpr Score highest_weak_score = 254;

// Finds the best end. Gives nothing if the scoring does not suit bytes, or as soon as a score
// outgrows them.
std::optional<BestEnd> weak_local_end(Letters query, Letters target, const Scoring& scoring,
                                      size_t column_bytes, Monitor& monitor, size_t threads);

}  // namespace aligncli
