#include "similarity/masking.hpp"

namespace aligncli::similarity {
namespace {

constexpr size_t most_words = 1 << 12;

void mask(Letters letters, const MaskRule& rule, size_t kinds, Letter* masked) {
    if (letters.size() <= rule.word) return;
    std::vector<uint16_t> words(letters.size() - rule.word + 1);
    for (size_t start = 0; start < words.size(); ++start) {
        size_t code = 0;
        bool is_plain = true;
        for (Letter letter : letters.part(start, rule.word)) {
            code = code * rule.letters + letter;
            is_plain &= letter < rule.letters;
        }
        words[start] = uint16_t(is_plain ? code : kinds);
    }
    const size_t width = std::min(rule.window - rule.word + 1, words.size());
    std::vector<size_t> counts(kinds + 1);
    size_t pairs = 0;
    for (size_t last = 0; last < words.size(); ++last) {
        if (last >= width && words[last - width] != kinds) pairs -= --counts[words[last - width]];
        if (words[last] != kinds) pairs += counts[words[last]]++;
        if (last + 1 < width || double(pairs) <= rule.level * double(width - 1)) continue;
        for (size_t start = last + 1 - width; start <= last; ++start) {
            if (counts[words[start]] >= rule.repeats) {
                std::fill_n(masked + start, rule.word, masked_letter);
            }
        }
    }
}

}  // namespace

std::vector<Letter> mask_simple_parts(const Sequences& sequences, const MaskRule& rule) {
    if (rule.word == 0 || rule.window <= rule.word || rule.letters > most_words) {
        throw std::invalid_argument("a masking window must be longer than its words");
    }
    size_t kinds = 1;
    for (size_t place = 0; place < rule.word; ++place) {
        kinds *= rule.letters;
        if (kinds > most_words) throw std::invalid_argument("the masking words are too long");
    }
    std::vector<Letter> masked;
    for (size_t index = 0; index < sequences.size(); ++index) {
        const Letters letters = sequences[index];
        masked.insert(masked.end(), letters.begin(), letters.end());
        mask(letters, rule, kinds, masked.data() + masked.size() - letters.size());
    }
    return masked;
}

}  // namespace aligncli::similarity
