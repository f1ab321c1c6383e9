// Gapped X-drop extension: Gotoh's recurrence, on the cells that stay close to the best score.
#pragma once

#include <optional>

#include "core/cigar.hpp"
#include "core/monitor.hpp"
#include "similarity/taken_cells.hpp"
#include "similarity/words.hpp"

namespace aligncli::similarity {

// The X-drop of gapped extension. An extension may fall as far below its best score as it has
// gained, within these bounds. So chance seeds are given up early, and real alignments cross poor
// stretches.
struct XDropRange {
    Score least, most;
};

struct ScoredRoute {
    Score score;
    Route route;
};

// The letters beyond a pair, in one direction.
struct Side {
    Letters query, target;
    Cell origin;
    ptrdiff_t direction;
    Cell room;  // how many letters there are

    Side(Letters whole_query, Letters whole_target, Cell pair, ptrdiff_t towards, Bounds bounds)
        : query(whole_query),
          target(whole_target),
          origin(pair),
          direction(towards),
          room(towards > 0 ? Bounds{pair.along(1), bounds.end}.size()
                           : Bounds{bounds.start, pair}.size()) {}

    // The pair that is some letters away from the origin.
    Cell pair_at(Cell letters) const {
        return {origin.row + direction * letters.row, origin.column + direction * letters.column};
    }

    void move_by(Cell letters) {
        origin = pair_at(letters);
        room = {room.row - letters.row, room.column - letters.column};
    }
};

// Grows gapped alignments from anchors, and keeps its memory between them.
class Extender {
  public:
    Extender(const Scoring& scoring, XDropRange x_drops, Monitor& monitor);

    // Throws unless seeds can be extended under these scores.
    static void require_usable(const Scoring& scoring, XDropRange x_drops);

    // An alignment through the letter pair at `anchor` that uses no taken pair, and takes its own.
    // It lies within `bounds`. The X-drop grows with the score, and `prior_score` counts towards
    // that from the start. With `may_skip`, stretches of the diagonal where nearly all letters are
    // equal are extended without gaps, and their cells are not filled.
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
        std::vector<Lane> above, current;  // the best, each one place to the right of its column
        std::vector<Lane> gap_down;
    };
    // Something for each column, as far as it has been needed.
    template <class Lane>
    struct Known {
        std::vector<Lane> values;
        size_t end = 0;
    };
    // Where a row's trace is stored.
    struct TraceRow {
        size_t first_column, offset;
    };
    // The best part of an extension, up to where it ended or was cut short to go on from there.
    struct Segment {
        Score score = 0;
        Cell end;
        bool is_cut_short = false;
    };

    Route with_gaps_left(Letters query, Letters target, const Route& route,
                         const TakenCells& taken) const;
    ScoredRoute extend(Side side, Score prior_score, bool may_skip, const TakenCells& taken);
    Segment skip_ahead(const Side& side, const TakenCells& taken) const;
    template <class Lane>
    std::optional<Segment> fill(Rows<Lane>& rows, const Side& side, Score prior_score, Score goal,
                                const TakenCells& taken);
    template <class Lane>
    void make_room(Rows<Lane>& rows, LiveColumns band, size_t last_column);
    auto pair_scores(const Rows<int16_t>& rows, const Side& side, Letter letter, LiveColumns band);
    auto pair_scores(const Rows<int32_t>& rows, const Side& side, Letter letter, LiveColumns band);
    template <class Lane, class PairScores>
    Lane fill_row(Rows<Lane>& rows, PairScores pair_scores, LiveColumns& band, Lane threshold,
                  size_t last_column);
    std::vector<CigarRun> trace(Cell end) const;

    const Scoring& scoring_;
    XDropRange x_drops_;
    Monitor& monitor_;
    // 16-bit lanes serve if the scores fit bytes, until an extension outgrows them.
    std::optional<ByteScores> byte_scores_;
    Rows<int16_t> narrow_;
    Known<int16_t> letters_;  // of the target
    Rows<int32_t> wide_;
    std::vector<Known<int32_t>> profiles_;  // the target's scores with each query letter
    std::vector<uint8_t> trace_;
    size_t traced_ = 0;
    std::vector<TraceRow> trace_rows_;
};

}  // namespace aligncli::similarity
