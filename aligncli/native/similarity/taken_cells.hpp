// The letter pairs that the alignments of one query and one target have used so far.
#pragma once

#include <map>

#include "core/cigar.hpp"

namespace aligncli::similarity {

// A set of letter pairs, stored by diagonal, that later alignments must avoid.
class TakenCells {
  public:
    void clear() {
        rows_.clear();
        recent_band_ = SIZE_MAX;
    }

    bool empty() const { return rows_.empty(); }

    void take(const Route& route) {
        Cell end = route.start;
        for (const auto [step, length] : route.runs) {
            const Cell start = std::exchange(end, end.after(step, length));
            for (size_t row = start.row; step == Step::match && row < end.row;) {
                const size_t here = std::min(end.row - row, 64 - row % 64);
                rows_[{row / 64, start.diagonal()}] |= ~uint64_t{0} >> (64 - here) << row % 64;
                row += here;
            }
        }
        recent_band_ = SIZE_MAX;
    }

    // Calls `visit(column)` for the taken pairs of a row, from `first` to `last` inclusive.
    template <class Visit>
    void each_in(size_t row, ptrdiff_t first, ptrdiff_t last, Visit visit) const {
        const ptrdiff_t low = first - ptrdiff_t(row), high = last - ptrdiff_t(row);
        if (row / 64 != recent_band_ || low < recent_low_ || high > recent_high_) {
            fetch(row / 64, low - slack, high + slack);
        }
        for (const auto& [diagonal, bits] : recent_) {
            if (bits >> row % 64 & 1 && diagonal >= low && diagonal <= high) {
                visit(diagonal + ptrdiff_t(row));
            }
        }
    }

    bool has_any_near(Cell cell, ptrdiff_t distance) const {
        bool found = false;
        const auto column = ptrdiff_t(cell.column);
        each_in(cell.row, column - distance, column + distance, [&](ptrdiff_t) { found = true; });
        return found;
    }

  private:
    using Key = std::pair<size_t, ptrdiff_t>;  // row / 64, and a diagonal
    static constexpr ptrdiff_t slack = 48;

    void fetch(size_t band, ptrdiff_t low, ptrdiff_t high) const {
        recent_.clear();
        for (auto entry = rows_.lower_bound({band, low});
             entry != rows_.end() && entry->first <= Key{band, high}; ++entry) {
            recent_.emplace_back(entry->first.second, entry->second);
        }
        recent_band_ = band, recent_low_ = low, recent_high_ = high;
    }

    std::map<Key, uint64_t> rows_;
    // An extension asks about the same diagonals row after row, so those are kept at hand.
    mutable std::vector<std::pair<ptrdiff_t, uint64_t>> recent_;
    mutable size_t recent_band_ = SIZE_MAX;
    mutable ptrdiff_t recent_low_ = 0, recent_high_ = 0;
};

}  // namespace aligncli::similarity
