// The part of the table in which the cheap paths lie, when every edit costs one (Ukkonen).
#pragma once

#include <algorithm>
#include <cstddef>

namespace aligncli {

// The diagonals that a path costing at most `bound` can touch, between a text along the columns and
// any pattern whose length is from `shortest` to `longest`.
class Band {
  public:
    Band(size_t bound, size_t text, size_t shortest, size_t longest)
        : text_(text),
          longest_(longest),
          above_(excess(bound + text, shortest) / 2),
          below_(excess(bound + longest, text) / 2) {}

    // No path to the end of both the shortest and the longest pattern costs less.
    static size_t least_bound(size_t text, size_t shortest, size_t longest) {
        return std::max(excess(text, shortest), excess(longest, text));
    }

    // The rows that the band has in a column, and in all the columns before one.
    size_t first_row(size_t column) const { return excess(column, above_); }
    size_t end_row(size_t end_column) const { return std::min(end_column + below_, longest_); }

    // Likewise the columns that it has in a row, and in all the rows before one.
    size_t first_column(size_t row) const { return excess(row, below_); }
    size_t end_column(size_t end_row) const { return std::min(end_row + above_, text_); }

    // The least cost of a path that leaves the band, for a pattern of this length.
    size_t cost_of_leaving(size_t pattern) const {
        return std::min(excess(2 * (above_ + 1) + pattern, text_),
                        excess(2 * (below_ + 1) + text_, pattern));
    }

  private:
    static size_t excess(size_t one, size_t other) { return one - std::min(one, other); }

    size_t text_, longest_, above_, below_;
};

}  // namespace aligncli
