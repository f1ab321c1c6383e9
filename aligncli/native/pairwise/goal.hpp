// A cell to be reached with at least a given tilted score. Tiles that no such path can cross are
// skipped, so every optimal path to the cell survives, and with them the choice among ties.
#pragma once

#include "pairwise/mode.hpp"
#include "pairwise/seed_bound.hpp"
#include "pairwise/shortfall.hpp"
#include "pairwise/tilt.hpp"

namespace aligncli {

// What each of the two sequences must lose.
struct Shortfalls {
    Shortfall query, target;
};

// Tells whether a path through some cell can still reach the goal.
class Goal {
  public:
    // `ends` says which letters before the cell may be left over for free.
    Goal(Cell last, Score least, Tilt tilt, Mode ends = Mode::global)
        : cell(last),
          score(least),
          spare_row_(query_ends_are_free(ends) ? tilt.step() : 0),
          spare_column_(target_ends_are_free(ends) ? tilt.step() : 0),
          gain_(std::max(tilt.largest_gain(), spare_row_ + spare_column_)) {}

    // Tightens the bound by what the letters on the way must lose. `storage` outlives the goal.
    void allow_for(Letters query, Letters target, Tilt tilt, Shortfalls& storage) {
        const size_t size = tilt.scoring().alphabet_size();
        // A letter loses no more in a pair than it would by being left out.
        const Score most = gain_ - spare_row_ - spare_column_;
        std::vector<Score> as_row(size, most), as_column(size, most);
        for (size_t row = 0; row < size; ++row) {
            for (size_t column = 0; column < size; ++column) {
                const Score loss = gain_ - tilt.pair(Letter(row), Letter(column));
                as_row[row] = std::min(as_row[row], loss);
                as_column[column] = std::min(as_column[column], loss);
            }
        }
        storage = {{query, as_row}, {target, as_column}};
        shortfalls_ = &storage;
    }

    // Tightens the bound by the seeds that a path must break. They outlive the goal.
    void allow_for(const SeedBound& seeds) { seeds_ = &seeds; }

    // The most that a path can add on its way from a cell at or before the goal.
    Score most_to_come(Cell from) const {
        const Score rows = cell.row - from.row, columns = cell.column - from.column;
        const Score pairs = std::min(rows, columns);
        const Score most =
            pairs * gain_ + (rows - pairs) * spare_row_ + (columns - pairs) * spare_column_;
        if (!shortfalls_) return most;
        // The poor letters of the two sides might pair with each other, so only one side counts.
        return most -
               std::max(shortfalls_->query.between(from.row, cell.row, rows - pairs),
                        shortfalls_->target.between(from.column, cell.column, columns - pairs));
    }

    bool is_in_reach(Cell from, Score so_far) const {
        return from.row <= cell.row && from.column <= cell.column &&
               so_far + most_to_come(from) >= score &&
               (!seeds_ || so_far + seeds_->most_to_come(from) >= score);
    }

    Cell cell;
    Score score;

  private:
    Score spare_row_, spare_column_, gain_;
    const Shortfalls* shortfalls_ = nullptr;
    const SeedBound* seeds_ = nullptr;
};

}  // namespace aligncli
