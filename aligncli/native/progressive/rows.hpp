// Aligned rows: letters, and one code for a gap.
#pragma once

#include "core/monitor.hpp"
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

// The rows with their gaps moved left. They come in blocks of the given sizes, and the columns of a
// block stay together. The letters in `unknown`, such as N, agree with any other. Gaps at the end
// of a block stay where they are. A column may be left empty.
std::vector<Row> with_gaps_leftmost(const std::vector<Letters>& rows,
                                    const std::vector<size_t>& block_sizes, Letters unknown,
                                    Monitor& monitor);

// Where a row of DNA that is otherwise close to another fits it no better than chance: the first
// column of each such stretch, and the column after its last, in order. The codes from 0 to 3 are
// bases. If no part of the row is close, it is all one stretch.
std::vector<std::pair<size_t, size_t>> unrelated_stretches(Letters row, Letters other);

}  // namespace aligncli::progressive
