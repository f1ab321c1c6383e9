// Places DNA on a reference: seed, chain, fill, and lay out. docs/methods/compare.md has the
// method.
#pragma once

#include "core/monitor.hpp"
#include "mapping/reference.hpp"
#include "mapping/trimming.hpp"

namespace aligncli::mapping {

// A stretch of a record that follows the reference in order, across gaps of any length.
struct Piece {
    size_t target;
    bool is_minus;
    bool is_repeat;  // whether it fits about as well elsewhere
    Path path;       // on that strand of the whole record; it starts within a circle's first turn
};

struct Placement {
    Span good;                  // the part of the record that counts
    std::vector<Piece> pieces;  // in the record's order
    bool is_multimer = false;   // whether it is a read that goes round its target again
};

struct Placements {
    std::vector<Placement> all;
};

class Mapper {
  public:
    // `complements` holds the complement of each letter of the scoring.
    Mapper(const Sequences& targets, const std::vector<bool>& circles, const Scoring& scoring,
           Letters complements);

    // `qualities` are those of all the records in a row, or none.
    Placements place(const Sequences& records, Letters qualities, Trimming trimming,
                     Monitor& monitor) const;

    // Throws unless the placements lie within their records and the reference.
    void require_fit(const Sequences& records, Letters qualities,
                     const Placements& placements) const;
    void reverse_complement(Letters letters, std::vector<Letter>& flipped) const;

    const Reference& reference() const { return reference_; }
    const Scoring& scoring() const { return scoring_; }
    Letters complements() const { return complements_; }

  private:
    void require_usable(const Sequences& records, Letters qualities) const;

    Reference reference_;
    Scoring scoring_;
    std::vector<Letter> complements_;
};

}  // namespace aligncli::mapping
