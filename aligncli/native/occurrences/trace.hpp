// The alignment of a whole pattern that ends with the last letter of a window.
#pragma once

#include "core/monitor.hpp"
#include "core/path.hpp"
#include "occurrences/matching.hpp"

namespace aligncli {

// A path of matches and mismatches only.
Path trace_without_gaps(Letters pattern, Letters window, const Matching& matching);

// A path of `distance` edits, which must be the least that any such alignment has.
Path trace_with_gaps(Letters pattern, Letters window, size_t distance, const Matching& matching,
                     Monitor& monitor);

}  // namespace aligncli
