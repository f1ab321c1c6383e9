// Gotoh's three layers, kept apart, one cell at a time.
//
// Where extending costs more than opening, the faster kernels would split a long gap into cheaper
// short ones. Here a gap can only open after a step of another kind.
#pragma once

#include "core/monitor.hpp"
#include "pairwise/mode.hpp"

namespace aligncli {

Score layered_score(Letters query, Letters target, const Scoring& scoring, Mode mode,
                    Monitor& monitor);

// Takes one byte for each cell of the table.
Alignment layered_alignment(Letters query, Letters target, const Scoring& scoring, Mode mode,
                            Monitor& monitor);

}  // namespace aligncli
