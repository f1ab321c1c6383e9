// Computes guide-tree distances from LCS lengths, with one sequence in each lane.
#include "trees/distances.hpp"

#include <array>
#include <cmath>

#include "core/bit_parallel.hpp"
#include "simd/vector.hpp"

namespace aligncli::trees {
namespace {

using Words = simd::Vector<uint64_t>;
using Word = LcsWord<Words>;
using Lengths = std::array<size_t, simd::lane_count<uint64_t>>;

constexpr size_t lanes = simd::lane_count<uint64_t>;
constexpr size_t word_rows = Word::rows;
// As many words as stay in registers.
constexpr size_t strip_words = 8;

// One pattern in each lane. Their bit masks are built once and serve every text.
class Patterns {
  public:
    Patterns(const Sequences& sequences, size_t first, size_t end) {
        for (size_t index = first; index < end; ++index) {
            words_ = std::max(words_, divide_up(sequences[index].size(), word_rows));
        }
        masks_.resize(words_ * sequences.alphabet_size());
        for (size_t index = first; index < end; ++index) {
            const Letters pattern = sequences[index];
            for (size_t at = 0; at < pattern.size(); ++at) {
                Words& mask = masks_[pattern[at] * words_ + at / word_rows];
                mask[index - first] |= uint64_t{1} << at % word_rows;
            }
        }
    }

    Lengths common_lengths(Letters text, Monitor& monitor) {
        Lengths lengths{};
        if (words_ <= strip_words) {
            sweep<strip_words, false>(text, 0, words_, lengths);
            return lengths;
        }
        carries_.assign(text.size(), Words{});
        for (size_t word = 0; word < words_; word += strip_words) {
            sweep<strip_words, true>(text, word, words_ - word, lengths);
            monitor.advance(0);
        }
        return lengths;
    }

  private:
    // Runs the text past up to `Count` words. `Chained` strips hand their carries to the next.
    template <size_t Count, bool Chained>
    void sweep(Letters text, size_t first_word, size_t words_left, Lengths& lengths) {
        if constexpr (Count > 0) {
            if (words_left < Count) {
                return sweep<Count - 1, Chained>(text, first_word, words_left, lengths);
            }
            Word column[Count];
            const Words* const masks = masks_.data() + first_word;
            Words* const carries = carries_.data();
            const size_t stride = words_;
            for (size_t at = 0; at < text.size(); ++at) {
                const Words* const equal = masks + text[at] * stride;
                Word::Carry carry{Chained ? carries[at] : Words{}};
#pragma GCC unroll 8
                for (size_t word = 0; word < Count; ++word) {
                    column[word].advance(equal[word], carry);
                }
                if (Chained) carries[at] = carry.bit;
            }
            for (const Word word : column) {
                for (size_t lane = 0; lane < lanes; ++lane) {
                    lengths[lane] += word.length(lane);
                }
            }
        }
    }

    size_t words_ = 0;
    std::vector<Words> masks_, carries_;
};

// Square roots round the same way everywhere, which `pow` does not.
float distance(size_t total_length, size_t common) {
    const float root = std::sqrt(float(total_length - 2 * common));
    return root * std::sqrt(root) / float(std::max<size_t>(common, 1));
}

}  // namespace

Rows distance_rows(const Sequences& sequences, size_t first, size_t end, bool earlier_only,
                   Monitor& monitor) {
    if (first > end || end > sequences.size()) throw std::invalid_argument("no such rows");
    Rows rows;
    for (size_t row = first; row < end; ++row) {
        rows.emplace_back(earlier_only ? row : sequences.size());
    }
    for (size_t start = first; start < end; start += lanes) {
        const size_t stop = std::min(start + lanes, end);
        Patterns patterns(sequences, start, stop);
        for (size_t column = 0; column < rows[stop - 1 - first].size(); ++column) {
            const Letters text = sequences[column];
            const Lengths common = patterns.common_lengths(text, monitor);
            uint64_t work = 0;
            for (size_t row = start; row < stop; ++row) {
                if (column >= rows[row - first].size()) continue;
                const size_t length = sequences[row].size();
                rows[row - first][column] = distance(length + text.size(), common[row - start]);
                work += length * text.size();
            }
            monitor.advance(work);
        }
    }
    return rows;
}

}  // namespace aligncli::trees
