// The letter pairs that the alignments of one query and one target have used so far.
#pragma once

#include <map>

#include "core/path.hpp"

namespace aligncli::similarity {

// A set of letter pairs, stored by diagonal, that later alignments must avoid.
class TakenCells {
  public:
    void clear() { rows_.clear(); }

    // Takes `count` pairs down the diagonal.
    void take(Cell first, size_t count) {
        const ptrdiff_t diagonal = ptrdiff_t(first.column) - ptrdiff_t(first.row);
        for (size_t row = first.row, end = row + count; row < end;) {
            uint64_t& bits = rows_[{row / 64, diagonal}];
            do {
                bits |= uint64_t{1} << row % 64;
            } while (++row < end && row % 64 != 0);
        }
    }

    // Calls `visit(column)` for the taken pairs of a row, from `first` to `last` inclusive.
    template <class Visit>
    void each_in(size_t row, ptrdiff_t first, ptrdiff_t last, Visit visit) const {
        const Key end{row / 64, last - ptrdiff_t(row)};
        for (auto entry = rows_.lower_bound({row / 64, first - ptrdiff_t(row)});
             entry != rows_.end() && entry->first <= end; ++entry) {
            if (entry->second >> row % 64 & 1) visit(entry->first.second + ptrdiff_t(row));
        }
    }

    bool has_any_near(Cell cell, ptrdiff_t distance) const {
        bool found = false;
        const auto column = ptrdiff_t(cell.column);
        each_in(cell.row, column - distance, column + distance, [&](ptrdiff_t) { found = true; });
        return found;
    }

  private:
    using Key = std::pair<size_t, ptrdiff_t>;  // a band of 64 rows, and a diagonal
    std::map<Key, uint64_t> rows_;
};

}  // namespace aligncli::similarity
