// Finds where a cDNA's exons lie, closely enough that only the table between them need be filled.
#pragma once

#include "core/monitor.hpp"
#include "kmers/ungapped.hpp"

namespace aligncli::splicing {

struct ExonChain {
    std::vector<Anchor> anchors;  // in order, and apart; none unless they are beyond chance
    Score score = 0;
    size_t column = 0;  // of the best stretch, even if that may be chance
};

// The best chain of anchors. Each is cut back, so that it does not reach past the end of its exon.
ExonChain chain_exons(Letters query, Letters target, size_t shortest_intron, Monitor& monitor);

}  // namespace aligncli::splicing
