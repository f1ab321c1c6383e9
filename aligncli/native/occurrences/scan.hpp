// The scan's filter: Myers's bit-vectors over the whole text, with the tail of one pattern in each
// lane. Wherever a pattern ends within k edits, so does its tail.
#pragma once

#include <functional>

#include "core/monitor.hpp"
#include "occurrences/matching.hpp"
#include "occurrences/memory_budget.hpp"
#include "occurrences/text.hpp"

namespace aligncli {

// Calls `report` once for each pattern, with its number and spans that hold all of its ends.
void scan(const std::vector<Letters>& patterns, size_t edits, const Matching& matching,
          const Text& text, const MemoryBudget& budget, Monitor& monitor,
          const std::function<void(size_t, const Spans&)>& report);

}  // namespace aligncli
