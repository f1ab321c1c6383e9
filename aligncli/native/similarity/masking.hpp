// The parts of a query that give no seeds: those of low complexity, and long tandem repeats.
#pragma once

#include "core/sequences.hpp"

namespace aligncli::similarity {

constexpr Letter masked_letter = 255;

// What counts as low complexity, in the manner of DUST: by how often short k-mers recur nearby.
struct MaskRule {
    size_t letters;  // codes from here on are ambiguous, and never masked
    size_t kmer_size, window;
    double level;    // a window has low complexity above this many equal pairs for each k-mer
    size_t repeats;  // in such a window, k-mers that occur this often are masked
};

// All the sequences, joined, with `masked_letter` in the masked places.
std::vector<Letter> mask_low_complexity(const Sequences& sequences, const MaskRule& rule);

// In a long tandem repeat, every copy would seed with every copy in the target, which takes
// quadratic time and finds nothing new. So only the first copies give seeds.
//
// For each DNA sequence, the ascending starts of the k-mers that have already occurred twice in the
// same long tandem repeat. The k-mers that tell the copies apart are rare, so they still seed.
std::vector<std::vector<size_t>> repeated_kmers(const Sequences& sequences, size_t kmer_size);

// For each letter of a protein, whether it lies in a tandem repeat, beyond its first 64 copies.
std::vector<bool> later_repeat_copies(Letters protein);

}  // namespace aligncli::similarity
