// A cell to be reached with at least a given tilted score. Tiles that no such path can cross are
// skipped, so every optimal path to the cell survives, and with them the choice among ties.
#pragma once

#include "pairwise/mode.hpp"
#include "pairwise/tilt.hpp"

namespace aligncli {

class Goal {
  public:
    // `ends` says which letters before the cell may be left over for free.
    Goal(Cell last, Score least, Tilt tilt, Mode ends = Mode::global)
        : cell(last),
          score(least),
          spare_row_(query_ends_are_free(ends) ? tilt.step() : 0),
          spare_column_(target_ends_are_free(ends) ? tilt.step() : 0),
          gain_(std::max(tilt.largest_gain(), spare_row_ + spare_column_)) {}

    // The most that a path can add on its way from a cell at or before the goal.
    Score most_to_come(Cell from) const {
        const Score rows = cell.row - from.row, columns = cell.column - from.column;
        const Score pairs = std::min(rows, columns);
        return pairs * gain_ + (rows - pairs) * spare_row_ + (columns - pairs) * spare_column_;
    }

    bool is_in_reach(Cell from, Score so_far) const {
        return from.row <= cell.row && from.column <= cell.column &&
               so_far + most_to_come(from) >= score;
    }

    Cell cell;
    Score score;

  private:
    Score spare_row_, spare_column_, gain_;
};

}  // namespace aligncli
