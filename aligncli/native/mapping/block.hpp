// An alignment of part of a query that can be grown, scored in parts and cut.
#pragma once

#include "core/cigar.hpp"

namespace aligncli::mapping {

// Whether positions count along the query or along the target.
using Axis = size_t Cell::*;

// One strand of a query against one target. The letters and the scoring must outlive it.
struct Table {
    Letters query, target;
    size_t target_number;
    size_t length;  // of one turn, where the target is a circle
    bool is_minus;
    const Scoring* scoring;

    bool is_circle() const { return target.size() > length; }

    Score pair(Cell cell) const { return scoring->pair(query[cell.row], target[cell.column]); }
    // A slice of this strand as one of the other, if this is the minus strand.
    std::pair<size_t, size_t> forward(size_t start, size_t end) const {
        if (is_minus) return {query.size() - end, query.size() - start};
        return {start, end};
    }
};

class Block {
  public:
    Block(const Table& within, Cell start) : table(within), start_(start) {}

    Cell start() const { return start_; }
    Cell end() const { return runs_.empty() ? start_ : runs_.back().end; }
    bool empty() const { return runs_.empty(); }
    Score score() const { return runs_.empty() ? 0 : runs_.back().total; }
    size_t columns() const { return end().column - start_.column; }
    // Where it lies on the query as that was given.
    std::pair<size_t, size_t> query_span() const { return table.forward(start_.row, end().row); }

    // Each of these adds steps at the end.
    void add_pairs(size_t count);
    void add_gap(Step step, size_t length);
    void add(const std::vector<CigarRun>& runs);
    void add(const Block& next);

    // The score of the steps before a position.
    Score score_before(Axis axis, size_t position) const;
    // The score within a slice of the query as that was given.
    Score score_within(size_t start, size_t end) const {
        const auto [first, last] = table.forward(start, end);
        return score_before(&Cell::row, last) - score_before(&Cell::row, first);
    }
    // The positions from `first` to `last` at which that score changes its slope.
    std::vector<size_t> corners(Axis axis, size_t first, size_t last) const;
    // The steps between two positions, without a gap at either end.
    Block part(Axis axis, size_t first, size_t last) const;
    // The local alignments that are left if it is broken wherever its score falls by `drop`.
    std::vector<Block> split(Score drop) const;
    // The same, less the steps before its first run of `firm` matches, or after its last.
    Block without_ragged_end(bool is_start, size_t firm) const;
    // Moves it along the target, by whole turns of a circle.
    void shift(Score columns);

    // Calls `visit(first, last)` for the rows of each run that scores.
    template <class Visit>
    void each_matched(Visit visit) const {
        for (size_t index = 0; index < runs_.size(); ++index) {
            if (runs_[index].each > 0) visit(start_of(index).row, runs_[index].end.row);
        }
    }

    Path path() const;

    Table table;

  private:
    // Equal steps with equal scores.
    struct Run {
        Step step;
        Cell end;
        Score each, total;  // of one pair, and of the block up to here
    };

    Cell start_of(size_t index) const { return index ? runs_[index - 1].end : start_; }
    size_t length_of(size_t index) const;
    size_t run_at(Axis axis, size_t position) const;
    void add_run(Step step, size_t length, Score each);
    Block of_runs(size_t first, size_t last) const;

    Cell start_;
    std::vector<Run> runs_;
};

}  // namespace aligncli::mapping
