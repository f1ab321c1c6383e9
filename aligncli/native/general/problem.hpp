// One pair under one scoring, and the cells of its table.
//
// The table has three layers, kept apart: a gap can only open after a step of another kind. So a
// gap is charged once, even where two short ones would be cheaper.
#pragma once

#include <array>

#include "general/lines.hpp"
#include "pairwise/mode.hpp"

namespace aligncli::general {

// How a path ends. Ties go to the earlier kind.
enum Kind : uint8_t { start, pair, down, right };

// The best score of the paths that end in a cell, by kind.
using Layers = std::array<Score, 4>;

// A run of rows, without `end`.
struct Rows {
    size_t first = 0, end = 0;

    size_t size() const { return end - first; }
    bool has(size_t row) const { return first <= row && row < end; }
    Rows before(size_t row) const { return {std::min(first, row), std::min(end, row)}; }
    Rows from(size_t row) const { return {std::max(first, row), std::max(end, row)}; }

    // The shortest run that holds both.
    Rows with(Rows other) const {
        if (!size() || !other.size()) return size() ? *this : other;
        return {std::min(first, other.first), std::max(end, other.end)};
    }
};

// A pair with its scoring, and the cells where its paths may start and end.
struct Problem {
    Problem(Letters query_letters, Letters target_letters, const Scoring& pair_scores,
            const GapCosts& gap_costs, Mode ends)
        : query(query_letters),
          target(target_letters),
          scoring(pair_scores),
          gaps(gap_costs),
          mode(ends) {
        scoring.require_no_overflow(query.size() + target.size());
        gaps.require_no_overflow(query.size() + target.size());
        query_sums = gaps.query_sums(query);
        target_sums = gaps.target_sums(target);
    }

    bool may_start(Cell cell) const { return may_stop_short(cell.row, cell.column); }
    bool may_end(Cell cell) const {
        return may_stop_short(query.size() - cell.row, target.size() - cell.column);
    }

    // What the letters between two cells cost in a gap, apart from the cost of its length.
    Score letter_costs(Cell from, Cell to) const {
        return query_sums[to.row] - query_sums[from.row] + target_sums[to.column] -
               target_sums[from.column];
    }

    Letters query, target;
    const Scoring& scoring;
    const GapCosts& gaps;
    Mode mode;
    std::vector<Score> query_sums, target_sums;

  private:
    bool may_stop_short(size_t rows, size_t columns) const {
        if (mode == Mode::local || (rows && columns)) return mode == Mode::local;
        return (!rows || query_ends_are_free(mode)) && (!columns || target_ends_are_free(mode));
    }
};

// The best score, and the cells that reach it, earliest in the target first.
struct Ends {
    Score score = impossible;
    std::vector<Cell> cells;

    void offer(Score other, Cell cell, bool keep_ties) {
        if (other > score) cells.clear();
        if (other > score || (other == score && keep_ties)) cells.push_back(cell);
        score = std::max(score, other);
    }
};

}  // namespace aligncli::general
