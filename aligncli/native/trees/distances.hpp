// The distances that guide trees are built on: indels^0.75 / LCS.
#pragma once

#include <vector>

#include "core/monitor.hpp"
#include "core/sequences.hpp"

namespace aligncli::trees {

using Rows = std::vector<std::vector<float>>;

// A row for each sequence from `first` to `end`, with its distance to every sequence, or with
// `earlier_only` to those before it. The work is the product of the lengths of each pair.
Rows distance_rows(const Sequences& sequences, size_t first, size_t end, bool earlier_only,
                   Monitor& monitor);

}  // namespace aligncli::trees
