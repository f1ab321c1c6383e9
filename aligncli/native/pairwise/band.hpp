// Ukkonen's band: the diagonals that an alignment with a bounded edit distance can touch.
#pragma once

#include <algorithm>
#include <cstddef>

namespace aligncli {

// The band for at most `bound` edits. The text runs along the columns, and the band serves every
// pattern (rows) with a length from `shortest` to `longest`.
class EditBand {
  public:
    EditBand(size_t bound, size_t text, size_t shortest, size_t longest)
        : text_(text),
          longest_(longest),
          above_(excess(bound + text, shortest) / 2),
          below_(excess(bound + longest, text) / 2) {}

    // The least `bound` that allows for the length differences between the text and the patterns.
    static size_t least_bound(size_t text, size_t shortest, size_t longest) {
        return std::max(excess(text, shortest), excess(longest, text));
    }

    // The band's first row in `column`, and its end row in the columns before `end_column`.
    size_t first_row(size_t column) const { return excess(column, above_); }
    size_t end_row(size_t end_column) const { return std::min(end_column + below_, longest_); }

    // The same with rows and columns exchanged.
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
