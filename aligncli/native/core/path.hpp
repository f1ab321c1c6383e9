// The way an alignment takes through the table, whose rows are the query and columns the target.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "core/scoring.hpp"

namespace aligncli {

// The values are CIGAR operations.
enum class Step : char { match = '=', mismatch = 'X', down = 'I', right = 'D', intron = 'N' };

inline bool takes_query_letter(Step step) {
    return step != Step::right && step != Step::intron;
}

inline bool is_indel(Step step) {
    return step == Step::down || step == Step::right;
}

inline Step pair_step(Letter query, Letter target) {
    return query == target ? Step::match : Step::mismatch;
}

// The place after `row` query letters and `column` target letters.
struct Cell {
    size_t row = 0, column = 0;

    Score diagonal() const { return Score(column) - Score(row); }
    // The cells that lie some letter pairs further along the diagonal, and further back.
    Cell along(size_t pairs) const { return {row + pairs, column + pairs}; }
    Cell back(size_t pairs) const { return {row - pairs, column - pairs}; }
    // Where `count` equal steps lead from here, and where those that lead here begin.
    Cell after(Step step, size_t count = 1) const {
        return {row + takes_query_letter(step) * count, column + (step != Step::down) * count};
    }
    Cell before(Step step, size_t count = 1) const { return after(step, -count); }
};

// A rectangle of the table.
struct Bounds {
    Cell start, end;

    Cell size() const { return {end.row - start.row, end.column - start.column}; }
};

// Where an alignment starts and ends, with its CIGAR and its counts of columns.
struct Path {
    Cell start, end;
    std::string cigar;
    size_t matches = 0, mismatches = 0, gaps = 0, gap_opens = 0;
};

// A path and its score.
struct Alignment {
    Score score = 0;
    Path path;
};

// Collects the steps of a traceback, last step first.
class Trail {
  public:
    explicit Trail(Cell end) : end_(end), cell_(end) {}

    Cell cell() const { return cell_; }
    size_t row() const { return cell_.row; }
    size_t column() const { return cell_.column; }

    // Adds `count` steps in front of those taken so far.
    void step_back(Step step, size_t count = 1) {
        if (count == 0) return;
        cell_ = cell_.before(step, count);
        add(step, count);
    }

    void step_back_over_pair(Letter query, Letter target) {
        --cell_.row, --cell_.column;
        add(pair_step(query, target), 1);
    }

    // Moves the whole trail down the diagonal.
    void shift(size_t letters) { end_ = end_.along(letters), cell_ = cell_.along(letters); }

    Path path() const;

  private:
    // A length, with its step in the lowest byte.
    using Run = uint64_t;

    // Has no branch on the step, since matches and mismatches follow each other by chance.
    void add(Step step, size_t count) {
        if (closed_ == capacity_) grow();
        const bool is_new = step != Step(open_);
        runs_[closed_] = open_;
        closed_ += is_new;
        open_ = (is_new ? Run(step) : open_) + (Run{count} << 8);
    }

    void grow();

    Cell end_, cell_;
    Run open_ = Run(Step::match);
    std::unique_ptr<Run[]> runs_;  // the first may be empty
    size_t closed_ = 0, capacity_ = 0;
};

}  // namespace aligncli
