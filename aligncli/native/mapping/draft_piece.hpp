// A piece while it is being built: a local alignment that can be grown, scored in parts and cut.
#pragma once

#include "core/cigar.hpp"

namespace aligncli::mapping {

// Whether positions count along the query or along the target.
using Axis = size_t Cell::*;

// One strand of a query against one target. The letters and the scoring must outlive it.
struct SequencePair {
    Letters query, target;
    size_t target_number;
    size_t length;  // of the target itself; `target` holds a circle three times over
    bool is_minus;
    const Scoring* scoring;

    bool is_circle() const { return target.size() > length; }

    Score pair(Cell cell) const { return scoring->pair(query[cell.row], target[cell.column]); }
    // Converts a span between this strand and the forward strand, in either direction.
    std::pair<size_t, size_t> forward(size_t start, size_t end) const {
        if (is_minus) return {query.size() - end, query.size() - start};
        return {start, end};
    }
};

class DraftPiece {
  public:
    DraftPiece(const SequencePair& within, Cell start) : sequences(within), start_(start) {}

    Cell start() const { return start_; }
    Cell end() const { return runs_.empty() ? start_ : runs_.back().end; }
    bool empty() const { return runs_.empty(); }
    Score score() const { return runs_.empty() ? 0 : runs_.back().total; }
    size_t columns() const { return end().column - start_.column; }
    // Its span on the forward strand of the query.
    std::pair<size_t, size_t> query_span() const {
        return sequences.forward(start_.row, end().row);
    }

    // Each of these adds steps at the end.
    void add_pairs(size_t count);
    void add_gap(Step step, size_t length);
    void add(const std::vector<CigarRun>& runs);
    void add(const DraftPiece& next);

    // The score of the steps before a position.
    Score score_before(Axis axis, size_t position) const;
    // The score within a span of the forward strand of the query.
    Score score_within(size_t start, size_t end) const {
        const auto [first, last] = sequences.forward(start, end);
        return score_before(&Cell::row, last) - score_before(&Cell::row, first);
    }
    // The positions from `first` to `last` where a run ends. The best cut is at one of these.
    std::vector<size_t> run_ends(Axis axis, size_t first, size_t last) const;
    // The steps between two positions, without a gap at either end.
    DraftPiece part(Axis axis, size_t first, size_t last) const;
    // Breaks it wherever its score falls by `drop`, like minimap2's Z-drop.
    std::vector<DraftPiece> split(Score drop) const;
    // A copy that is clipped up to its first run of `firm` matches, or after its last.
    DraftPiece without_ragged_end(bool is_start, size_t firm) const;
    // Moves it along the target, by a multiple of the length of a circle.
    void shift(Score columns);

    // Calls `visit(first, last)` with the query span of each run of matches.
    template <class Visit>
    void each_matched(Visit visit) const {
        for (size_t index = 0; index < runs_.size(); ++index) {
            if (runs_[index].each > 0) visit(start_of(index).row, runs_[index].end.row);
        }
    }

    Path path() const;

    SequencePair sequences;

  private:
    // A CIGAR operation whose columns all score the same.
    struct Run {
        Step step;
        Cell end;
        Score each, total;  // of one column, and of the piece up to the end of this run
    };

    Cell start_of(size_t index) const { return index ? runs_[index - 1].end : start_; }
    size_t length_of(size_t index) const;
    size_t run_at(Axis axis, size_t position) const;
    void add_run(Step step, size_t length, Score each);
    DraftPiece of_runs(size_t first, size_t last) const;

    Cell start_;
    std::vector<Run> runs_;
};

}  // namespace aligncli::mapping
