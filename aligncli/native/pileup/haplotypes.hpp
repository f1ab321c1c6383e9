// The sequences that the reads in a window come from, and their edits.
#pragma once

#include "pileup/consensus.hpp"
#include "pileup/kept_reads.hpp"
#include "pileup/windows.hpp"

namespace aligncli::pileup {

class Realigner {
  public:
    // The scoring is the one that placed the reads. It and the judge must outlive this.
    Realigner(const Scoring& scoring, const Judge& judge, Monitor& monitor);

    // The alleles of a window, each with the reads that are nearest to a haplotype that has it.
    // `unspanning` more reads have the reference's bases at the ends of a long deletion.
    std::vector<Allele> alleles(const Window& window, const KeptReads::Sample& sample,
                                double unspanning, const Target& target);

    Polisher polisher;

  private:
    // Reads with the same letters.
    struct Form {
        Bases letters;
        Tally tally;
        uint32_t repeats;
    };

    struct Haplotype {
        Bases letters;
        std::vector<size_t> distances = {};  // to each form
        size_t pool = 0;                     // the haplotype that its reads count for
        std::vector<Edit> edits = {};
    };

    std::vector<size_t> distances(const Bases& letters, const std::vector<const Bases*>& others);
    std::vector<Haplotype> haplotypes(Bases reference, const std::vector<Form>& forms,
                                      Position hole);
    std::vector<Edit> edits(const Bases& haplotype, const Bases& reference, Position start);

    // Whether a haplotype is only what errors make of another. If they differ little beside what
    // sets both apart from the reference, it is so unless the reads clearly show both.
    bool is_error_of(const Haplotype& child, const Haplotype& parent, bool differ_little,
                     const std::vector<Form>& forms);

    // From each form to a haplotype that has lost one of its short gaps. Other edits stay.
    std::vector<size_t> distances_without(const Edit& edit, const Haplotype& haplotype,
                                          Position start, const std::vector<Form>& forms,
                                          const Target& target);

    const Judge& judge_;
    Monitor& monitor_;
    TiledAligner aligner_;
};

}  // namespace aligncli::pileup
