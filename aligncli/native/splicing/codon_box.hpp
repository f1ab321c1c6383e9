// The optimal alignment of a protein with DNA within a part of the table.
#pragma once

#include "splicing/box.hpp"

namespace aligncli::splicing {

// Fills one box after another, and keeps its memory between them.
//
// It is Gotoh's recurrence over codons, with frameshifts and introns as further steps, as in
// exonerate (Slater and Birney, 2005) and miniprot (Li, 2023). A codon that an intron splits is
// scored by its bases on both sides. Routes count bases, so a frameshift is a gap whose length is
// no multiple of three. A box must start and end between residues.
class CodonBoxAligner {
  public:
    CodonBoxAligner(const Scoring& scoring, const CodonModel& codons, size_t shortest_intron,
                    Monitor& monitor);

    Route align(Letters protein, Letters target, const IntronCosts& costs, const Box& box);

  private:
    class Filler;

    const Scoring& scoring_;
    const CodonModel& codons_;
    size_t shortest_intron_;
    Monitor& monitor_;
    std::vector<int32_t> cells_;
};

}  // namespace aligncli::splicing
