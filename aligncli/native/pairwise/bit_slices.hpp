// Bit-sliced edit distance and LCS: bit i of every vector belongs to pattern i. One step fills the
// same DP cell for hundreds of patterns, in under half the operations of Myers's algorithm.
#pragma once

#include <array>
#include <vector>

#include "core/arithmetic.hpp"
#include "pairwise/band.hpp"
#include "pairwise/distances.hpp"
#include "simd/vector.hpp"

namespace aligncli {

// One bit of every pattern.
using Slice = simd::Vector<uint64_t>;

// A cell of Levenshtein's table, with the deltas of `MyersWord`.
struct EditCell {
    Slice pv = ~Slice{}, mv = Slice{};

    struct Carry {
        Slice not_ph = Slice{}, mh = Slice{};
    };

    void advance(Slice equal, Carry& carry) {
        const Slice as_diagonal = equal | mv | carry.mh;
        const Carry above = carry;
        carry = {~mv & (as_diagonal | pv), as_diagonal & pv};
        pv = above.mh | (~as_diagonal & above.not_ph);
        mv = as_diagonal & ~above.not_ph;
    }

    // Where the distance is one more, and one less, than in the row above.
    Slice rises() const { return pv; }
    Slice falls() const { return mv; }
};

// A cell of the table of indel distances, with the bits of `LcsWord`.
struct LcsCell {
    Slice unmatched = ~Slice{};

    struct Carry {
        Slice bit = Slice{};
    };

    void advance(Slice equal, Carry& carry) {
        const Slice above = carry.bit;
        carry.bit = unmatched & (equal | above);
        unmatched = above | (unmatched & ~equal);
    }

    Slice rises() const { return unmatched; }
    Slice falls() const { return ~unmatched; }
};

// Many patterns of similar length that are compared with a text together.
template <class Recurrence>
class SlicedPatterns {
  public:
    static constexpr size_t capacity = 8 * sizeof(Slice);
    using Distances = std::array<size_t, capacity>;

    // The patterns are sorted shortest first. `free_pairs` are (text letter, pattern letter).
    void assign(const std::vector<Letters>& patterns, size_t alphabet_size,
                const FreePairs& free_pairs) {
        count_ = patterns.size();
        alphabet_size_ = alphabet_size;
        rows_ = round_up(patterns.back().size(), rows_per_block);
        equal_.assign(alphabet_size * rows_, Slice{});
        present_.assign(rows_, Slice{});
        for (size_t row = 0; row < rows_; row += rows_per_block) mark_block(patterns, row);
        for (size_t row = 0; row < rows_; ++row) {
            for (size_t letter = 0; letter < alphabet_size; ++letter) {
                present_[row] |= equal_[place(row, letter)];
            }
        }
        if (!free_pairs.empty()) add_free_pairs(free_pairs);
    }

    // Banded distances. Rows outside the band keep their old vertical deltas, so each result is the
    // cost of a real alignment, and thus an upper bound.
    Distances within(const EditBand& band, Letters text) {
        column_.assign(rows_, Recurrence{});
        for (size_t start = 0; start < text.size(); start += columns_per_strip) {
            fill_strip(band, text, start, std::min(start + columns_per_strip, text.size()));
        }
        return last_row(text.size());
    }

  private:
    // A block's cells take half of the registers, and a strip's carries fit the first-level cache.
    static constexpr size_t registers = simd::vector_bytes == 64 ? 32 : 16;
    static constexpr size_t rows_per_block = registers / 2 * sizeof(Slice) / sizeof(Recurrence);
    static constexpr size_t columns_per_strip = 128;

    using Carry = typename Recurrence::Carry;

    // The index into `equal_`, which is ordered by block, then letter, then row within the block.
    size_t place(size_t row, size_t letter) const {
        return (row / rows_per_block * alphabet_size_ + letter) * rows_per_block +
               row % rows_per_block;
    }

    void mark_block(const std::vector<Letters>& patterns, size_t first_row) {
        Slice* const block = &equal_[place(first_row, 0)];
        size_t lane = 0;
        for (const Letters pattern : patterns) {
            const uint64_t bit = uint64_t{1} << lane % 64;
#pragma GCC unroll 16
            for (size_t row = 0; row < rows_per_block; ++row) {
                if (first_row + row >= pattern.size()) break;
                block[pattern[first_row + row] * rows_per_block + row][lane / 64] |= bit;
            }
            ++lane;
        }
    }

    void add_free_pairs(const FreePairs& free_pairs) {
        const std::vector<Slice> literal = equal_;
        for (const auto& [text, pattern] : free_pairs) {
            for (size_t row = 0; row < rows_; ++row) {
                equal_[place(row, text)] |= literal[place(row, pattern)];
            }
        }
    }

    void fill_strip(const EditBand& band, Letters text, size_t start, size_t end) {
        Carry carries[columns_per_strip];
        const size_t first_row = band.first_row(start) / rows_per_block * rows_per_block;
        for (size_t row = first_row; row < band.end_row(end); row += rows_per_block) {
            const size_t first = std::max(start, band.first_column(row));
            const size_t count = std::min(end, band.end_column(row + rows_per_block)) - first;
            fill_block(row, text.part(first, count), carries + (first - start));
        }
    }

    void fill_block(size_t first_row, Letters letters, Carry* carries) {
        const Slice* const block = &equal_[place(first_row, 0)];
        Recurrence cells[rows_per_block];
#pragma GCC unroll 16
        for (size_t row = 0; row < rows_per_block; ++row) cells[row] = column_[first_row + row];
        for (Letter letter : letters) {
            const Slice* const equal = block + letter * rows_per_block;
            Carry carry = *carries;
#pragma GCC unroll 16
            for (size_t row = 0; row < rows_per_block; ++row) cells[row].advance(equal[row], carry);
            *carries++ = carry;
        }
#pragma GCC unroll 16
        for (size_t row = 0; row < rows_per_block; ++row) column_[first_row + row] = cells[row];
    }

    // The distances: `top` plus the vertical deltas of the last column. They are summed in a
    // bit-sliced counter, with one slice for each binary digit.
    Distances last_row(size_t top) const {
        std::vector<Slice> digits;
        for (size_t most = top + rows_, rest = top; most > 0; most /= 2, rest /= 2) {
            digits.push_back(rest % 2 ? ~Slice{} : Slice{});
        }
        for (size_t row = 0; row < rows_; ++row) {
            const Slice falls = column_[row].falls();
            Slice flips = (column_[row].rises() | falls) & present_[row];
            for (Slice& digit : digits) {
                const Slice before = digit;
                digit = before ^ flips;
                flips &= before ^ falls;
            }
        }
        Distances found{};
        for (size_t power = 0; power < digits.size(); ++power) {
            for (size_t lane = 0; lane < count_; ++lane) {
                found[lane] |= (digits[power][lane / 64] >> lane % 64 & 1) << power;
            }
        }
        return found;
    }

    size_t count_ = 0, rows_ = 0, alphabet_size_ = 0;
    std::vector<Slice> equal_;    // for each letter and row, the patterns that match it there
    std::vector<Slice> present_;  // for each row, the patterns that are long enough to have it
    std::vector<Recurrence> column_;
};

}  // namespace aligncli
