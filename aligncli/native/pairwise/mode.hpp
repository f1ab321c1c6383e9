// Where an alignment may start and end.
#pragma once

#include "core/path.hpp"

namespace aligncli {

// Free ends make an alignment semi-global or, on both sequences, an overlap alignment.
enum class Mode { global, free_query_ends, free_target_ends, free_both_ends, local };

inline bool query_ends_are_free(Mode mode) {
    return mode != Mode::global && mode != Mode::free_target_ends;
}

inline bool target_ends_are_free(Mode mode) {
    return mode != Mode::global && mode != Mode::free_query_ends;
}

// The best end seen so far. Of equal ones, the earliest in the target wins, then in the query.
struct BestEnd {
    Score score = -2 * score_limit;
    Cell cell;

    void offer(Score other_score, Cell other) {
        const bool earlier =
            other.column != cell.column ? other.column < cell.column : other.row < cell.row;
        if (other_score > score || (other_score == score && earlier)) *this = {other_score, other};
    }
};

// The best of the ends that lie in row 0 or column 0, which no kernel fills.
inline BestEnd best_border_end(size_t rows, size_t columns, const Scoring& scoring, Mode mode) {
    BestEnd best;
    if (mode == Mode::local) best.offer(0, {0, 0});
    if (target_ends_are_free(mode) || columns == 0) {
        best.offer(query_ends_are_free(mode) ? 0 : -scoring.gap(rows), {rows, 0});
    }
    if (query_ends_are_free(mode) || rows == 0) {
        best.offer(target_ends_are_free(mode) ? 0 : -scoring.gap(columns), {0, columns});
    }
    return best;
}

}  // namespace aligncli
