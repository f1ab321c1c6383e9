// Moves the gaps of a finished alignment to the left end of the runs and repeats that they lie in.
#pragma once

#include "core/monitor.hpp"
#include "progressive/rows.hpp"

namespace aligncli::progressive {

// The rows with their gaps moved left. They come in blocks of the given sizes, and the columns of a
// block stay together. The letters in `unknown`, such as N, agree with any other. Gaps at the end
// of a block stay where they are. A column may be left empty.
std::vector<Row> with_gaps_leftmost(const std::vector<Letters>& rows,
                                    const std::vector<size_t>& block_sizes, Letters unknown,
                                    Monitor& monitor);

}  // namespace aligncli::progressive
