// The choices that a band of lanes made in each cell.
#pragma once

#include <memory>

#include "core/path.hpp"
#include "simd/byte_lanes.hpp"

namespace aligncli {

// A band is filled in strips of this many rows, which share their columns.
constexpr size_t strip_rows = 2;

// One bit for each lane, on four questions about a cell.
struct Choices {
    simd::LaneBits ends_in_pair, ends_in_gap_down;
    simd::LaneBits opens_gap_down, opens_gap_right;  // whether no longer gap leaves it any better
};

// Keeps the choices in some of the columns of each strip.
class LaneTrace {
  public:
    // A strip's filler may prefetch this many cells past its last.
    static constexpr size_t written_ahead = 64;

    // Forgets all strips, and makes room for this many cells.
    void reset(size_t cells) {
        if (cells > capacity_) {
            choices_.reset();  // first, so that the two are never held together
            capacity_ = 0;
            choices_.reset(new Choices[cells + written_ahead]);
            capacity_ = cells;
        }
        strips_.clear();
        used_ = 0;
    }

    // The place for the next strip's columns after `left` and up to `right`, column by column.
    Choices* add_strip(size_t left, size_t right) {
        strips_.push_back({left + 1, right - left, used_});
        used_ += (right - left) * strip_rows;
        return choices_.get() + strips_.back().offset;
    }

    // The choices in a cell that is not on the border, or null if they were not kept.
    const Choices* at(Cell cell) const {
        const Strip& strip = strips_[(cell.row - 1) / strip_rows];
        const size_t place = cell.column - strip.first_column;  // wraps around on the left
        if (place >= strip.width) return nullptr;
        return &choices_[strip.offset + place * strip_rows + (cell.row - 1) % strip_rows];
    }

  private:
    struct Strip {
        size_t first_column, width, offset;
    };

    std::vector<Strip> strips_;
    std::unique_ptr<Choices[]> choices_;
    size_t capacity_ = 0, used_ = 0;
};

}  // namespace aligncli
