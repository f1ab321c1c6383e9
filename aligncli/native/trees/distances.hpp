// The distances of guide trees: indels^0.75 / LCS.
//
// An unknown letter can be the partner of any other, and a run of them is no indel
// where it has none.
#pragma once

#include <vector>

#include "core/monitor.hpp"
#include "core/sequences.hpp"

namespace aligncli::trees {

using Rows = std::vector<std::vector<float>>;

// A row for each sequence from `first` to `end`, with its distance to every sequence, or with
// `earlier_only` to those before it. The work is the product of the lengths of each pair.
// `unknown` is the code of N or X, or empty.
Rows distance_rows(const Sequences& sequences, Letters unknown, size_t first, size_t end,
                   bool earlier_only, Monitor& monitor);

}  // namespace aligncli::trees
