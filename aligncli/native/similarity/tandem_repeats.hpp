// Finds the k-mers of long tandem repeats in DNA that would only seed the same alignments again.
#pragma once

#include "core/sequences.hpp"

namespace aligncli::similarity {

// For each sequence, the ascending starts of its surplus k-mers: those that have already occurred
// twice in the same long tandem repeat. Without them, a letter of a target meets a bounded number
// of seeds in the repeat. The k-mers that tell its copies apart are rare, so they stay.
std::vector<std::vector<size_t>> surplus_kmers(const Sequences& sequences, size_t kmer_size);

}  // namespace aligncli::similarity
