// The parts of the matrix of two long, similar profiles that are worth filling.
#pragma once

#include <utility>

#include "core/monitor.hpp"
#include "core/path.hpp"

namespace aligncli::progressive {

// For each row of a box, from none to all, the least and the most of its columns that may go with
// it. Neither may fall. An empty band allows everything.
using ColumnRanges = std::vector<std::pair<size_t, size_t>>;

// A part of the matrix, through which the path goes from corner to corner.
struct BandedBox : Bounds {
    ColumnRanges band;
};

// The boxes that are left when the long, nearly equal stretches of two consensus rows are paired
// without gaps. One such stretch leads from each box to the next. Unknown letters fit any letter.
std::vector<BandedBox> unsettled_boxes(Letters first, Letters second, Letters unknown,
                                       Monitor& monitor);

}  // namespace aligncli::progressive
