// Gapped X-drop extension: Gotoh's recurrence, on the cells that stay close to the best score.
#pragma once

#include "core/monitor.hpp"
#include "similarity/taken_cells.hpp"

namespace aligncli {

// An extension may fall as far below its best score as it has gained, within these bounds. So
// chance seeds are given up early, and real alignments cross poor stretches.
struct Drops {
    Score least, most;
};

class Extender {
  public:
    Extender(const Scoring& scoring, Drops drops, Monitor& monitor)
        : scoring_(scoring), drops_(drops), monitor_(monitor) {}

    // An alignment through the letter pair at `anchor` that uses no taken pair, and takes its own.
    // `credit` counts as gained from the start.
    Alignment align(Letters query, Letters target, Cell anchor, Score credit, TakenCells& taken);

  private:
    // The letters beyond a pair, in one direction.
    struct Side {
        Letters query, target;
        Cell origin;
        ptrdiff_t direction;
    };
    struct Column {
        Score best, gap_down, pair;
    };
    struct TraceRow {
        size_t first_column, offset;
    };
    struct Leg {
        Score score = 0;
        Cell end;
        bool is_cut_short = false;
    };

    Score extend(Side side, Score credit, const TakenCells& taken, std::vector<Step>& steps);
    Leg fill(const Side& side, Score credit, const TakenCells& taken);
    void trace(Cell end, std::vector<Step>& steps) const;

    const Scoring& scoring_;
    Drops drops_;
    Monitor& monitor_;
    std::vector<Column> columns_;
    std::vector<uint8_t> trace_;
    std::vector<TraceRow> trace_rows_;
    std::vector<Step> steps_;
};

}  // namespace aligncli
