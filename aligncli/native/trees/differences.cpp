// Holds 64 columns in a few words: one for whether each is known, and one for each bit of its code.
// The columns of a word all have one weight, which is a power of two.
#include "trees/sites.hpp"

namespace aligncli::trees {
namespace {

// So many rows meet each other row while that is in the cache.
constexpr size_t rows_at_a_time = 16;

template <size_t Bits>
void count(const Sites& sites, int32_t* compared, int32_t* different, Monitor& monitor) {
    struct Word {
        uint64_t is_known, bits[Bits];
    };
    std::vector<std::vector<size_t>> columns;  // of each word
    std::vector<size_t> ends;                  // of the words of each power
    for (size_t power = 0; power < 32; ++power) {
        size_t taken = 0;
        for (size_t column = 0; column < sites.weights.size(); ++column) {
            if (!(sites.weights[column] >> power & 1)) continue;
            if (taken++ % 64 == 0) columns.emplace_back();
            columns.back().push_back(column);
        }
        ends.push_back(columns.size());
    }
    while (ends.size() > 1 && ends.back() == ends[ends.size() - 2]) ends.pop_back();
    const size_t size = sites.rows.size(), width = columns.size();
    std::vector<Word> words(size * width);
    for (size_t row = 0; row < size; ++row) {
        const Letters letters = sites.rows[row];
        for (size_t at = 0; at < width; ++at) {
            Word word{};
            for (size_t place = 0; place < columns[at].size(); ++place) {
                const uint64_t code = letters[columns[at][place]];
                word.is_known |= uint64_t{code < sites.known} << place;
                for (size_t bit = 0; bit < Bits; ++bit)
                    word.bits[bit] |= (code >> bit & 1) << place;
            }
            words[row * width + at] = word;
        }
    }
    for (size_t first = 0; first < size; first += rows_at_a_time) {
        const size_t end = std::min(first + rows_at_a_time, size);
        for (size_t other = 0; other < end; ++other) {
            for (size_t row = std::max(first, other); row < end; ++row) {
                const Word *const one = words.data() + row * width, *const two = words.data() +
                                                                                 other * width;
                int32_t shared = 0, unequal = 0;
                for (size_t power = 0, at = 0; power < ends.size(); ++power) {
                    for (; at < ends[power]; ++at) {
                        uint64_t differs = 0;
                        for (size_t bit = 0; bit < Bits; ++bit)
                            differs |= one[at].bits[bit] ^ two[at].bits[bit];
                        const uint64_t both = one[at].is_known & two[at].is_known;
                        shared += __builtin_popcountll(both) << power;
                        unequal += __builtin_popcountll(both & differs) << power;
                    }
                }
                compared[row * size + other] = compared[other * size + row] = shared;
                different[row * size + other] = different[other * size + row] = unequal;
            }
        }
        monitor.advance(end - first);
    }
}

}  // namespace

void count_differences(const Sites& sites, int32_t* compared, int32_t* different,
                       Monitor& monitor) {
    sites.check();
    (sites.known <= 4 ? count<2> : count<5>)(sites, compared, different, monitor);
}

}  // namespace aligncli::trees
