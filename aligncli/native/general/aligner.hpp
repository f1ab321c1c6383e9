// Every scoring model and every kind of answer, one cell at a time.
#pragma once

#include "core/monitor.hpp"
#include "general/walk.hpp"

namespace aligncli::general {

struct Aligner {
    Scoring scoring;  // only its letter scores are used
    GapCosts gaps;
    Mode mode;
    size_t memory;  // for each level of checkpoints

    Score score(Letters query, Letters target, Monitor& monitor) const;
    Alignment alignment(Letters query, Letters target, Monitor& monitor) const;

    // The graph of all optimal paths.
    std::vector<Edge> optima(Letters query, Letters target, size_t most_edges,
                             Monitor& monitor) const;

    // Best first, and no two with a letter pair in common. They score above zero.
    std::vector<Alignment> best_few(Letters query, Letters target, size_t count, Score least,
                                    Monitor& monitor) const;

    // Column by column.
    std::vector<Layers> cells(Letters query, Letters target, Monitor& monitor) const;
};

}  // namespace aligncli::general
