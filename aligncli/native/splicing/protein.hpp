// Aligns a protein with its gene.
#pragma once

#include "splicing/codon_box.hpp"
#include "splicing/splicer.hpp"

namespace aligncli::splicing {

// What a gene codes for, and how the protein aligns with that.
struct Product {
    Path path;  // in residues
    std::vector<Letter> residues;
    // From the start codon to the stop codon, where those were found. A stop has no residue.
    std::vector<std::pair<size_t, size_t>> exons;
    // The residues that stand for a frameshift, each with its one or two bases.
    std::vector<std::pair<size_t, size_t>> broken;
    bool has_start, has_stop;
};

class ProteinSplicer : public Splicer {
  public:
    ProteinSplicer(const Scoring& scoring, const SpliceModel& model, const CodonModel& codons,
                   Mode mode, bool is_exhaustive, Monitor& monitor);

    Product product_of(const Route& route, Letters protein, Letters target) const;

  private:
    // A column of the alignment in residues, with the bases that the target has in it.
    struct Column {
        Step step;
        size_t index;  // of the protein's residue, or of its next one
        size_t bases;
        Letter residue;  // of three bases
        Score score;
        size_t exon;  // in which it ends
    };

    std::pair<size_t, size_t> rows_to_align(Letters query) const override {
        return {0, 3 * query.size()};
    }
    Route fill(const Attempt& attempt, const Box& box) override {
        return boxes_.align(attempt.query, attempt.target, attempt.costs, box);
    }
    std::vector<Locus> loci_in(Letters query, Letters target, Anchor& best) const override;
    std::vector<Exon> exons_of(const Attempt& attempt, const Route& route) const override;
    Route finished(const Attempt& attempt, Route route) const override;
    Score score_of(const Attempt& attempt, const Route& route) const override;

    std::vector<Column> columns_of(const Route& route, Letters protein, Letters target) const;
    void add_gap(Letters bases, Column column, std::vector<Column>& columns) const;
    Score stop_bonus(const Attempt& attempt, const Route& route) const;
    size_t codons_to(Letter wanted, Letters target, size_t place, ptrdiff_t direction) const;

    const CodonModel& codons_;
    CodonBoxAligner boxes_;
};

}  // namespace aligncli::splicing
