// Aligns a pair under any scoring model and gives every kind of answer, one cell at a time.
#pragma once

#include "core/monitor.hpp"
#include "general/walk.hpp"

namespace aligncli::general {

// The first optimal alignment, how many there are and, if it was asked for, their graph.
struct Optima {
    Alignment first;
    Digits count;
    std::vector<Edge> edges;
};

// A scoring model and a mode, with a method for each kind of answer.
struct Aligner {
    Scoring scoring;  // only its letter scores are used
    GapCosts gaps;
    Mode mode;
    size_t memory;    // for each level of checkpoints
    size_t box_side;  // of a region; zero fills the whole table. It changes no result

    Score score(Letters query, Letters target, Monitor& monitor) const;
    Alignment alignment(Letters query, Letters target, Monitor& monitor) const;

    // Optima that need more than `walk_memory` raise std::bad_alloc.
    Optima optima(Letters query, Letters target, bool wants_graph, size_t walk_memory,
                  Monitor& monitor) const;

    // The best alignments that have no letter pair in common, by the method of Waterman and Eggert
    // (1987). They come best first, and score above zero.
    std::vector<Alignment> waterman_eggert(Letters query, Letters target, size_t count, Score least,
                                           Monitor& monitor) const;

    // The whole table, column by column.
    std::vector<Layers> cells(Letters query, Letters target, Monitor& monitor) const;
};

}  // namespace aligncli::general
