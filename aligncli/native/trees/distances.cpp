// Computes guide-tree distances from LCS lengths, with one sequence in each lane.
//
// An unknown letter matches any other. A run of them may be padding of the wrong length, so in a
// pair that has one, only known letters without a partner are indels. Two equal letters then save
// two, and a letter with an unknown one saves one. That too is an LCS, at four times the cost: each
// known letter is split into halves, and an unknown one matches any first half.
#include "trees/distances.hpp"

#include <array>
#include <cmath>
#include <cstring>
#include <optional>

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
constexpr size_t shortest_run = 3;

// A letter's halves are 2 * letter and 2 * letter + 1. An unknown letter has only the first.
std::vector<Letter> in_halves(Letters sequence, Letter unknown) {
    std::vector<Letter> halves;
    halves.reserve(2 * sequence.size());
    for (Letter letter : sequence) {
        halves.push_back(2 * letter);
        if (letter != unknown) halves.push_back(2 * letter + 1);
    }
    return halves;
}

// One pattern in each lane. Their bit masks are built once and serve every text.
class Patterns {
  public:
    Patterns(const std::vector<Letters>& patterns, size_t alphabet_size) {
        for (Letters pattern : patterns) {
            words_ = std::max(words_, divide_up(pattern.size(), word_rows));
        }
        masks_.resize(words_ * alphabet_size);
        for (size_t lane = 0; lane < patterns.size(); ++lane) {
            const Letters pattern = patterns[lane];
            for (size_t at = 0; at < pattern.size(); ++at) {
                Words& mask = masks_[pattern[at] * words_ + at / word_rows];
                mask[lane] |= uint64_t{1} << at % word_rows;
            }
        }
    }

    // Makes an unknown letter match every letter, or with a `step` of 2 every first half but its
    // own.
    void match_all_with(size_t unknown, size_t step = 1) {
        for (size_t word = 0; word < words_; ++word) {
            Words& own = masks_[step * unknown * words_ + word];
            const Words unknowns = own;
            Words any{};
            for (size_t at = word; at < masks_.size(); at += step * words_)
                any |= masks_[at] |= unknowns;
            own = step == 1 ? any : any & ~unknowns;
        }
    }

    // The same patterns for texts that are in halves.
    static Patterns halved(const std::vector<Letters>& wholes, size_t letters, Letter unknown) {
        if (letters > 128) throw std::invalid_argument("there are too many letters to halve");
        std::vector<std::vector<Letter>> halves;
        for (Letters whole : wholes) halves.push_back(in_halves(whole, unknown));
        Patterns patterns({halves.begin(), halves.end()}, 2 * letters);
        patterns.match_all_with(unknown, 2);
        return patterns;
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
float distance(size_t total_length, size_t indels) {
    const float root = std::sqrt(float(indels)), common = float(total_length - indels) / 2;
    return root * std::sqrt(root) / std::max(common, 1.0f);
}

// A sequence's unknown letters, and whether enough of them stand together to be padding.
struct Unknowns {
    Unknowns(Letters sequence, Letters unknown) {
        // Most sequences have none, which `memchr` is quickest to tell.
        if (unknown.empty() || sequence.empty()) return;
        if (!std::memchr(sequence.begin(), unknown[0], sequence.size())) return;
        count = std::count(sequence.begin(), sequence.end(), unknown[0]);
        has_run = std::search_n(sequence.begin(), sequence.end(), shortest_run, unknown[0]) !=
                  sequence.end();
    }

    size_t count = 0;
    bool has_run = false;
};

}  // namespace

Rows distance_rows(const Sequences& sequences, Letters unknown, size_t first, size_t end,
                   bool earlier_only, Monitor& monitor) {
    if (first > end || end > sequences.size()) throw std::invalid_argument("no such rows");
    Rows rows;
    for (size_t row = first; row < end; ++row) {
        rows.emplace_back(earlier_only ? row : sequences.size());
    }
    std::vector<Unknowns> unknowns;
    for (size_t index = 0; index < (earlier_only ? end : sequences.size()); ++index) {
        unknowns.emplace_back(sequences[index], unknown);
    }
    const size_t letters = sequences.alphabet_size();
    for (size_t start = first; start < end; start += lanes) {
        const size_t stop = std::min(start + lanes, end);
        std::vector<Letters> own;
        for (size_t row = start; row < stop; ++row) own.push_back(sequences[row]);
        Patterns wholes(own, letters);
        if (!unknown.empty() && unknown[0] < letters) wholes.match_all_with(unknown[0]);
        std::optional<Patterns> halves;
        for (size_t column = 0; column < rows[stop - 1 - first].size(); ++column) {
            const Letters text = sequences[column];
            std::optional<Lengths> common, common_halves;
            uint64_t work = 0;
            for (size_t row = start; row < stop; ++row) {
                if (column >= rows[row - first].size()) continue;
                const size_t total = sequences[row].size() + text.size();
                size_t indels;
                if (unknowns[row].has_run || unknowns[column].has_run) {
                    if (!halves) halves = Patterns::halved(own, letters, unknown[0]);
                    if (!common_halves)
                        common_halves =
                            halves->common_lengths(in_halves(text, unknown[0]), monitor);
                    indels = total - unknowns[row].count - unknowns[column].count -
                             (*common_halves)[row - start];
                } else {
                    if (!common) common = wholes.common_lengths(text, monitor);
                    indels = total - 2 * (*common)[row - start];
                }
                rows[row - first][column] = distance(total, indels);
                work += sequences[row].size() * text.size();
            }
            monitor.advance(work);
        }
    }
    return rows;
}

}  // namespace aligncli::trees
