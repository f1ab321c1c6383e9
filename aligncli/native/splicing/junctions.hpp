// Looks again at introns whose sites were bought with edits, or that may be deletions.
//
// A long deletion has no splice sites, and the best score often moves it a few bases to reach one.
// In a cDNA that is otherwise exact, that would show differences which are not there.
#pragma once

#include "splicing/box.hpp"

namespace aligncli::splicing {

// The route with such introns where they need no edit. A short one without sites is a deletion.
Route with_clean_junctions(const Route& route, Letters query, Letters target,
                           const IntronCosts& costs, size_t shortest_intron);

}  // namespace aligncli::splicing
