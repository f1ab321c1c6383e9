// Bit-parallel edit distance (Myers) and LCS, with one pattern in each 64-bit lane.
#pragma once

#include <array>
#include <vector>

#include "core/bit_parallel.hpp"
#include "core/monitor.hpp"
#include "pairwise/band.hpp"
#include "pairwise/distances.hpp"
#include "simd/vector.hpp"

namespace aligncli {

// Patterns that are compared with a text together. They should be of similar length.
template <template <class> class Recurrence, class Words>
class PatternGroup {
  public:
    static constexpr size_t capacity = sizeof(Words) / sizeof(uint64_t);
    using Distances = std::array<size_t, capacity>;

    // `free_pairs` are (text letter, pattern letter).
    void assign(const Letters* patterns, size_t count, const FreePairs& free_pairs) {
        count_ = count;
        shortest_ = SIZE_MAX;
        longest_ = 0;
        // Letters that no pattern has share one empty row, which keeps the table small.
        slots_.fill(0);
        size_t slot_count = 1;
        for (size_t lane = 0; lane < count; ++lane) {
            lengths_[lane] = patterns[lane].size();
            shortest_ = std::min(shortest_, lengths_[lane]);
            longest_ = std::max(longest_, lengths_[lane]);
            for (Letter letter : patterns[lane]) {
                if (!slots_[letter]) slots_[letter] = uint16_t(slot_count++);
            }
        }
        words_ = divide_up(longest_, rows_per_word);
        equal_.assign(slot_count * words_, Words{});
        uint64_t* const plain = reinterpret_cast<uint64_t*>(equal_.data());
        for (size_t lane = 0; lane < count; ++lane) {
            for (size_t word = 0; word * rows_per_word < lengths_[lane]; ++word) {
                uint64_t bit = 1;
                for (Letter letter : patterns[lane].part(word * rows_per_word, rows_per_word)) {
                    plain[(slots_[letter] * words_ + word) * capacity + lane] |= bit;
                    bit <<= 1;
                }
            }
        }
        if (!free_pairs.empty()) add_free_pairs(free_pairs, slot_count);
    }

    // A distance above `limit` may come out too high. The band starts as wide as the last call
    // needed and grows until it provably holds an optimal path (Ukkonen).
    Distances distances(Letters text, size_t limit, Monitor& monitor) {
        const size_t least = EditBand::least_bound(text.size(), shortest_, longest_);
        size_t bound = std::min(std::max(expected_, least + rows_per_word), limit);
        while (true) {
            const Distances found = within_band(text, bound, monitor);
            const size_t worst = *std::max_element(found.begin(), found.begin() + count_);
            if (worst <= bound || bound == limit) {
                expected_ = std::max(worst + worst / 16, expected_ - expected_ / 32);
                expected_ = std::min(expected_, 2 * worst);
                return found;
            }
            bound = std::min({worst, 3 * bound, limit});
        }
    }

  private:
    using Word = Recurrence<Words>;
    static constexpr size_t rows_per_word = Word::rows;
    static constexpr size_t columns_per_step = 16;  // between moves of the band

    void add_free_pairs(const FreePairs& free_pairs, size_t slot_count) {
        const std::vector<Words> literal = equal_;
        const auto literal_slots = slots_;
        for (const auto& [text, pattern] : free_pairs) {
            if (!literal_slots[pattern]) continue;
            if (!slots_[text]) {
                slots_[text] = uint16_t(slot_count++);
                equal_.resize(slot_count * words_, Words{});
            }
            for (size_t word = 0; word < words_; ++word) {
                equal_[slots_[text] * words_ + word] |=
                    literal[literal_slots[pattern] * words_ + word];
            }
        }
    }

    // Distances within the band for `bound` edits. Words outside it keep their old vertical deltas,
    // so each result is the cost of a real alignment, and thus an upper bound.
    Distances within_band(Letters text, size_t bound, Monitor& monitor) {
        const EditBand band(bound, text.size(), shortest_, longest_);
        column_.assign(words_, Word{});
        for (size_t start = 0; start < text.size(); start += columns_per_step) {
            const Letters letters = text.part(start, columns_per_step);
            advance(letters, band.first_row(start) / rows_per_word,
                    divide_up(band.end_row(start + letters.size()), rows_per_word));
            if (start % 4096 == 4096 - columns_per_step) monitor.advance(0);
        }
        Distances found{};
        for (size_t lane = 0; lane < count_; ++lane) {
            auto distance = int64_t(text.size());
            for (size_t row = 0; row < lengths_[lane]; row += rows_per_word) {
                const uint64_t rows = lowest_bits(std::min(rows_per_word, lengths_[lane] - row));
                distance += column_[row / rows_per_word].growth(lane, rows);
            }
            found[lane] = size_t(distance);
        }
        return found;
    }

    // Two columns at a time halve the loads and stores, and their carries overlap.
    void advance(Letters letters, size_t first_word, size_t end_word) {
        Word* const column = column_.data();
        size_t index = 0;
        for (; index + 2 <= letters.size(); index += 2) {
            const Words* const one = equal_to(letters[index]);
            const Words* const other = equal_to(letters[index + 1]);
            typename Word::Carry one_carry, other_carry;
            for (size_t word = first_word; word < end_word; ++word) {
                Word state = column[word];
                state.advance(one[word], one_carry);
                state.advance(other[word], other_carry);
                column[word] = state;
            }
        }
        if (index < letters.size()) {
            typename Word::Carry carry;
            for (size_t word = first_word; word < end_word; ++word) {
                column[word].advance(equal_to(letters[index])[word], carry);
            }
        }
    }

    const Words* equal_to(Letter letter) const { return equal_.data() + slots_[letter] * words_; }

    size_t count_ = 0, shortest_ = 0, longest_ = 0, words_ = 0;
    size_t expected_ = 0;
    std::array<size_t, capacity> lengths_{};
    std::array<uint16_t, 256> slots_{};
    std::vector<Words> equal_;
    std::vector<Word> column_;
};

}  // namespace aligncli
