// Copies, checks and translates a batch of encoded sequences.
#include "core/sequences.hpp"

namespace aligncli {
namespace {

size_t alphabet_size_of(Letters letters) {
    Letter largest = 0;
    for (Letter letter : letters) largest = std::max(largest, letter);
    return size_t{largest} + 1;
}

}  // namespace

Sequences::Sequences(std::vector<Letter> joined, const std::vector<size_t>& lengths)
    : storage_(std::make_shared<const std::vector<Letter>>(std::move(joined))) {
    divide(*storage_, lengths);
}

Sequences Sequences::in_place(Letters joined, const std::vector<size_t>& lengths) {
    Sequences sequences;
    sequences.divide(joined, lengths);
    return sequences;
}

void Sequences::divide(Letters joined, const std::vector<size_t>& lengths) {
    members_.reserve(lengths.size());
    size_t start = 0;
    for (size_t length : lengths) {
        if (length > joined.size() - start) {
            throw std::invalid_argument("the lengths add up to more than the letters");
        }
        members_.push_back(joined.part(start, length));
        start += length;
    }
    alphabet_size_ = alphabet_size_of(joined);
}

Sequences Sequences::parts(const std::vector<Part>& wanted) const {
    Sequences chosen;
    chosen.storage_ = storage_;
    chosen.alphabet_size_ = alphabet_size_;
    for (const auto& [index, start, end] : wanted) {
        if (index >= size() || start > end || end > members_[index].size()) {
            throw std::out_of_range("a part lies outside its sequence");
        }
        chosen.members_.push_back(members_[index].part(start, end - start));
    }
    return chosen;
}

Sequences translate(const Sequences& dna, const std::vector<std::pair<Letters, bool>>& strands) {
    if (dna.alphabet_size() > 16) throw std::invalid_argument("DNA has at most 16 letters");
    for (const auto& strand : strands) {
        if (strand.first.size() != codon_count) throw std::invalid_argument("a codon is missing");
    }
    size_t total = 0;
    for (size_t index = 0; index < dna.size(); ++index) total += dna[index].size();
    std::vector<Letter> residues(total * strands.size());
    std::vector<size_t> lengths;
    Letter* next = residues.data();
    for (size_t index = 0; index < dna.size(); ++index) {
        const Letters bases = dna[index];
        for (const auto& [table, is_backwards] : strands) {
            for (size_t skipped = 0; skipped < 3; ++skipped) {
                const size_t count = bases.size() > skipped ? (bases.size() - skipped) / 3 : 0;
                for (size_t codon = 0; codon < count; ++codon) {
                    const size_t offset = skipped + 3 * codon;
                    const size_t at = is_backwards ? bases.size() - 3 - offset : offset;
                    *next++ = table[(bases[at] * 16 + bases[at + 1]) * 16 + bases[at + 2]];
                }
                lengths.push_back(count);
            }
        }
    }
    return {std::move(residues), lengths};
}

}  // namespace aligncli
