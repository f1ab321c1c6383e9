// Optimal alignment of one pair at a time, at any length, for gaps with open >= extend.
#pragma once

#include <memory>
#include <optional>

#include "core/monitor.hpp"
#include "pairwise/mode.hpp"

namespace aligncli {

// How the table is cut up and how much of it is kept. These change speed and memory, never a
// result.
struct TileLimits {
    size_t column_bytes = 4096;          // a few columns should fit the first-level cache
    size_t tile_bytes = 1 << 20;         // a tile's cells near the path should fit the second
    size_t checkpoint_bytes = 48 << 20;  // for each level of the traceback
    size_t anchor_spacing = 256;         // zero fills every tile of a long pair
    size_t threads = 1;                  // that share the blocks of one long pair
    bool uses_lanes = true;              // if not, tiles take every pair of a batch
};

constexpr Score no_bound = -2 * score_limit;

// With 2 for a match, 1 for a mismatch and free gaps, a global alignment scores the letters of both
// sequences less its edits.
inline bool counts_edits(const Scoring& scoring, Mode mode) {
    return mode == Mode::global && scoring.is_match_mismatch() && scoring.best_pair() == 2 &&
           scoring.worst_pair() == 1 && scoring.open() == 0 && scoring.extend() == 0;
}

// A request for up to `count` alignments that score `least` or more, after the `known` ones.
struct MoreAlignments {
    size_t count;
    Score least;
    std::vector<Path> known;
};

// Aligns one pair after another under one scoring, which must outlive it.
class TiledAligner {
  public:
    TiledAligner(const Scoring& scoring, Mode mode, Monitor& monitor, TileLimits limits = {});
    ~TiledAligner();

    // The best score with its end, or its path. A pair that scores below `threshold` may get any
    // lower score, and no path.
    BestEnd best_end(Letters query, Letters target, Score threshold = no_bound);
    Alignment align(Letters query, Letters target, Score threshold = no_bound);

    // More local alignments that share no letter pair, best first. A table that would take more
    // than `memory` ends it with std::bad_alloc.
    std::vector<Alignment> waterman_eggert(Letters query, Letters target,
                                           const MoreAlignments& wanted, size_t memory);

  private:
    struct Workspace;
    std::unique_ptr<Workspace> workspace_;
};

constexpr Score highest_weak_score = 254;

// The end of the best local alignment of two long sequences that share little, in 8-bit lanes.
// Gives nothing if the scoring does not suit bytes, or as soon as a score outgrows them.
std::optional<BestEnd> weak_local_end(Letters query, Letters target, const Scoring& scoring,
                                      size_t column_bytes, Monitor& monitor, size_t threads);

}  // namespace aligncli
