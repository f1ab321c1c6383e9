// Splits characters into codes and variants, and joins them again.
#include "index/variants.hpp"

namespace aligncli {

bool split_variants(Letter* characters, size_t count, Letters numbers, Letter* variants) {
    bool has_variants = false;
    for (size_t place = 0; place < count; ++place) {
        const Letter number = numbers[characters[place]];
        characters[place] = number / 4;
        if (const int variant = number % 4) {
            variants[place / 4] |= variant << place % 4 * 2;
            has_variants = true;
        }
    }
    return has_variants;
}

std::vector<Letter> join_variants(Letters codes, Letters variants, size_t first) {
    if (first >= 4 || variants.size() < variant_bytes(first + codes.size())) {
        throw std::invalid_argument("some letters have no variant");
    }
    std::vector<Letter> numbers(codes.size());
    for (size_t index = 0, place = first; index < codes.size(); ++index, ++place) {
        numbers[index] = Letter(codes[index] * 4 + (variants[place / 4] >> place % 4 * 2 & 3));
    }
    return numbers;
}

}  // namespace aligncli
