// Aligns a cDNA with genomic DNA, with introns as steps of their own.
#pragma once

#include "splicing/box.hpp"
#include "splicing/exon_chain.hpp"

namespace aligncli::splicing {

struct SpliceModel {
    SiteRule donor, acceptor;
    size_t shortest_intron;
};

struct SplicedAlignment {
    Alignment alignment;
    size_t strand = 0;      // which of the query's strands it aligns
    bool is_minus = false;  // whether the transcript reads along the target's minus strand
};

// The route without the exons that chance explains. An inner one becomes a gap, and those at the
// ends are cut off.
Route without_chance_exons(const Route& route, Letters query, Letters target,
                           const IntronCosts& costs);

// The route with each intron whose sites were bought with edits moved to where it needs no edit.
// A short one without sites is a deletion.
Route with_clean_junctions(const Route& route, Letters query, Letters target,
                           const IntronCosts& costs, size_t shortest_intron);

// Aligns one pair after another. The scoring and the model must outlive it.
class SplicedAligner {
  public:
    // `minus_first` says for each strand of a query whether it is the reverse complement of the
    // given one. So of equal results, it takes the query as given for the transcript. With
    // `is_exhaustive`, it fills the whole table and keeps every exon, so the result is optimal.
    SplicedAligner(const Scoring& scoring, const SpliceModel& model, Mode mode,
                   std::vector<bool> minus_first, bool is_exhaustive, Monitor& monitor);

    SplicedAlignment align(const std::vector<Letters>& strands, Letters target);

  private:
    struct Plan;

    std::vector<Box> boxes_around(const ExonChain& chain, Cell start, Cell end) const;
    Mode mode_at(bool is_end_of_target) const;
    Route with_real_exons(const Route& route, const Plan& plan, Letters target,
                          const IntronCosts& costs);
    Route follow(const Plan& plan, Letters target, const IntronCosts& costs);

    const Scoring& scoring_;
    const SpliceModel& model_;
    Mode mode_;
    std::vector<bool> minus_first_;
    bool is_exhaustive_;
    Monitor& monitor_;
    BoxAligner boxes_;
};

}  // namespace aligncli::splicing
