// Base-level alignment: fills the gaps between anchors, and extends beyond the outermost ones.
#pragma once

#include <optional>

#include "mapping/chaining.hpp"
#include "mapping/draft_piece.hpp"
#include "pairwise/tiled.hpp"
#include "similarity/extension.hpp"

namespace aligncli::mapping {

// A score that is significant in a DP table of `cells`: the best by chance, plus `surplus` matches.
Score significant_score(const Scoring& scoring, double cells, double surplus);

// Keeps the kernels' memory from one call to the next.
class Filler {
  public:
    Filler(const Scoring& scoring, Monitor& monitor);

    // The local alignments along a chain.
    std::vector<DraftPiece> align(const SequencePair& sequences, const Chain& chain);
    // Appends `next`, and aligns the bases between the two. They must not overlap.
    void join(DraftPiece& piece, const DraftPiece& next);
    // Smith-Waterman within `bounds`, for what the seeds missed. Only a significant result counts.
    std::optional<DraftPiece> rescue(const SequencePair& sequences, Bounds bounds);
    // Extends a piece to the query's ends where only a few bases would be clipped, and they fit.
    void complete(DraftPiece& piece, bool at_start, bool at_end);

  private:
    Route extension(const SequencePair& sequences, Cell anchor, Bounds bounds);
    void fill_to(DraftPiece& piece, Cell end);
    std::optional<DraftPiece> passable(const SequencePair& sequences, Bounds bounds);
    void bridge_to(DraftPiece& piece, Cell end);
    std::optional<DraftPiece> tail(const SequencePair& sequences, Cell edge, bool is_start);

    const Scoring& scoring_;
    TiledAligner global_, local_;
    similarity::Extender extender_;
};

}  // namespace aligncli::mapping
