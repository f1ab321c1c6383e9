// Profile against profile, with affine gaps. The score is a mean over the pairs of rows.
#pragma once

#include <utility>

#include "core/monitor.hpp"
#include "progressive/profile.hpp"

namespace aligncli::progressive {

// The letter scores and gap costs for aligning profiles.
struct Costs {
    std::vector<Floats> pairs;  // symmetric
    // A gap of n letters costs `opening + n * extension`, or `n * end_extension` at a row's end.
    float opening, extension, end_extension;
};

// For each count of the first profile's columns, from none to all, the least and the most of the
// second's that may go with it. Neither may fall. An empty band allows everything.
using Band = std::vector<std::pair<size_t, size_t>>;

// Aligns two profiles, and returns the layout of each. A trace of more than `trace_bytes` is filled
// again in parts.
std::pair<Row, Row> align(const Profile& first, const Profile& second, const Costs& costs,
                          const Band& band, size_t trace_bytes, Monitor& monitor);

}  // namespace aligncli::progressive
