// Aligns a cDNA with its gene.
#pragma once

#include "splicing/splicer.hpp"

namespace aligncli::splicing {

// The first and the end row of what is left without poly-A at the end, or poly-T at the start.
std::pair<size_t, size_t> without_tails(Letters query);

// The route with what seemed a tail as an exon, where the target has it exactly beyond an intron.
Route with_tail_exons(const Route& route, Letters query, Letters target, const IntronCosts& costs,
                      size_t shortest_intron);

// The route with each intron whose sites were bought with edits moved to where it needs no edit.
Route with_clean_junctions(const Route& route, Letters query, Letters target,
                           const IntronCosts& costs, size_t shortest_intron);

// The route with a deletion in place of each short intron that lacks the usual sites.
Route with_deletions(const Route& route, Letters query, Letters target, const IntronCosts& costs);

class CdnaSplicer : public Splicer {
  public:
    CdnaSplicer(const Scoring& scoring, const SpliceModel& model, Mode mode, bool is_exhaustive,
                Monitor& monitor)
        : Splicer(cdna_shape, scoring, model, mode, is_exhaustive, monitor),
          boxes_(scoring, model.shortest_intron, monitor) {}

  private:
    std::pair<size_t, size_t> rows_to_align(Letters query) const override {
        return without_tails(query);
    }
    Route fill(const Attempt& attempt, const Box& box) override {
        return boxes_.align(attempt.query, attempt.target, attempt.costs, box);
    }
    std::vector<Locus> loci_in(Letters query, Letters target, Anchor& best) const override;
    std::vector<Exon> exons_of(const Attempt& attempt, const Route& route) const override;
    Route finished(const Attempt& attempt, Route route) const override;
    Score score_of(const Attempt& attempt, const Route& route) const override;

    BoxAligner boxes_;
};

}  // namespace aligncli::splicing
