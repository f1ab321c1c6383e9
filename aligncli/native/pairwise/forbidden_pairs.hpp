// The letter pairs that earlier alignments have taken, in the method of Waterman and Eggert.
#pragma once

#include "core/path.hpp"

namespace aligncli {

// A set of cells that no path may enter by pairing two letters.
class ForbiddenPairs {
  public:
    // The cells come in the order of a path.
    void add(const std::vector<Cell>& cells) {
        const auto added = cells_.insert(cells_.end(), cells.begin(), cells.end());
        std::inplace_merge(cells_.begin(), added, cells_.end(), is_before);
    }

    bool holds(Cell cell) const {
        return std::binary_search(cells_.begin(), cells_.end(), cell, is_before);
    }

    // Calls `visit(row)` for those among the `rows` cells below `top`, counted from 0.
    template <class Visit>
    void each_below(Cell top, size_t rows, Visit visit) const {
        auto cell = std::upper_bound(cells_.begin(), cells_.end(), top, is_before);
        const Cell bottom{top.row + rows, top.column};
        for (; cell != cells_.end() && !is_before(bottom, *cell); ++cell) {
            visit(cell->row - top.row - 1);
        }
    }

  private:
    static constexpr auto is_before = [](Cell one, Cell other) {
        return std::tie(one.column, one.row) < std::tie(other.column, other.row);
    };

    std::vector<Cell> cells_;
};

}  // namespace aligncli
