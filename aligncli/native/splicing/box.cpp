// Fills a box row by row, with a column in each lane. Gaps and introns are running maxima.
#include "splicing/box.hpp"

#include "core/arithmetic.hpp"
#include "simd/gotoh_row.hpp"

namespace aligncli::splicing {
namespace {

using Lanes = simd::Vector<int32_t>;
constexpr size_t lane_count = simd::lane_count<int32_t>;
constexpr size_t widest_vector = 16;  // of any kernel set

// Lanes hold scores plus this, so that 0 can stand for a cell that is out of reach.
constexpr int32_t zero = 1 << 30;
constexpr Letter barrier = UINT8_MAX;  // the column that stands for the skipped ones

// Further traceback bits: what a letter pair that leaves the cell follows, and whether the best
// intron so far starts here.
constexpr int32_t after_intron = 16, after_nothing = 32, starts_intron = 64;

}  // namespace

BoxAligner::BoxAligner(const Scoring& scoring, size_t shortest_intron, Monitor& monitor)
    : scoring_(scoring),
      shortest_intron_(shortest_intron),
      monitor_(monitor),
      profiles_(scoring.alphabet_size()) {
    if (scoring.alphabet_size() > barrier)
        throw std::invalid_argument("there are too many letters");
}

Route BoxAligner::align(Letters query, Letters target, const IntronCosts& costs, const Box& box) {
    lay_out(target, costs, box);
    const size_t rows = box.end.row - box.start.row;
    const Score largest_step =
        std::max({scoring_.best_pair(), -scoring_.worst_pair(), scoring_.open(),
                  Score{*std::max_element(start_costs_.begin(), start_costs_.end())},
                  Score{*std::max_element(end_costs_.begin(), end_costs_.end())}, Score{1}});
    if (largest_step > zero / 4 / Score(rows + width_ + 2 * widest_vector)) {
        throw std::overflow_error("the scores are too large for a spliced alignment");
    }
    if (!box.has_introns) std::fill(start_costs_.begin(), start_costs_.end(), zero);
    trace_.resize((rows + 1) * stride_);
    for (size_t column = 0; column <= width_; ++column) {
        const Score cost = target_ends_are_free(box.at_start) ? 0 : scoring_.gap(column);
        before_pair_[column + 1] = best_[column] = int32_t(zero - cost);
        gap_down_[column] = int32_t(best_[column] - scoring_.open());
    }
    BestEnd best;
    const auto offer = [&](size_t row, size_t column) { best.offer(best_[column], {row, column}); };
    for (size_t row = 0;; ++row) {
        if (box.at_end == Mode::local) {
            // The peak is of letter pairs, and no path that ends otherwise scores more.
            if (row == 0) offer(0, 0);
            if (row > 0 && peak_ >= best.score) {
                offer(row, size_t(std::find(best_.begin(), best_.end(), peak_) - best_.begin()));
            }
        } else if (row == rows && target_ends_are_free(box.at_end)) {
            for (size_t column = 0; column <= width_; ++column) offer(row, column);
        } else if (row == rows || query_ends_are_free(box.at_end)) {
            offer(row, width_);
        }
        if (row == rows) return walk_back(best.cell, box);
        if (query_ends_are_free(box.at_start)) gap_down_[0] = zero;
        fill_row(query[box.start.row + row], box.at_start == Mode::local,
                 &trace_[(row + 1) * stride_]);
        monitor_.advance(0);
    }
}

size_t BoxAligner::column_in_target(size_t column, const Box& box) const {
    const size_t place = box.start.column + column;
    return box.skipped && place > box.first_skipped ? place + box.skipped - 1 : place;
}

void BoxAligner::lay_out(Letters target, const IntronCosts& costs, const Box& box) {
    width_ = box.end.column - box.start.column - (box.skipped ? box.skipped - 1 : 0);
    stride_ = divide_up(width_ + 1, lane_count) * lane_count;
    letters_.assign(stride_, barrier);
    for (auto* cells : {&start_costs_, &end_costs_, &best_, &gap_down_}) cells->assign(stride_, 0);
    for (auto* cells : {&before_pair_, &next_before_pair_}) cells->assign(stride_ + 1, 0);
    in_intron_.assign(shortest_intron_ + stride_, 0);
    for (std::vector<int32_t>& profile : profiles_) profile.clear();
    for (size_t column = 0; column <= width_; ++column) {
        const size_t place = column_in_target(column, box);
        start_costs_[column] = int32_t(std::min<Score>(costs.of_start(place), zero));
        end_costs_[column] = int32_t(std::min<Score>(costs.of_end(place), zero));
        if (column > 0) letters_[column] = target[place - 1];
    }
    if (box.skipped) letters_[box.first_skipped - box.start.column + 1] = barrier;
}

// In each column, the score of the letter pair that leads into it.
const int32_t* BoxAligner::pair_scores(Letter letter) {
    std::vector<int32_t>& profile = profiles_[letter];
    if (profile.empty()) {
        std::array<int32_t, barrier + 1> scores;
        std::copy_n(scoring_.row(letter), scoring_.alphabet_size(), scores.begin());
        scores[barrier] = -zero;
        profile.resize(stride_);
        std::transform(letters_.begin(), letters_.end(), profile.begin(),
                       [&](Letter other) { return scores[other]; });
    }
    return profile.data();
}

void BoxAligner::fill_row(Letter letter, bool is_local, uint8_t* trace) {
    simd::GotohRow<int32_t, simd::GapTies::short_gap> row(scoring_);
    const Lanes restart = simd::broadcast(is_local ? zero : 0);
    const int32_t *const scores = pair_scores(letter), *const above = before_pair_.data();
    const int32_t *const start_costs = start_costs_.data(), *const end_costs = end_costs_.data();
    int32_t *const current = next_before_pair_.data() + 1, *const bests = best_.data();
    int32_t *const downs = gap_down_.data(), *const long_enough = in_intron_.data();
    int32_t* const introns = long_enough + shortest_intron_;
    Lanes intron_so_far{};
    for (size_t column = 0, end = stride_; column < end; column += lane_count) {
        const Lanes pair = simd::load(above + column) + simd::load(scores + column);
        const auto [best, next_down, bits] = row.next(pair, simd::load(downs + column));

        const Lanes entering = simd::max(pair - simd::load(start_costs + column), Lanes{});
        const auto entered = simd::maxima_of(entering);
        const Lanes earlier = simd::max(entered.below, intron_so_far);
        simd::store(introns + column, simd::max(earlier, entering));
        const Lanes leaving = simd::load(long_enough + column) - simd::load(end_costs + column);
        const Lanes onward = simd::max(best, leaving);

        simd::store_as_bytes(trace + column, bits | ((leaving > best) & after_intron) |
                                                 ((onward <= restart) & after_nothing) |
                                                 ((entering >= earlier) & starts_intron));
        simd::store(current + column, simd::max(onward, restart));
        simd::store(bests + column, best);
        simd::store(downs + column, next_down);
        intron_so_far = simd::max(intron_so_far, entered.overall);
    }
    std::swap(before_pair_, next_before_pair_);
    peak_ = row.peak();
}

// Of equal ways it takes a letter pair, else a gap down, to the right, or last an intron, and each
// as short as possible.
Route BoxAligner::walk_back(Cell cell, const Box& box) const {
    Route route;  // its runs are in reverse until the walk ends
    const auto how = [&] { return trace_[cell.row * stride_ + cell.column]; };
    const auto go = [&](Step step, size_t count) {
        const size_t from = column_in_target(cell.column, box);
        cell = cell.before(step, count);
        const size_t length =
            step == Step::down ? count : from - column_in_target(cell.column, box);
        // A gap over the skipped columns has paid for only one of them.
        route.append(step == Step::right && length > count ? Step::intron : step, length);
    };
    const auto is_inside = [&] { return cell.row > 0 && cell.column > 0; };
    for (Step step = Step::match; is_inside();) {
        step = simd::step_into(how(), step);
        go(step, 1);
        if (step != Step::match) continue;
        while (is_inside() && (how() & (after_intron | after_nothing)) == after_intron) {
            go(Step::intron, shortest_intron_);
            while (!(how() & starts_intron)) go(Step::intron, 1);
            go(Step::match, 1);
        }
        if (is_inside() && how() & after_nothing) break;
    }
    if (cell.row && !query_ends_are_free(box.at_start)) go(Step::down, cell.row);
    if (cell.column && !target_ends_are_free(box.at_start)) go(Step::right, cell.column);
    std::reverse(route.runs.begin(), route.runs.end());
    route.start = {box.start.row + cell.row, column_in_target(cell.column, box)};
    return route;
}

}  // namespace aligncli::splicing
