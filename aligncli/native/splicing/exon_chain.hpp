// Finds where a gene's exons lie, closely enough that only the table between them need be filled.
#pragma once

#include "core/monitor.hpp"
#include "kmers/ungapped.hpp"
#include "splicing/model.hpp"

namespace aligncli::splicing {

// The ungapped alignments of a pair that are beyond chance. They count bases, also for a protein.
struct Anchors {
    std::vector<Anchor> sure;
    Anchor best{};  // even if that may be chance
};

// An anchor on one reading frame of the target, as one on its DNA.
inline Anchor in_bases(Anchor anchor, size_t frame) {
    return {
        {3 * anchor.start.row, 3 * anchor.start.column + frame}, 3 * anchor.length, anchor.score};
}

Anchors anchors_of_cdna(Letters cdna, Letters target, Monitor& monitor);
Anchors anchors_of_protein(Letters protein, Letters target, const Scoring& scoring,
                           const CodonModel& codons, Monitor& monitor);

// What the steps of a chain cost.
struct ChainRule {
    double nats_per_point;  // of the anchors' scores
    double gap_per_base;    // in nats
    size_t shortest_intron, longest_step = SIZE_MAX;
};

// The chain of anchors of one gene, or of one copy of it.
struct Locus {
    std::vector<Anchor> anchors;  // in order
    double nats;

    Bounds bounds() const { return {anchors.front().start, anchors.back().end()}; }
};

// The chains that lie apart on the target, and together score most, from left to right. So a chain
// does not jump from one copy to the next, which would lose the rest of both. If the `target` of a
// cDNA is given, a step that can be a GT-AG intron costs less.
std::vector<Locus> loci_of(std::vector<Anchor> anchors, const ChainRule& rule, Letters target,
                           Monitor& monitor);

// Cuts each anchor back by whole `step`s, so that it does not reach past the end of its exon. One
// that has nothing left is dropped.
std::vector<Anchor> cut_back(const std::vector<Anchor>& chained, size_t margin, size_t step);

}  // namespace aligncli::splicing
