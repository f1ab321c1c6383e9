// Low-complexity masking in the manner of DUST, by how often short k-mers recur nearby.
#pragma once

#include "core/sequences.hpp"

namespace aligncli::similarity {

constexpr Letter masked_letter = 255;

// What counts as low complexity.
struct MaskRule {
    size_t letters;  // codes from here on are ambiguous, and never masked
    size_t kmer_size, window;
    double level;    // a window has low complexity above this many equal pairs for each k-mer
    size_t repeats;  // in such a window, k-mers that occur this often are masked
};

// All the sequences, joined, with `masked_letter` in the masked places.
std::vector<Letter> mask_low_complexity(const Sequences& sequences, const MaskRule& rule);

}  // namespace aligncli::similarity
