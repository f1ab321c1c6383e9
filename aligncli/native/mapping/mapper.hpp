// Maps DNA to a reference: seed, chain, align, and choose. See docs/methods/compare.md.
#pragma once

#include "core/monitor.hpp"
#include "mapping/reference.hpp"
#include "mapping/trimming.hpp"

namespace aligncli::mapping {

// One local alignment of a record with the reference. It may hold indels of any length.
struct Piece {
    size_t target;
    bool is_minus;
    bool is_repeat;  // whether it aligns about as well elsewhere, like a MAPQ of 0
    Path path;       // on that strand of the whole record; it starts within a circle's first turn
};

struct Placement {
    Span good;                  // what is left of the record after trimming
    std::vector<Piece> pieces;  // in the record's order
    bool is_multimer = false;   // whether it is a concatemer, a read with its target more than once
};

struct Placements {
    std::vector<Placement> all;
};

class Mapper {
  public:
    // `complements` holds the complement of each letter of the scoring.
    Mapper(const Sequences& targets, const std::vector<bool>& circles, const Scoring& scoring,
           Letters complements);

    // `qualities` are those of all the records, concatenated, or empty.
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
