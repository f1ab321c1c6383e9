// Tilted scores: cell (row, column) holds its score plus (row + column) * extend.
//
// Under this change a gap costs the same at any length, so the recurrence needs no subtraction to
// extend one, and the best gap down a column is a plain running maximum.
#pragma once

#include "core/path.hpp"

namespace aligncli {

// A view of a scoring that gives tilted scores.
class Tilt {
  public:
    explicit Tilt(const Scoring& scoring) : scoring_(scoring) {}

    const Scoring& scoring() const { return scoring_; }
    Score step() const { return scoring_.extend(); }
    Score gap() const { return scoring_.open() - step(); }
    Score pair(Letter query, Letter target) const {
        return scoring_.pair(query, target) + 2 * step();
    }
    Score pair_at(const Letter* place, Letter target) const {
        return scoring_.pair_at(place, target) + 2 * step();
    }

    // The most that one letter pair can add, and the most that it can take away.
    Score largest_gain() const { return std::max<Score>(scoring_.best_pair() + 2 * step(), 0); }
    Score largest_loss() const { return std::max<Score>(-scoring_.worst_pair() - 2 * step(), 0); }

    // What a plain score of zero becomes.
    Score zero(Cell cell) const { return Score(cell.row + cell.column) * step(); }

  private:
    const Scoring& scoring_;
};

}  // namespace aligncli
