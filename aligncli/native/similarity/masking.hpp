// Finds low-complexity stretches, in the manner of DUST: by how often short words recur nearby.
#pragma once

#include "core/sequences.hpp"

namespace aligncli::similarity {

constexpr Letter masked_letter = 255;

struct MaskRule {
    size_t letters;  // codes from here on are ambiguous, and never masked
    size_t word, window;
    double level;    // a window is simple if it has more pairs of equal words than this a word
    size_t repeats;  // in a simple window, words that occur this often are masked
};

// All the sequences, joined, with `masked_letter` in the masked places.
std::vector<Letter> mask_simple_parts(const Sequences& sequences, const MaskRule& rule);

}  // namespace aligncli::similarity
