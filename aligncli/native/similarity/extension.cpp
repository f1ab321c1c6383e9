// Extends an alignment from its anchor in both directions, until the X-drop ends it.
#include "similarity/extension.hpp"

#include "simd/byte_lanes.hpp"
#include "simd/gotoh_row.hpp"

namespace aligncli::similarity {
namespace {

// Lanes hold scores plus this, so that 0 can stand for minus infinity.
template <class Lane>
constexpr Lane zero = sizeof(Lane) == 2 ? 1 << 13 : 1 << 29;
constexpr Score highest_narrow_score = 20000, largest_narrow_drop = 1000;
constexpr size_t letters_ahead = 32;  // target letters that are loaded at a time
// A longer extension restarts from its best cell, which bounds its traceback memory and its scores.
constexpr size_t cells_per_segment = 1 << 24;
constexpr Score highest_segment_score = 1 << 27;
constexpr Score largest_step = 1 << 22;

// N scores 0, so the X-drop never ends an extension in a run of N. It stops after this many rows
// without a better score, plus so many for each match that its score is worth.
constexpr Score least_idle_rows = 512, idle_rows_per_match = 32;

// `skip_ahead` extends without gaps until `cluster_size` of the last `cluster_width` pairs differ.
// Fewer mismatches cost less than the two gaps that would avoid them.
constexpr int cluster_size = 4, cluster_width = 12;
constexpr size_t ungapped_margin = 32;
// A best-scoring cell after this many identical pairs is taken to be on the best alignment.
constexpr size_t identical_run = 16;

// A bit for each byte of the lanes from `scores` on that reach `least`.
template <class Lane>
uint64_t reaching(const Lane* scores, Lane least) {
    return simd::lane_bits(simd::Bytes(simd::load(scores) >= least));
}

// The first column from `column` on that reaches `least`, or else `end`.
template <class Lane>
size_t first_reaching(const Lane* scores, size_t column, size_t end, Lane least) {
    for (; column < end; column += simd::lane_count<Lane>) {
        if (const uint64_t bits = reaching(scores + column, least)) {
            return std::min(column + __builtin_ctzll(bits) / sizeof(Lane), end);
        }
    }
    return end;
}

// The column after the last before `end` that reaches `least`. The one at `first` must.
template <class Lane>
size_t end_of_reaching(const Lane* scores, size_t first, size_t end, Lane least) {
    for (; end >= first + simd::lane_count<Lane>; end -= simd::lane_count<Lane>) {
        const size_t column = end - simd::lane_count<Lane>;
        if (const uint64_t bits = reaching(scores + column, least)) {
            return column + (64 - __builtin_clzll(bits)) / sizeof(Lane);
        }
    }
    const uint64_t within = (uint64_t{1} << (end - first) * sizeof(Lane)) - 1;
    return first + (64 - __builtin_clzll(reaching(scores + first, least) & within)) / sizeof(Lane);
}

template <class Lane, class Columns>
void block_taken_pairs(std::vector<Lane>& above, const Side& side, size_t place, Columns band,
                       const TakenCells& taken) {
    const auto near = ptrdiff_t(side.origin.column + side.direction * band.first);
    const auto far = ptrdiff_t(side.origin.column + side.direction * band.end);
    taken.each_in(place, std::min(near, far), std::max(near, far),
                  [&](ptrdiff_t column) { above[band.first + std::abs(column - near)] = 0; });
}

bool ends_identical_run(const Side& side, Cell end) {
    if (std::min(end.row, end.column) < identical_run) return false;
    for (size_t back = 0; back < identical_run; ++back) {
        const Cell cell = side.pair_at(end.back(back));
        if (side.query[cell.row] != side.target[cell.column]) return false;
    }
    return true;
}

}  // namespace

Extender::Extender(const Scoring& scoring, XDropRange x_drops, Monitor& monitor)
    : scoring_(scoring), x_drops_(x_drops), monitor_(monitor), profiles_(scoring.alphabet_size()) {
    require_usable(scoring, x_drops);
    const Score largest = std::max({scoring.best_pair(), -scoring.worst_pair(), scoring.open()});
    if (largest <= INT8_MAX && x_drops.most <= largest_narrow_drop &&
        scoring.alphabet_size() <= simd::lookup_size) {
        byte_scores_ = byte_scores(scoring);
    }
}

void Extender::require_usable(const Scoring& scoring, XDropRange x_drops) {
    if (scoring.extend() == 0 || scoring.extend() > scoring.open()) {
        throw std::invalid_argument("extending a gap must cost something, but not over opening");
    }
    if (x_drops.least < 0 || x_drops.least > x_drops.most) {
        throw std::invalid_argument("the X-drops are out of order");
    }
    if (scoring.best_pair() <= 0) throw std::invalid_argument("no pair has a positive score");
    if (std::max({scoring.best_pair(), -scoring.worst_pair(), scoring.open(), x_drops.most}) >
        largest_step) {
        throw std::overflow_error("the scores are too large to extend seeds with");
    }
}

ScoredRoute Extender::align(Letters query, Letters target, Cell anchor, Bounds bounds,
                            Score prior_score, bool may_skip, TakenCells& taken) {
    const ScoredRoute right =
        extend({query, target, anchor, 1, bounds}, prior_score, may_skip, taken);
    const Score score = scoring_.pair(query[anchor.row], target[anchor.column]) + right.score;
    auto [left_score, route] =
        extend({query, target, anchor, -1, bounds}, std::max(prior_score, score - x_drops_.least),
               may_skip, taken);
    route.start = Bounds{route.end(), anchor}.size();
    std::reverse(route.runs.begin(), route.runs.end());
    route.append(Step::match, 1);
    route.append(right.route.runs);
    route = with_gaps_left(query, target, route, taken);
    taken.take(route);
    return {score + left_score, std::move(route)};
}

// Extending leftwards puts a gap at the right end of a run, and no gap can cross the anchor. So
// each gap, first to last, moves to the leftmost place that gives the same score.
Route Extender::with_gaps_left(Letters query, Letters target, const Route& route,
                               const TakenCells& taken) const {
    const auto pair = [&](Cell cell) {
        return scoring_.pair(query[cell.row], target[cell.column]);
    };
    Route moved{route.start};
    Cell end = route.start;
    for (const auto [step, length] : route.runs) {
        const Cell start = std::exchange(end, end.after(step, length));
        size_t shift = 0;
        if (is_indel(step) && !moved.runs.empty() && moved.runs.back().step == Step::match) {
            Score gain = 0;
            for (size_t back = 1; back < moved.runs.back().length; ++back) {
                gain += pair(end.back(back)) - pair(start.back(back));
                if (gain < -x_drops_.least || taken.has_any_near(end.back(back), 0)) break;
                if (gain == 0) shift = back;
            }
            moved.runs.back().length -= shift;
        }
        moved.append(step, length);
        moved.append(Step::match, shift);
    }
    return moved;
}

// The route counts letters from the side's origin outwards.
ScoredRoute Extender::extend(Side side, Score prior_score, bool may_skip, const TakenCells& taken) {
    Route route;
    const Score goal = may_skip ? Score(ungapped_margin) * scoring_.best_pair() : score_limit;
    for (Score score = 0;;) {
        if (may_skip) {
            const BestCell straight = skip_ahead(side, taken);
            route.append(Step::match, straight.end.row);
            score += straight.score;
            side.move_by(straight.end);
        }
        std::optional<BestCell> filled;
        if (byte_scores_) filled = fill(narrow_, side, prior_score + score, goal, taken);
        const BestCell extension =
            filled ? *filled : *fill(wide_, side, prior_score + score, goal, taken);
        route.append(trace(extension.end));
        score += extension.score;
        if (!extension.is_cut_short || extension.score == 0) return {score, std::move(route)};
        side.move_by(extension.end);
    }
}

// Extends without gaps up to a cluster of mismatches, where gaps might do better, and then backs
// off by `ungapped_margin` so that the DP can place them.
Extender::BestCell Extender::skip_ahead(const Side& side, const TakenCells& taken) const {
    const size_t remaining = std::min(side.remaining.row, side.remaining.column);
    std::array<BestCell, ungapped_margin> earlier{};  // a ring buffer of recent values of `best`
    BestCell best;
    Score score = 0;
    size_t count = 1;
    for (uint32_t unequal = 0; count <= remaining; ++count) {
        const Cell cell = side.pair_at({count, count});
        const Letter one = side.query[cell.row], other = side.target[cell.column];
        score += scoring_.pair(one, other);
        unequal = (unequal << 1 | !scoring_.is_perfect(one, other)) & ((1 << cluster_width) - 1);
        if (__builtin_popcount(unequal) >= cluster_size || score + x_drops_.least < best.score ||
            taken.has_any_near(cell, 0)) {
            break;
        }
        if (score > best.score) best = {score, {count, count}};
        earlier[count % ungapped_margin] = best;
    }
    return earlier[count % ungapped_margin];
}

// Returns a function that gives a vector of scores: of this query letter against the target letters
// from some column on.
auto Extender::pair_scores(const Rows<int16_t>& rows, const Side& side, Letter letter,
                           LiveColumns band) {
    if (letters_.values.size() < rows.gap_down.size()) letters_.values.resize(rows.gap_down.size());
    const Letter* const letters = side.target.begin() + side.origin.column;
    if (band.end >= letters_.end) {
        const size_t end = std::min(band.end + letters_ahead, side.remaining.column) + 1;
        // Letters are in the high bytes, so that a shift gives their scores with the sign.
        for (size_t column = letters_.end; column < end; ++column) {
            letters_.values[column] = int16_t(letters[side.direction * ptrdiff_t(column)] << 8);
        }
        letters_.end = end;
    }
    return [scores = (*byte_scores_)[letter], known = letters_.values.data()](size_t column) {
        const auto found = simd::lookup(scores.data(), simd::Bytes(simd::load(known + column)));
        return simd::Vector<int16_t>(found) >> 8;
    };
}

auto Extender::pair_scores(const Rows<int32_t>& rows, const Side& side, Letter letter,
                           LiveColumns band) {
    Known<int32_t>& known = profiles_[letter];
    if (known.values.size() < rows.gap_down.size()) known.values.resize(rows.gap_down.size());
    const Score* const scores = scoring_.row(letter);
    const Letter* const letters = side.target.begin() + side.origin.column;
    const ptrdiff_t direction = side.direction;
    const size_t end = std::min(band.end, side.remaining.column) + 1;
    for (size_t column = std::max(known.end, band.first); column < end; ++column) {
        known.values[column] = int32_t(scores[letters[direction * ptrdiff_t(column)]]);
    }
    known.end = std::max(known.end, end);
    return [values = known.values.data()](size_t column) { return simd::load(values + column); };
}

// X-drop extension with gaps, row by row. Once the score reaches `goal`, it is cut short at the
// next run of identical pairs, where the faster ungapped extension can take over again. There is no
// result if the scores outgrow the lanes.
template <class Lane>
std::optional<Extender::BestCell> Extender::fill(Rows<Lane>& rows, const Side& side,
                                                 Score prior_score, Score goal,
                                                 const TakenCells& taken) {
    for (auto& profile : profiles_) profile.end = 0;
    letters_.end = 0;
    trace_rows_.clear();
    traced_ = 0;
    BestCell extension;
    LiveColumns band{0, 0};
    const auto longest_gap = size_t((x_drops_.most + scoring_.best_pair()) / scoring_.extend());
    for (size_t row = 0, cells = 0; row <= side.remaining.row; ++row) {
        const Score x_drop =
            std::clamp(prior_score + extension.score, x_drops_.least, x_drops_.most);
        const auto threshold = Lane(zero<Lane> + extension.score - x_drop);
        reserve(rows, band, std::min(side.remaining.column, band.end + longest_gap));
        const size_t place = side.origin.row + side.direction * row;
        const auto scores = pair_scores(rows, side, side.query[place], band);
        // Only the origin can be reached in row 0, and no pair leads to the band's first cell.
        rows.above[band.first] = row == 0 ? Lane(zero<Lane> - scores(0)[0]) : 0;
        if (row > 0 && !taken.empty()) block_taken_pairs(rows.above, side, place, band, taken);
        const Lane peak = fill_row(rows, scores, band, threshold, side.remaining.column);
        std::swap(rows.above, rows.current);

        const Lane* const best = rows.above.data() + 1;
        if (peak > zero<Lane> + extension.score) {
            extension = {peak - zero<Lane>,
                         {row, first_reaching(best, band.first, band.end, peak)}};
            if (sizeof(Lane) == 2 && extension.score > highest_narrow_score) return std::nullopt;
            extension.is_cut_short =
                extension.score >= goal && ends_identical_run(side, extension.end);
            if (extension.is_cut_short) break;
        }
        const Score overdue = Score(row - extension.end.row) - least_idle_rows;
        if (overdue > 0 &&
            overdue * scoring_.best_pair() > idle_rows_per_match * (prior_score + extension.score))
            break;
        band.first = first_reaching(best, band.first, band.end, threshold);
        if (band.first == band.end) break;
        band.end = end_of_reaching(best, band.first, band.end, threshold);
        cells += band.end - band.first;
        extension.is_cut_short =
            cells > cells_per_segment || extension.score > highest_segment_score;
        if (extension.is_cut_short) break;
    }
    monitor_.advance(0);
    return extension;
}

template <class Lane>
void Extender::reserve(Rows<Lane>& rows, LiveColumns band, size_t last_column) {
    const size_t columns = last_column + 2 * simd::lane_count<Lane> + letters_ahead + 2;
    if (rows.gap_down.size() < columns) {
        for (auto* cells : {&rows.above, &rows.current, &rows.gap_down}) cells->resize(2 * columns);
    }
    const size_t bytes = traced_ + columns - band.first;
    if (trace_.size() < bytes) trace_.resize(2 * bytes);
}

// Returns the row's best score. The band grows for as long as a gap stays within the X-drop.
template <class Lane, class PairScores>
Lane Extender::fill_row(Rows<Lane>& rows, PairScores pair_scores, LiveColumns& band, Lane threshold,
                        size_t last_column) {
    using Lanes = simd::Vector<Lane>;
    constexpr size_t lane_count = simd::lane_count<Lane>;
    simd::GotohRow<Lane, simd::GapTies::long_gap> row(scoring_);
    Lanes lanes{};
    for (size_t lane = 0; lane < lane_count; ++lane) lanes[lane] = Lane(lane);
    const Lane* const above = rows.above.data();
    Lane *const current = rows.current.data() + 1, *const downs = rows.gap_down.data();
    uint8_t* const trace = trace_.data() + traced_;
    const size_t first = band.first, end = band.end, last_pair = std::min(end, last_column);
    const auto before = [&](size_t limit, size_t column) {
        return lanes < Lane(std::clamp<ptrdiff_t>(limit - column, 0, lane_count));
    };
    size_t column = first;
    do {
        const Lanes pair =
            (simd::load(above + column) + pair_scores(column)) & before(last_pair + 1, column);
        const Lanes down = simd::load(downs + column) & before(end, column);
        const auto [best, next_down, bits] = row.next(pair, down);
        simd::store_as_bytes(trace + (column - first), bits);
        simd::store(current + column, best);
        simd::store(downs + column, next_down);
        column += lane_count;
    } while (column <= last_pair || (column <= last_column && row.next_right() >= threshold));
    trace_rows_.push_back({first, traced_});
    traced_ += column - first;
    band.end = std::min(column, last_column + 1);
    return row.peak();
}

std::vector<CigarRun> Extender::trace(Cell cell) const {
    Route backwards;
    for (Step step = Step::match; cell.row + cell.column > 0; cell = cell.before(step)) {
        const TraceRow row = trace_rows_[cell.row];
        step = simd::step_into(trace_[row.offset + cell.column - row.first_column], step);
        backwards.append(step, 1);
    }
    return {backwards.runs.rbegin(), backwards.runs.rend()};
}

}  // namespace aligncli::similarity
