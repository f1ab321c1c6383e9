// Profile against profile, with affine gaps. The score is a mean over the pairs of rows.
#pragma once

#include <utility>

#include "progressive/boxes.hpp"
#include "progressive/profile.hpp"

namespace aligncli::progressive {

// The letter scores and gap costs for aligning profiles.
struct Costs {
    std::vector<Floats> pairs;  // symmetric
    // A gap of n letters costs `opening + n * extension`, or `n * end_extension` at a row's end.
    float opening, extension, end_extension;
    // What two letters gain if they surely belong in the same column of a backbone.
    float agreement;
};

// Aligns two profiles, and returns the layout of each. Between the boxes the path is a diagonal,
// and with no boxes the whole matrix is one. A trace of more than `trace_bytes` is filled again in
// parts.
std::pair<Row, Row> align(const ColumnCounts& first, const ColumnCounts& second, const Costs& costs,
                          const std::vector<BandedBox>& boxes, size_t trace_bytes,
                          Monitor& monitor);

}  // namespace aligncli::progressive
