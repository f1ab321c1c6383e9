// Myers's bit-vectors over one block of rows of a long pair, with a run of rows in each lane.
//
// The lanes form a wavefront: each needs the horizontal delta from the lane above, so it runs one
// step behind. A token, with a column's letter and delta, moves down one lane in each step.
#pragma once

#include <cstdlib>

#include "core/bit_parallel.hpp"
#include "core/sequences.hpp"
#include "simd/vector.hpp"

namespace aligncli {

// The horizontal delta of the distance, as 1 minus the number of set bits: 0 is +1 and 3 is -1.
using Delta = uint8_t;
constexpr Delta rising = 0, falling = 3;

inline int64_t growth_of(Delta delta) {
    return 1 - (delta & 1) - (delta >> 1);
}

// The rows of a block, with their latest column.
class EditBlock {
  public:
    static constexpr size_t height = 2048;

    // Starts with a vertical delta of +1 in every row.
    EditBlock(Letters rows, size_t alphabet_size)
        : rows_(rows.size()),
          bits_(alphabet_size <= 4    ? 2
                : alphabet_size <= 16 ? 4
                                      : 8) {
        for (size_t word = 0; word * 64 < rows.size(); ++word) {
            const Letters letters = rows.part(word * 64, 64);
            for (size_t bit = 0; bit < bits_; ++bit) {
                uint64_t plane = 0;
                for (size_t row = 0; row < letters.size(); ++row) {
                    plane |= uint64_t{letters[row] >> bit & 1u} << row;
                }
                zeros_[word % depth][bit][word / depth] = ~plane;
            }
        }
    }

    // Turns the deltas above these columns into those below the block.
    void advance(Letters columns, Delta* deltas) {
        if (is_one_gap(deltas, columns.size())) return;
        if (bits_ == 2) return advance_as<2>(columns, deltas);
        bits_ == 4 ? advance_as<4>(columns, deltas) : advance_as<8>(columns, deltas);
    }

    // The sum of the vertical deltas of the latest column.
    int64_t growth() const {
        int64_t sum = 0;
        for (size_t word = 0; word * 64 < rows_; ++word) {
            sum += column_[word % depth].growth(word / depth, lowest_bits(rows_ - word * 64));
        }
        return sum;
    }

  private:
    using Words = simd::Vector<uint64_t>;
    using Word = MyersWord<Words>;
    static constexpr size_t lanes = simd::lane_count<uint64_t>, depth = height / 64 / lanes;
    // A token has its delta in the lowest two bits. Tokens before and after the columns are empty.
    static constexpr uint64_t is_column = 4, letter_shift = 3;

    // The current column of each lane. `ones[bit]` is all ones where its letter has that bit set.
    template <size_t Bits>
    struct LaneLetters {
        explicit LaneLetters(Words tokens) : carry{tokens & 1, tokens >> 1 & 1} {
            for (size_t bit = 0; bit < Bits; ++bit) {
                ones[bit] = -(tokens >> (letter_shift + bit) & 1);
            }
        }

        void cross(Word& word, const Words* zeros) {
            Words equal = zeros[0] ^ ones[0];
            for (size_t bit = 1; bit < Bits; ++bit) equal &= zeros[bit] ^ ones[bit];
            word.advance(equal, carry);
        }

        Words passed_on(Words tokens) const {
            return (tokens & ~uint64_t{3}) | carry.not_ph | (carry.mh + carry.mh);
        }

        Word::Carry carry;
        Words ones[Bits];
    };

    // Whether all vertical deltas on the left are -1 and all horizontal ones on top +1, or the
    // reverse. The deltas then pass through unchanged whatever the letters, as beside a long gap.
    bool is_one_gap(const Delta* deltas, size_t count) const {
        const int64_t down = growth();
        if (std::abs(down) != int64_t(rows_)) return false;
        const Delta opposite = down < 0 ? rising : falling;
        return size_t(std::count(deltas, deltas + count, opposite)) == count;
    }

    // Two columns a step halve the loads and stores, and their carries overlap.
    template <size_t Bits>
    void advance_as(Letters columns, Delta* deltas) {
        constexpr size_t lag = 2 * (lanes - 1);
        const size_t count = columns.size();
        const auto token = [&](size_t column) -> uint64_t {
            return column < count ? deltas[column] | is_column | columns[column] << letter_shift
                                  : 0;
        };
        Words even{}, odd{};
        for (size_t column = 0; column < count + lag; column += 2) {
            even = simd::shift_in(even, token(column));
            odd = simd::shift_in(odd, token(column + 1));
            if (column >= lag && column + 1 < count) {
                LaneLetters<Bits> first(even), second(odd);
                for (size_t index = 0; index < depth; ++index) {
                    Word word = column_[index];
                    first.cross(word, zeros_[index]);
                    second.cross(word, zeros_[index]);
                    column_[index] = word;
                }
                even = first.passed_on(even);
                odd = second.passed_on(odd);
            } else {
                even = cross_where_filled<Bits>(even);
                odd = cross_where_filled<Bits>(odd);
            }
            if (column < lag) continue;
            deltas[column - lag] = even[lanes - 1] & 3;
            if (column + 1 - lag < count) deltas[column + 1 - lag] = odd[lanes - 1] & 3;
        }
    }

    template <size_t Bits>
    Words cross_where_filled(Words tokens) {
        LaneLetters<Bits> columns(tokens);
        const auto is_filled = (tokens & is_column) != 0;
        for (size_t index = 0; index < depth; ++index) {
            Word word = column_[index];
            columns.cross(word, zeros_[index]);
            column_[index].pv = is_filled ? word.pv : column_[index].pv;
            column_[index].mv = is_filled ? word.mv : column_[index].mv;
        }
        return columns.passed_on(tokens);
    }

    size_t rows_, bits_;
    Words zeros_[depth][8]{};  // for each bit of a letter, the rows where it is not set
    Word column_[depth];
};

}  // namespace aligncli
