// Translates DNA in its reading frames.
#pragma once

#include "core/sequences.hpp"

namespace aligncli {

// The residue of each codon, as `(first * 16 + second) * 16 + third` of its letters' codes.
constexpr size_t codon_count = 16 * 16 * 16;

// For each sequence, three frames for each table of `strands`. A table comes with whether it reads
// the sequence backwards. The frames start 0, 1 and 2 letters from where the strand begins.
Sequences translate(const Sequences& dna, const std::vector<std::pair<Letters, bool>>& strands);

}  // namespace aligncli
