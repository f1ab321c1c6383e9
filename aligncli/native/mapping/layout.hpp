// Chooses among a query's pieces, so that each of its bases is aligned once. They correspond to the
// primary and supplementary alignments of SAM.
#pragma once

#include <map>

#include "mapping/filling.hpp"
#include "mapping/reference.hpp"

namespace aligncli::mapping {

// The bases of a reference that some pieces cover.
class Coverage {
  public:
    explicit Coverage(const Reference& reference) : reference_(reference) {}

    void add(const DraftPiece& piece);
    // How many of a target's columns from `first` to `last` are covered.
    size_t within(size_t target, size_t first, size_t last) const;
    size_t within(const DraftPiece& piece) const {
        return within(piece.sequences.target_number, piece.start().column, piece.end().column);
    }

  private:
    template <class Visit>
    void each_slice(size_t target, size_t first, size_t last, Visit visit) const;

    const Reference& reference_;
    std::map<size_t, size_t> starts_;  // of the covered intervals, keyed by their ends
};

// Chooses, filters, joins and extends the pieces of one query. Lists are in the query's order.
class Layout {
  public:
    Layout(const Reference& reference, Filler& filler) : reference_(reference), filler_(filler) {}

    std::vector<DraftPiece> arrange(std::vector<DraftPiece> pieces);

  private:
    using Drafts = std::vector<DraftPiece>;

    Drafts best_chain(Drafts pieces) const;
    Drafts without_copies(Drafts pieces) const;
    Drafts without_strays(Drafts pieces) const;
    Drafts joined(Drafts pieces);
    void extend(DraftPiece& piece, bool is_start, const Coverage& coverage);

    Score distant_cost(const DraftPiece& piece) const;
    Score junction_cost(const DraftPiece& earlier, const DraftPiece& later) const;
    std::optional<Score> shift_to_follow(const DraftPiece& first, const DraftPiece& second) const;
    bool are_collinear(const DraftPiece& earlier, const DraftPiece& later) const;
    bool try_to_join(DraftPiece& earlier, DraftPiece& later, const Coverage& coverage);

    const Reference& reference_;
    Filler& filler_;
};

}  // namespace aligncli::mapping
