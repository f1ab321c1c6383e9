// Aligned rows: letters, and one code for a gap.
#pragma once

#include "core/sequences.hpp"

namespace aligncli::progressive {

constexpr Letter gap = 255;

// A layout is a row that has a slot, which is any letter, for each column of a narrower row.
using Row = std::vector<Letter>;

// The row, with the gaps of the layout put in.
Row spread(Letters row, Letters layout);

std::vector<Row> without_empty_columns(const std::vector<Letters>& rows);

// Throws unless there are rows, and all are equally wide.
size_t width_of(const std::vector<Letters>& rows);

}  // namespace aligncli::progressive
