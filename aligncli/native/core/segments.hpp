// The runs of differences in an alignment that lie too close together for homologous letters.
#pragma once

#include <cstdint>
#include <vector>

namespace aligncli {

// The first and the last of some neighbouring items.
struct Segment {
    size_t first, last;
    int64_t score;
};

// The high-scoring segments of `count` items, from left to right. Each item adds `score(index)`,
// and the step to it from the one before costs `cost(index)`. No segment has a dip deeper than
// `deepest_dip`.
template <class ScoreOf, class CostOf>
std::vector<Segment> high_scoring_segments(size_t count, ScoreOf score_of, CostOf cost_of,
                                           int64_t least_score, int64_t deepest_dip) {
    std::vector<Segment> found;
    for (size_t first = 0; first < count;) {
        Segment best{first, first, score_of(first)};
        int64_t score = best.score;
        for (size_t next = first + 1; next < count; ++next) {
            score -= cost_of(next);
            if (score <= 0 || score < best.score - deepest_dip) break;
            score += score_of(next);
            if (score > best.score) best = {first, next, score};
        }
        if (best.score >= least_score) found.push_back(best);
        first = best.last + 1;
    }
    return found;
}

}  // namespace aligncli
