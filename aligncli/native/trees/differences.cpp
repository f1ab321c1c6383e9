// Holds 64 columns in a few words: one for whether each is known, and one for each bit of its code.
#include "trees/distances.hpp"

namespace aligncli::trees {
namespace {

// So many rows meet each other row while that is in the cache.
constexpr size_t rows_at_a_time = 16;

template <size_t Bits>
void count(const Sequences& rows, size_t known, int32_t* compared, int32_t* different,
           Monitor& monitor) {
    struct Word {
        uint64_t is_known, bits[Bits];
    };
    const size_t size = rows.size(), length = rows[0].size(), width = (length + 63) / 64;
    std::vector<Word> words(size * width);
    for (size_t row = 0; row < size; ++row) {
        if (rows[row].size() != length) throw std::invalid_argument("the rows differ in length");
        for (size_t column = 0; column < length; ++column) {
            Word& word = words[row * width + column / 64];
            const uint64_t code = rows[row][column];
            word.is_known |= uint64_t{code < known} << column % 64;
            for (size_t bit = 0; bit < Bits; ++bit)
                word.bits[bit] |= (code >> bit & 1) << column % 64;
        }
    }
    for (size_t first = 0; first < size; first += rows_at_a_time) {
        const size_t end = std::min(first + rows_at_a_time, size);
        for (size_t other = 0; other < end; ++other) {
            for (size_t row = std::max(first, other); row < end; ++row) {
                const Word *const one = words.data() + row * width, *const two = words.data() +
                                                                                 other * width;
                int32_t shared = 0, unequal = 0;
                for (size_t at = 0; at < width; ++at) {
                    uint64_t differs = 0;
                    for (size_t bit = 0; bit < Bits; ++bit)
                        differs |= one[at].bits[bit] ^ two[at].bits[bit];
                    const uint64_t both = one[at].is_known & two[at].is_known;
                    shared += __builtin_popcountll(both);
                    unequal += __builtin_popcountll(both & differs);
                }
                compared[row * size + other] = compared[other * size + row] = shared;
                different[row * size + other] = different[other * size + row] = unequal;
            }
        }
        monitor.advance(end - first);
    }
}

}  // namespace

void count_differences(const Sequences& rows, size_t known, int32_t* compared, int32_t* different,
                       Monitor& monitor) {
    if (known > 32) throw std::invalid_argument("there are too many letters");
    if (rows.size() == 0) return;
    (known <= 4 ? count<2> : count<5>)(rows, known, compared, different, monitor);
}

}  // namespace aligncli::trees
