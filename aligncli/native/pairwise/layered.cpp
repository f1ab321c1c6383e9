#include "pairwise/layered.hpp"

namespace aligncli {
namespace {

constexpr Score impossible = -4 * score_limit;

// How a path ends. Ties go to the earlier kind.
enum Layer : uint8_t { start, pair, down, right };

struct Choice {
    Score score = impossible;
    Layer layer = start;

    Choice or_else(Score other_score, Layer other) const {
        return other_score > score ? Choice{other_score, other} : *this;
    }
};

// The best way to end in a cell, and to go on from it by a gap, whose step is already paid.
struct Outlook {
    Choice best, going_down, going_right;
};

// The layers of an Outlook's three choices.
struct Trace {
    uint8_t best : 2, going_down : 2, going_right : 2;
};

BestEnd fill(Letters query, Letters target, const Scoring& scoring, Mode mode, Monitor& monitor,
             Trace* traces) {
    scoring.require_room_for(query.size() + target.size());
    const size_t rows = query.size(), columns = target.size();
    const Score open = scoring.open(), extend = scoring.extend();
    BestEnd end;
    std::vector<Outlook> outlooks(columns + 1);
    for (size_t row = 0; row <= rows; ++row) {
        Score diagonal = impossible;
        for (size_t column = 0; column <= columns; ++column) {
            const bool free_column = column == 0 && query_ends_are_free(mode);
            const bool free_row = row == 0 && target_ends_are_free(mode);
            const bool may_start =
                mode == Mode::local || free_column || free_row || row + column == 0;
            const Score by_down = row ? outlooks[column].going_down.score : impossible;
            const Score by_right = column ? outlooks[column - 1].going_right.score : impossible;
            Choice no_gap{may_start ? 0 : impossible, start};
            if (row && column) {
                no_gap = no_gap.or_else(diagonal + scoring.pair(query[row - 1], target[column - 1]),
                                        pair);
            }
            const Choice not_right = no_gap.or_else(by_down, down);
            const Choice best = not_right.or_else(by_right, right);
            // With linear costs each letter of a gap is a choice of its own.
            const Choice not_down = open == extend ? best : no_gap.or_else(by_right, right);
            diagonal = outlooks[column].best.score;
            const Outlook& here = outlooks[column] = {
                best,
                Choice{not_down.score - open, not_down.layer}.or_else(by_down - extend, down),
                Choice{not_right.score - open, not_right.layer}.or_else(by_right - extend, right),
            };
            if (traces)
                *traces++ = {here.best.layer, here.going_down.layer, here.going_right.layer};
            const bool may_end = mode == Mode::local || (row == rows && column == columns) ||
                                 (row == rows && target_ends_are_free(mode)) ||
                                 (column == columns && query_ends_are_free(mode));
            if (may_end) end.offer(here.best.score, {row, column});
        }
        monitor.advance(row ? columns : 0);
    }
    return end;
}

}  // namespace

Score layered_score(Letters query, Letters target, const Scoring& scoring, Mode mode,
                    Monitor& monitor) {
    return fill(query, target, scoring, mode, monitor, nullptr).score;
}

Alignment layered_alignment(Letters query, Letters target, const Scoring& scoring, Mode mode,
                            Monitor& monitor) {
    const size_t width = target.size() + 1;
    std::vector<Trace> traces((query.size() + 1) * width);
    const BestEnd end = fill(query, target, scoring, mode, monitor, traces.data());
    Trail trail(end.cell);
    const auto trace = [&] { return traces[trail.cell().row * width + trail.cell().column]; };
    for (uint8_t layer = trace().best; layer != start;) {
        if (layer == pair) {
            const Cell cell = trail.cell();
            trail.step_back(pair_step(query[cell.row - 1], target[cell.column - 1]));
            layer = trace().best;
        } else if (layer == down) {
            trail.step_back(Step::down);
            layer = trace().going_down;
        } else {
            trail.step_back(Step::right);
            layer = trace().going_right;
        }
    }
    return {end.score, trail.path()};
}

}  // namespace aligncli
