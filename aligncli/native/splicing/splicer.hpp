// Aligns a cDNA or a protein with genomic DNA, with introns as steps of their own.
#pragma once

#include "splicing/box.hpp"
#include "splicing/chance_exons.hpp"
#include "splicing/exon_chain.hpp"

namespace aligncli::splicing {

// A pair with one of its two on some strand.
struct Strand {
    Letters query, target;
    std::vector<bool>
        are_minus;  // the strands of this target that may be the transcript's, in order
};

struct Gene {
    Score score;
    // The score without the cost of introns that have the usual sites. Copies are compared by it,
    // as one that has lost its introns would otherwise beat the gene.
    Score merit;
    Route route;
    size_t strand;  // its number among those given
    bool is_minus;  // whether the transcript reads along the minus strand of that one's target
};

// Fills the boxes around each chain of anchors, and takes the best. The scoring and the model must
// outlive it. What differs between a cDNA and a protein is left to a subclass.
class Splicer {
  public:
    // With `is_exhaustive`, it fills the whole table and keeps every exon, so the result is
    // optimal.
    Splicer(const Shape& shape, const Scoring& scoring, const SpliceModel& model, Mode mode,
            bool is_exhaustive, Monitor& monitor);
    virtual ~Splicer() = default;

    // Of equal results, it takes the first strand's.
    Gene align(const std::vector<Strand>& strands);

  protected:
    // One try at a pair.
    struct Attempt {
        Letters query, target;
        Bounds bounds;  // the rows that are aligned, and the columns that no other copy has
        const IntronCosts& costs;
    };

    virtual std::pair<size_t, size_t> rows_to_align(Letters query) const = 0;
    virtual std::vector<Locus> loci_in(Letters query, Letters target, Anchor& best) const = 0;
    virtual Route fill(const Attempt& attempt, const Box& box) = 0;
    virtual std::vector<Exon> exons_of(const Attempt& attempt, const Route& route) const = 0;
    virtual Route finished(const Attempt& attempt, Route route) const = 0;
    // Without the costs of its introns.
    virtual Score score_of(const Attempt& attempt, const Route& route) const = 0;

    const Scoring& scoring_;
    const SpliceModel& model_;
    const bool is_exhaustive_;
    Monitor& monitor_;

  private:
    struct Plan;

    void add_plans(const Strand& strand, size_t number, std::vector<Plan>& plans) const;
    Gene best_of(const Plan& plan, const Strand& strand);
    std::vector<Box> boxes_around(const std::vector<Anchor>& anchors, Bounds bounds, size_t column,
                                  size_t length) const;
    Mode mode_at(bool is_end_of_target) const;
    std::optional<Route> plain_intron(const Attempt& attempt, const Box& box);
    Route follow(const Attempt& attempt, const std::vector<Box>& boxes);
    Route bridge(const Attempt& attempt, Cell from, Cell to);
    Route without_chance_exons(const Attempt& attempt, const Route& route);

    const Shape& shape_;
    Mode mode_;
};

}  // namespace aligncli::splicing
