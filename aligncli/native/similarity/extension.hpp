// Gapped X-drop extension: Gotoh's recurrence, on the cells that stay close to the best score.
#pragma once

#include <optional>

#include "core/cigar.hpp"
#include "core/monitor.hpp"
#include "similarity/taken_cells.hpp"
#include "similarity/words.hpp"

namespace aligncli::similarity {

// The X-drop of a gapped extension equals its score so far, clamped to this range. So chance seeds
// are given up early, and real alignments cross poor regions.
struct XDropRange {
    Score least, most;
};

struct ScoredRoute {
    Score score;
    Route route;
};

// What lies to the left or the right of an aligned pair of letters, as one extension sees it.
struct Side {
    Letters query, target;
    Cell origin;
    ptrdiff_t direction;
    Cell remaining;  // letters of the query and of the target on this side

    Side(Letters whole_query, Letters whole_target, Cell pair, ptrdiff_t towards, Bounds bounds)
        : query(whole_query),
          target(whole_target),
          origin(pair),
          direction(towards),
          remaining(towards > 0 ? Bounds{pair.along(1), bounds.end}.size()
                                : Bounds{bounds.start, pair}.size()) {}

    // The pair that is some letters away from the origin.
    Cell pair_at(Cell letters) const {
        return {origin.row + direction * letters.row, origin.column + direction * letters.column};
    }

    void move_by(Cell letters) {
        origin = pair_at(letters);
        remaining = {remaining.row - letters.row, remaining.column - letters.column};
    }
};

// Grows gapped alignments from anchors, and keeps its memory between them.
class Extender {
  public:
    Extender(const Scoring& scoring, XDropRange x_drops, Monitor& monitor);

    // Throws unless seeds can be extended under these scores.
    static void require_usable(const Scoring& scoring, XDropRange x_drops);

    // Extends both ways from the letter pair at `anchor`, within `bounds`. The alignment avoids the
    // pairs in `taken`, and adds its own. `prior_score` raises the X-drop as if it had been scored
    // already. With `may_skip`, nearly identical regions are crossed without gaps, and so without
    // DP.
    ScoredRoute align(Letters query, Letters target, Cell anchor, Bounds bounds, Score prior_score,
                      bool may_skip, TakenCells& taken);

  private:
    // The columns of a row that are within the X-drop.
    struct LiveColumns {
        size_t first, end;
    };
    // The scores of the latest rows.
    template <class Lane>
    struct Rows {
        std::vector<Lane> above, current;  // H, offset by one so that a load gives the diagonal
        std::vector<Lane> gap_down;
    };
    // A value for each target column, computed on demand up to `end`.
    template <class Lane>
    struct Known {
        std::vector<Lane> values;
        size_t end = 0;
    };
    // Where a row's trace is stored.
    struct TraceRow {
        size_t first_column, offset;
    };
    // The best score of an extension and its cell. One that is cut short restarts from there.
    struct BestCell {
        Score score = 0;
        Cell end;
        bool is_cut_short = false;
    };

    Route with_gaps_left(Letters query, Letters target, const Route& route,
                         const TakenCells& taken) const;
    ScoredRoute extend(Side side, Score prior_score, bool may_skip, const TakenCells& taken);
    BestCell skip_ahead(const Side& side, const TakenCells& taken) const;
    template <class Lane>
    std::optional<BestCell> fill(Rows<Lane>& rows, const Side& side, Score prior_score, Score goal,
                                 const TakenCells& taken);
    template <class Lane>
    void reserve(Rows<Lane>& rows, LiveColumns band, size_t last_column);
    auto pair_scores(const Rows<int16_t>& rows, const Side& side, Letter letter, LiveColumns band);
    auto pair_scores(const Rows<int32_t>& rows, const Side& side, Letter letter, LiveColumns band);
    template <class Lane, class PairScores>
    Lane fill_row(Rows<Lane>& rows, PairScores pair_scores, LiveColumns& band, Lane threshold,
                  size_t last_column);
    std::vector<CigarRun> trace(Cell end) const;

    const Scoring& scoring_;
    XDropRange x_drops_;
    Monitor& monitor_;
    // Set if the scores fit bytes. Then 16-bit lanes are tried first, and 32-bit ones on overflow.
    std::optional<ByteScores> byte_scores_;
    Rows<int16_t> narrow_;
    Known<int16_t> letters_;  // of the target
    Rows<int32_t> wide_;
    std::vector<Known<int32_t>> profiles_;  // a target profile for each query letter
    std::vector<uint8_t> trace_;
    size_t traced_ = 0;
    std::vector<TraceRow> trace_rows_;
};

}  // namespace aligncli::similarity
