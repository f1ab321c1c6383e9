// Ungapped X-drop extension, which grows a seed into an anchor.
#pragma once

#include "core/path.hpp"

namespace aligncli {

// An alignment without gaps: an exact match, or what BLAST calls an ungapped HSP.
struct Anchor {
    Cell start;
    size_t length;
    Score score = 0;

    Cell end() const { return start.along(length); }
    Score diagonal() const { return start.diagonal(); }
    // The letters between it and a later anchor, in the sequence that has fewer.
    Score distance_to(const Anchor& later) const {
        return std::min(Score(later.start.row) - Score(end().row),
                        Score(later.start.column) - Score(end().column));
    }
    size_t overlap_with(const Anchor& later) const {
        return std::max<Score>(-distance_to(later), 0);
    }
    // The length of the gap that leads to another anchor's diagonal.
    Score gap_to(const Anchor& other) const { return std::abs(other.diagonal() - diagonal()); }
};

// Extends a seed by at most `left` and `right` letters. Each side ends at its best score, once it
// has fallen more than `x_drop` below that. `score_of` scores a query and a target letter.
template <class ScoreOf>
inline Anchor extend_ungapped(Letters query, Letters target, Anchor seed, Score x_drop,
                              ScoreOf score_of, size_t left = SIZE_MAX, size_t right = SIZE_MAX) {
    const Letter* const row = query.begin() + seed.start.row;
    const Letter* const column = target.begin() + seed.start.column;
    Score best = seed.score;
    const auto extend = [&](ptrdiff_t offset, ptrdiff_t direction, size_t limit) {
        size_t taken = 0;
        Score score = best;
        for (size_t count = 1; count <= limit && score + x_drop >= best; ++count) {
            score += score_of(row[offset], column[offset]);
            taken = score > best ? count : taken;
            best = std::max(best, score);
            offset += direction;
        }
        return taken;
    };
    const Cell end = seed.end();
    left = extend(-1, -1, std::min({left, seed.start.row, seed.start.column}));
    right = extend(ptrdiff_t(seed.length), 1,
                   std::min({right, query.size() - end.row, target.size() - end.column}));
    return {seed.start.back(left), left + seed.length + right, best};
}

}  // namespace aligncli
