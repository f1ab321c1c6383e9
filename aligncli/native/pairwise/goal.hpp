// Branch and bound for tiles. A goal is a cell and the least tilted score (tilt.hpp) wanted there.
// A tile is skipped only if no path through it can reach that score, so all optimal paths survive
// and ties are broken as in the full table.
#pragma once

#include "core/arithmetic.hpp"
#include "pairwise/mode.hpp"
#include "pairwise/seed_bound.hpp"
#include "pairwise/tilt.hpp"

namespace aligncli {

// Prefix sums of the score lost to letters, such as N, that cannot earn the best pair score.
// Without this term, the band of a long pair would widen with each unknown base.
class Shortfall {
  public:
    Shortfall() = default;

    // `by_letter` is, for each letter, the least that it loses against the best pair score.
    Shortfall(Letters letters, const std::vector<Score>& by_letter) {
        Score sum = 0;
        for (size_t start = 0; start <= letters.size(); start += spacing) {
            sums_.push_back(sum);
            for (Letter letter : letters.part(start, spacing)) {
                sum += by_letter[letter];
                largest_ = std::max(largest_, by_letter[letter]);
            }
        }
    }

    // The least that the letters from `start` to `end` lose, if `unpaired` of them are in no pair.
    Score between(size_t start, size_t end, Score unpaired) const {
        const size_t first = divide_up(start, spacing), last = end / spacing;
        if (largest_ == 0 || first >= last) return 0;
        return std::max<Score>(sums_[last] - sums_[first] - unpaired * largest_, 0);
    }

  private:
    static constexpr size_t spacing = 64;  // between stored sums; ranges are rounded inwards

    std::vector<Score> sums_;
    Score largest_ = 0;
};

// What each of the two sequences must lose.
struct Shortfalls {
    Shortfall query, target;
};

// Tells whether a path through some cell can still reach the goal.
class Goal {
  public:
    // `ends` says which sequences have free end gaps on the way to the cell.
    Goal(Cell last, Score least, Tilt tilt, Mode ends = Mode::global)
        : cell(last),
          score(least),
          spare_row_(query_ends_are_free(ends) ? tilt.step() : 0),
          spare_column_(target_ends_are_free(ends) ? tilt.step() : 0),
          gain_(std::max(tilt.largest_gain(), spare_row_ + spare_column_)) {}

    // Tightens the bound by the Shortfall of each sequence. `storage` must outlive the goal.
    void allow_for(Letters query, Letters target, Tilt tilt, Shortfalls& storage) {
        const size_t size = tilt.scoring().alphabet_size();
        // A letter loses no more in a pair than it would by being left out.
        const Score most = gain_ - spare_row_ - spare_column_;
        std::vector<Score> as_row(size, most), as_column(size, most);
        for (size_t row = 0; row < size; ++row) {
            for (size_t column = 0; column < size; ++column) {
                const Score loss = gain_ - tilt.pair(Letter(row), Letter(column));
                as_row[row] = std::min(as_row[row], loss);
                as_column[column] = std::min(as_column[column], loss);
            }
        }
        storage = {{query, as_row}, {target, as_column}};
        shortfalls_ = &storage;
    }

    // Tightens the bound by the seed heuristic. `seeds` must outlive the goal.
    void allow_for(const SeedBound& seeds) { seeds_ = &seeds; }

    // An upper bound on the score from a cell to the goal, which may not lie above it or to its
    // left.
    Score most_to_come(Cell from) const {
        const Score rows = cell.row - from.row, columns = cell.column - from.column;
        const Score pairs = std::min(rows, columns);
        const Score most =
            pairs * gain_ + (rows - pairs) * spare_row_ + (columns - pairs) * spare_column_;
        if (!shortfalls_) return most;
        // An N may pair with an N and lose only once, so take the larger loss and not the sum.
        return most -
               std::max(shortfalls_->query.between(from.row, cell.row, rows - pairs),
                        shortfalls_->target.between(from.column, cell.column, columns - pairs));
    }

    bool is_in_reach(Cell from, Score so_far) const {
        return from.row <= cell.row && from.column <= cell.column &&
               so_far + most_to_come(from) >= score &&
               (!seeds_ || so_far + seeds_->most_to_come(from) >= score);
    }

    Cell cell;
    Score score;

  private:
    Score spare_row_, spare_column_, gain_;
    const Shortfalls* shortfalls_ = nullptr;
    const SeedBound* seeds_ = nullptr;
};

}  // namespace aligncli
