// Translates DNA in its reading frames.
#include "core/translation.hpp"

namespace aligncli {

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
