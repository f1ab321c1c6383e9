// The alignment of a whole pattern that ends with the last letter of a window.
#pragma once

#include <utility>

#include "core/monitor.hpp"
#include "core/path.hpp"
#include "occurrences/matching.hpp"

namespace aligncli {

// The furthest that some number of edits reach on a diagonal, going back from the end. Taking every
// match on the way puts gaps leftmost.
struct Reach {
    int32_t letters = -1;  // of the pattern
    int32_t gaps = 0;
    Step edit = Step::match;  // the last one taken
};

// The diagonal counts the text's letters that are used, less the pattern's.
inline int64_t diagonal_before(Step edit, int64_t diagonal) {
    return diagonal + (edit == Step::down) - (edit == Step::right);
}

// A path of matches and mismatches only.
inline Path trace_without_gaps(Letters pattern, Letters window, const Matching& matching) {
    Trail trail({pattern.size(), window.size()});
    size_t matches = 0;
    for (size_t back = 1; back <= pattern.size(); ++back) {
        if (matching.matches(*(pattern.end() - back), *(window.end() - back))) {
            ++matches;
        } else {
            trail.step_back(Step::match, std::exchange(matches, 0));
            trail.step_back(Step::mismatch);
        }
    }
    trail.step_back(Step::match, matches);
    return trail.path();
}

// A path of `distance` edits, which must be the least that any such alignment has.
inline Path trace_with_gaps(Letters pattern, Letters window, size_t distance,
                            const Matching& matching, Monitor& monitor) {
    const auto rows = int64_t(pattern.size()), columns = int64_t(window.size());
    const auto most = int64_t(distance);
    std::vector<Reach> reaches((distance + 1) * (distance + 1));
    const auto at = [&](int64_t edits, int64_t diagonal) -> Reach& {
        return reaches[edits * edits + edits + diagonal];
    };
    for (int64_t edits = 0; edits <= most; ++edits) {
        for (int64_t diagonal = -edits; diagonal <= edits; ++diagonal) {
            Reach best{edits ? -1 : 0};
            for (Step edit : {Step::down, Step::right, Step::mismatch}) {
                const int64_t source = diagonal_before(edit, diagonal);
                if (std::abs(source) >= edits || at(edits - 1, source).letters < 0) continue;
                const Reach& from = at(edits - 1, source);
                const Reach next{from.letters + (edit != Step::right),
                                 from.gaps + (edit != Step::mismatch), edit};
                if (next.letters > rows || next.letters + diagonal > columns) continue;
                if (std::tie(next.letters, best.gaps) > std::tie(best.letters, next.gaps))
                    best = next;
            }
            if (best.letters < 0) continue;
            const int64_t last = std::min(rows, columns - diagonal);
            while (best.letters < last &&
                   matching.matches(pattern[rows - 1 - best.letters],
                                    window[columns - 1 - best.letters - diagonal])) {
                ++best.letters;
            }
            at(edits, diagonal) = best;
        }
        if (edits % 64 == 63) monitor.advance(0);
    }

    std::vector<int64_t> diagonals(distance + 1);
    int32_t fewest_gaps = INT32_MAX;
    for (int64_t diagonal = -most; diagonal <= most; ++diagonal) {
        if (at(most, diagonal).letters == rows && at(most, diagonal).gaps < fewest_gaps) {
            fewest_gaps = at(most, diagonal).gaps;
            diagonals[most] = diagonal;
        }
    }
    if (fewest_gaps == INT32_MAX) throw std::logic_error("no alignment has this distance");
    for (int64_t edits = most; edits > 0; --edits) {
        diagonals[edits - 1] = diagonal_before(at(edits, diagonals[edits]).edit, diagonals[edits]);
    }
    Trail trail({pattern.size(), window.size()});
    for (int64_t edits = 0; edits <= most; ++edits) {
        const Reach& reach = at(edits, diagonals[edits]);
        if (edits) trail.step_back(reach.edit);
        trail.step_back(Step::match, trail.cell().row - (rows - reach.letters));
    }
    return trail.path();
}

}  // namespace aligncli
