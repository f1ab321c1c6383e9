// Finds where a row of DNA that is otherwise close to another fits it no better than chance.
//
// Aligning gives every letter a column, so an inversion, a replaced stretch or the overhang of a
// circle would look like a cluster of mutations.
#pragma once

#include "progressive/rows.hpp"

namespace aligncli::progressive {

// The first column of each such stretch, and the column after its last, in order. The codes from 0
// to 3 are bases. If no part of the row is close, it is all one stretch.
std::vector<std::pair<size_t, size_t>> unrelated_stretches(Letters row, Letters other);

}  // namespace aligncli::progressive
