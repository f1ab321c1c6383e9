// The choices that a band of lanes made in each cell, and the walk back through them.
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
    // Forgets all strips, and makes room for this many cells.
    void reset(size_t cells) {
        if (cells > capacity_) {
            choices_.reset();  // first, so that the two are never held together
            capacity_ = cells;
            choices_.reset(new Choices[capacity_]);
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

    // Takes a trail to the border by the tie rule of traceback.hpp. Returns false if it comes to a
    // cell that was not kept.
    bool walk(size_t lane, Letters query, Letters target, const Scoring& scoring,
              Trail& trail) const {
        const auto holds = [lane](simd::LaneBits bits) { return bits >> lane & 1; };
        for (Cell cell = trail.cell(); cell.row && cell.column; cell = trail.cell()) {
            const size_t perfect =
                scoring.perfect_suffix(query.part(0, cell.row), target.part(0, cell.column));
            trail.step_back(Step::match, perfect);
            cell = trail.cell();
            if (!cell.row || !cell.column) break;
            const Choices* choices = at(cell);
            if (!choices) return false;
            if (holds(choices->ends_in_pair)) {
                trail.step_back(pair_step(query[cell.row - 1], target[cell.column - 1]));
                continue;
            }
            const bool is_down = holds(choices->ends_in_gap_down);
            do {
                trail.step_back(is_down ? Step::down : Step::right);
                cell = trail.cell();
                if (!cell.row || !cell.column) return true;
                choices = at(cell);
                if (!choices) return false;
            } while (!holds(is_down ? choices->opens_gap_down : choices->opens_gap_right));
        }
        return true;
    }

  private:
    struct Strip {
        size_t first_column, width, offset;
    };

    const Choices* at(Cell cell) const {
        const Strip& strip = strips_[(cell.row - 1) / strip_rows];
        const size_t place = cell.column - strip.first_column;  // wraps around on the left
        if (place >= strip.width) return nullptr;
        return &choices_[strip.offset + place * strip_rows + (cell.row - 1) % strip_rows];
    }

    std::vector<Strip> strips_;
    std::unique_ptr<Choices[]> choices_;
    size_t capacity_ = 0, used_ = 0;
};

}  // namespace aligncli
