#include "similarity/extension.hpp"

namespace aligncli {
namespace {

constexpr Score dead = -2 * score_limit;
// A longer extension goes on from its best cell, which bounds the memory of the trace.
constexpr size_t cells_per_leg = 1 << 24;

// How a cell got its best score, and whether the gaps that leave it were open before it.
enum Trace : uint8_t { by_down = 1, by_right = 2, down_goes_on = 4, right_goes_on = 8 };

}  // namespace

Alignment Extender::align(Letters query, Letters target, Cell anchor, Score credit,
                          TakenCells& taken) {
    steps_.clear();
    Score score = scoring_.pair(query[anchor.row], target[anchor.column]);
    score += extend({query, target, anchor, 1}, credit, taken, steps_);
    Cell end{anchor.row + 1, anchor.column + 1};
    for (Step step : steps_) {
        end = {end.row + (step != Step::right), end.column + (step != Step::down)};
    }
    std::reverse(steps_.begin(), steps_.end());
    steps_.push_back(Step::match);
    score +=
        extend({query, target, anchor, -1}, std::max(credit, score - drops_.least), taken, steps_);

    Trail trail(end);
    size_t pairs = 0;
    for (Step step : steps_) {
        const Cell cell = trail.cell();
        if (step == Step::match) {
            trail.step_back(pair_step(query[cell.row - 1], target[cell.column - 1]));
            ++pairs;
        } else {
            taken.take(cell, pairs);
            trail.step_back(step);
            pairs = 0;
        }
    }
    taken.take(trail.cell(), pairs);
    return {score, trail.path()};
}

// Adds the steps from the origin outwards. Every pair is listed as a match.
Score Extender::extend(Side side, Score credit, const TakenCells& taken, std::vector<Step>& steps) {
    for (Score score = 0;;) {
        const Leg leg = fill(side, credit + score, taken);
        trace(leg.end, steps);
        score += leg.score;
        if (!leg.is_cut_short || leg.score == 0) return score;
        side.origin.row += side.direction * leg.end.row;
        side.origin.column += side.direction * leg.end.column;
    }
}

Extender::Leg Extender::fill(const Side& side, Score credit, const TakenCells& taken) {
    const auto [query, target, origin, direction] = side;
    const size_t rows = direction > 0 ? query.size() - 1 - origin.row : origin.row;
    const size_t last_column = direction > 0 ? target.size() - 1 - origin.column : origin.column;
    const Letter* const letters = target.begin() + origin.column;
    const Score open = scoring_.open(), extend = scoring_.extend();
    Leg leg;
    trace_rows_.clear();
    size_t used = 0, first = 0, end = 0;  // the live columns of the row above
    for (size_t row = 0; row <= rows; ++row) {
        const Score drop = std::clamp(credit + leg.score, drops_.least, drops_.most);
        const Score floor = leg.score - drop;
        const size_t stop = std::min(end, last_column) + 1;
        const size_t room = std::min(last_column + 1, stop + size_t(drop / extend) + 1);
        if (columns_.size() < room) columns_.resize(2 * room);
        if (trace_.size() < used + room - first) trace_.resize(2 * (used + room - first));
        Column* const columns = columns_.data();
        uint8_t* cell = trace_.data() + used;
        trace_rows_.push_back({first, used});

        const size_t query_place = origin.row + direction * row;
        const Score* const pair_scores = scoring_.row(query[query_place]);
        if (end < stop) columns[end].gap_down = dead;
        columns[first].pair = row == 0 ? 0 : dead;
        for (size_t column = first + 1; column < stop; ++column) {
            columns[column].pair =
                columns[column - 1].best + pair_scores[letters[direction * ptrdiff_t(column)]];
        }
        const ptrdiff_t near = ptrdiff_t(origin.column + side.direction * first);
        const ptrdiff_t far = ptrdiff_t(origin.column + side.direction * (stop - 1));
        taken.each_in(query_place, std::min(near, far), std::max(near, far), [&](ptrdiff_t place) {
            if (row > 0) columns[first + std::abs(place - near)].pair = dead;
        });

        Score gap_right = dead, peak = dead;
        size_t column = first;
        for (; column < stop; ++column) {
            const Score pair = columns[column].pair, gap_down = columns[column].gap_down;
            const Score upper = std::max(pair, gap_down), best = std::max(upper, gap_right);
            // A gap that opens after a gap of its own kind never beats extending that one.
            const Score opened = upper - open, right = gap_right - extend, down = gap_down - extend;
            *cell++ =
                uint8_t((gap_down > pair) * by_down + (gap_right > upper) * by_right +
                        (down >= best - open) * down_goes_on + (right >= opened) * right_goes_on);
            columns[column].best = best;
            columns[column].gap_down = std::max(down, best - open);
            gap_right = std::max(right, opened);
            peak = std::max(peak, pair);
        }
        for (; column < room && gap_right >= floor; ++column, gap_right -= extend) {
            columns[column] = {gap_right, gap_right - open, dead};
            *cell++ = by_right | right_goes_on;
        }
        used += column - first;
        if (peak > leg.score) {
            leg = {peak, {row, first}, false};
            while (columns[leg.end.column].pair != peak) ++leg.end.column;
        }
        for (end = column; end > first && columns[end - 1].best < floor;) --end;
        while (first < end && columns[first].best < floor) ++first;
        leg.is_cut_short = first < end && used > cells_per_leg;
        if (first == end || leg.is_cut_short) break;
    }
    monitor_.advance(0);
    return leg;
}

void Extender::trace(Cell cell, std::vector<Step>& steps) const {
    const size_t known = steps.size();
    Step step = Step::match;
    while (cell.row + cell.column > 0) {
        const TraceRow row = trace_rows_[cell.row];
        const uint8_t how = trace_[row.offset + cell.column - row.first_column];
        const bool goes_on = (step == Step::down && how & down_goes_on) ||
                             (step == Step::right && how & right_goes_on);
        if (!goes_on)
            step = how & by_right ? Step::right : how & by_down ? Step::down : Step::match;
        steps.push_back(step);
        cell = {cell.row - (step != Step::right), cell.column - (step != Step::down)};
    }
    std::reverse(steps.begin() + known, steps.end());
}

}  // namespace aligncli
