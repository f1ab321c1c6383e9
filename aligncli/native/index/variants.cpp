// Splits characters into codes and variants, and joins them again.
#include "index/variants.hpp"

namespace aligncli {

bool split_variants(Letter* characters, size_t count, const Encoding& numbers, Letter* variants) {
    numbers.encode({characters, count}, characters);
    Letter all_bits = 0;
    for (size_t place = 0; place < count; ++place) all_bits |= characters[place];
    const bool has_variants = all_bits % 4;
    for (size_t place = 0; has_variants && place < count; ++place) {
        variants[place / 4] |= characters[place] % 4 << place % 4 * 2;
    }
    for (size_t place = 0; place < count; ++place) characters[place] /= 4;
    return has_variants;
}

std::vector<Letter> join_variants(Letters codes, Letters variants, size_t first) {
    if (first >= 4 || variants.size() < divide_up(first + codes.size(), 4)) {
        throw std::invalid_argument("some letters have no variant");
    }
    std::vector<Letter> numbers(codes.size());
    for (size_t index = 0, place = first; index < codes.size(); ++index, ++place) {
        numbers[index] = Letter(codes[index] * 4 + (variants[place / 4] >> place % 4 * 2 & 3));
    }
    return numbers;
}

}  // namespace aligncli
