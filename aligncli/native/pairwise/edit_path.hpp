// The edit distance of a short query with its path, from a table of Myers's bit-vectors.
//
// The tie rule is that of traceback.hpp: a letter pair if that is optimal, else a gap down, else a
// gap to the right.
#pragma once

#include <vector>

#include "core/bit_parallel.hpp"
#include "core/path.hpp"

namespace aligncli {

// Keeps every column of the table, and keeps that memory between pairs.
class EditPathFinder {
  public:
    // Reading a cell takes a step for each word of its column, so tiles suit longer queries.
    static constexpr size_t most_rows = 256;

    explicit EditPathFinder(size_t alphabet_size) : alphabet_size_(alphabet_size) {}

    // The score is the distance.
    Alignment align(Letters query, Letters target) {
        fill(query, target);
        Trail trail({query.size(), target.size()});
        const Score distance = distance_at(query.size(), target.size());
        Score remaining = distance;
        while (trail.cell().row > 0 && trail.cell().column > 0) {
            const auto [row, column] = trail.cell();
            if (query[row - 1] == target[column - 1]) {
                trail.step_back(Step::match);
                continue;
            }
            --remaining;
            if (distance_at(row - 1, column - 1) == remaining) {
                trail.step_back(Step::mismatch);
            } else {
                trail.step_back(distance_at(row - 1, column) == remaining ? Step::down
                                                                          : Step::right);
            }
        }
        trail.step_back(Step::down, trail.cell().row);
        trail.step_back(Step::right, trail.cell().column);
        return {distance, trail.path()};
    }

  private:
    using Word = MyersWord<uint64_t>;

    void fill(Letters query, Letters target) {
        const size_t words = words_ = divide_up(query.size(), Word::rows);
        equal_.assign(alphabet_size_ * words, 0);
        for (size_t row = 0; row < query.size(); ++row) {
            equal_[query[row] * words + row / Word::rows] |= uint64_t{1} << (row % Word::rows);
        }
        table_.resize((target.size() + 1) * words);
        std::fill_n(table_.begin(), words, Word{});
        for (size_t column = 0; column < target.size(); ++column) {
            Word::Carry carry;
            for (size_t index = 0; index < words; ++index) {
                Word word = table_[column * words + index];
                word.advance(equal_[target[column] * words + index], carry);
                table_[(column + 1) * words + index] = word;
            }
        }
    }

    Score distance_at(size_t row, size_t column) const {
        auto distance = Score(column);
        for (size_t index = 0; index * Word::rows < row; ++index) {
            const uint64_t rows_above = lowest_bits(row - index * Word::rows);
            distance += table_[column * words_ + index].growth(0, rows_above);
        }
        return distance;
    }

    size_t alphabet_size_, words_ = 0;
    std::vector<uint64_t> equal_;  // for each letter, the rows that have it
    std::vector<Word> table_;      // column by column
};

}  // namespace aligncli
