// Finds the exons of an alignment that chance explains.
//
// Letters that the target lacks, such as an adapter or an exon in a gap of the assembly, cost less
// at their best random place than as a gap. So even the optimal alignment may make an exon of them.
#pragma once

#include "splicing/box.hpp"

namespace aligncli::splicing {

// The route without such exons. An inner one becomes a gap, and those at the ends are cut off.
Route without_chance_exons(const Route& route, Letters query, Letters target,
                           const IntronCosts& costs);

}  // namespace aligncli::splicing
