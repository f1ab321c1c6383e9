// The traceback bits of the lane kernel.
#pragma once

#include <sys/mman.h>

#include <cstdlib>
#include <memory>

#include "core/arithmetic.hpp"
#include "pairwise/lane_group.hpp"

namespace aligncli {

// The four traceback bits of a cell, for every lane.
struct Choices {
    simd::LaneBits ends_in_pair, ends_in_gap_down;
    simd::LaneBits opens_gap_down, opens_gap_right;  // opening here is no worse than extending
};

// Stores the traceback bits of some rows of each strip.
//
// A traceback crosses a strip within one cache line: the `opens_` bits are stored by row, for gaps,
// and the `ends_` bits by diagonal, for aligned pairs.
class LaneTrace {
  public:
    // A strip's filler may prefetch this many cells past its last.
    static constexpr size_t written_ahead = 64;

    // The most memory that these diagonals of a table can take. A last strip may be filled whole.
    static size_t bytes_for(Diagonals kept, Cell last) {
        return round_up(last.column, strip_columns) * (kept.height(last) + 2 * strip_columns) *
               sizeof(Choices);
    }

    // The offset of a column's `ends_` bits from the start of its row. Rows are `width` apart.
    static constexpr size_t ending_of(size_t column, size_t width) {
        return (width - 1 - column) * width + column;
    }

    // Forgets all strips, and reserves memory for another table.
    void reset(Diagonals kept, Cell last) {
        reserve(bytes_for(kept, last) + written_ahead * sizeof(Choices));
        columns_.clear();
        used_ = 0;
    }

    // Adds a strip, and returns the storage of its first row.
    Choices* add_strip(size_t width, RowRange rows) {
        Choices* const strip = choices_.get() + used_;
        for (size_t column = 0; column < width; ++column) {
            columns_.push_back({strip + column, uint32_t(rows.top + 1), uint32_t(rows.size()),
                                uint32_t(width), uint32_t(ending_of(column, width) - column)});
        }
        used_ += round_up((rows.size() + width - 1) * width, strip_columns);
        return strip;
    }

    // The entry with a cell's `opens_` bits, or null if it was not stored or is on the border.
    const Choices* openings(size_t row, size_t column) const {
        if (column == 0) return nullptr;
        const Column& kept = columns_[column - 1];
        const size_t place = row - kept.first_row;  // wraps around above it
        return place < kept.height ? kept.first + place * kept.stride : nullptr;
    }

    // The same for its `ends_` bits.
    const Choices* ending(size_t row, size_t column) const {
        const Choices* const choices = openings(row, column);
        return choices ? choices + columns_[column - 1].to_ending : nullptr;
    }

  private:
    struct Column {
        const Choices* first;
        uint32_t first_row, height, stride, to_ending;
    };

    struct Free {
        void operator()(Choices* choices) const { std::free(choices); }
    };

    // Asks for huge pages, since otherwise nearly every traceback step would miss the TLB.
    void reserve(size_t bytes) {
        if (bytes <= capacity_) return;
        constexpr size_t small_page = 4 << 10, huge_page = 2 << 20;
        const size_t page = bytes < huge_page / 2 ? small_page : huge_page;
        const size_t size = round_up(std::max(bytes, 2 * capacity_), page);
        choices_.reset();  // first, so that the two are never held together
        capacity_ = 0;
        choices_.reset(static_cast<Choices*>(std::aligned_alloc(page, size)));
        if (!choices_) throw std::bad_alloc();
        capacity_ = size;
#ifdef MADV_HUGEPAGE
        if (page == huge_page) madvise(choices_.get(), size, MADV_HUGEPAGE);
#endif
    }

    std::vector<Column> columns_;
    std::unique_ptr<Choices, Free> choices_;
    size_t capacity_ = 0, used_ = 0;  // in bytes, and in cells
};

}  // namespace aligncli
