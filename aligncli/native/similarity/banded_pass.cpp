// Gotoh's recurrence by anti-diagonals, whose cells do not depend on each other.
#include "similarity/banded_pass.hpp"

#include "simd/vector.hpp"
#include "similarity/joined.hpp"

namespace aligncli::similarity {
namespace {

using simd::Sixteen;

constexpr size_t width = sizeof(Sixteen), middle = width / 2;
constexpr size_t rows_per_round = 8, most_rows = 160;
constexpr uint8_t zero = 110;  // lanes hold scores plus this
constexpr Score widest_x_drop = 80, largest_match = 8;
static_assert(zero + widest_x_drop + rows_per_round * largest_match <= UINT8_MAX);

// The letters of one sequence beyond an origin. Letter 1 is the nearest.
class Flank {
  public:
    Flank(const Letter* origin, ptrdiff_t direction, size_t remaining, Letter filler)
        : origin_(origin), direction_(direction), remaining_(remaining), filler_(filler) {}

    // Sixteen letters from number `first` on, in rising or falling order.
    Sixteen letters(ptrdiff_t first, ptrdiff_t order) const {
        const ptrdiff_t last = first + order * ptrdiff_t(width - 1);
        if (size_t(std::max(first, last)) > remaining_ || std::min(first, last) < 1) {
            Letter some[width];
            for (size_t lane = 0; lane < width; ++lane, first += order) {
                some[lane] = size_t(first - 1) < remaining_ ? origin_[direction_ * first] : filler_;
            }
            return simd::load_sixteen(some);
        }
        if (order == direction_) return simd::load_sixteen(origin_ + direction_ * first);
        return simd::reversed(simd::load_sixteen(origin_ + direction_ * last));
    }

  private:
    const Letter* origin_;
    ptrdiff_t direction_;
    size_t remaining_;
    Letter filler_;
};

// The padding beyond each end matches nothing, and does not count as an ambiguous base.
constexpr Letter no_row = 64, no_column = 128, ambiguous_bits = 63 & ~(dna_bases - 1);

}  // namespace

BandedPass::BandedPass(const Scoring& scoring, XDropRange x_drops)
    : bases_(scoring.first_letters(std::min<size_t>(dna_bases, scoring.alphabet_size()))),
      x_drops_(x_drops),
      is_usable_(bases_.is_match_mismatch() && bases_.best_pair() <= largest_match &&
                 bases_.worst_pair() < 0 && std::max(-bases_.worst_pair(), bases_.open()) < zero) {}

std::optional<Extent> BandedPass::extent(Letters query, Letters target, Cell anchor,
                                         Score prior_score) const {
    const Letter one = query[anchor.row], other = target[anchor.column];
    if (!is_usable_ || std::max(one, other) >= dna_bases) return std::nullopt;
    const Bounds whole{{}, {query.size(), target.size()}};
    const auto after = reach({query, target, anchor, 1, whole}, prior_score);
    if (!after) return std::nullopt;
    const Score score = bases_.pair(one, other) + after->score;
    const auto before =
        reach({query, target, anchor, -1, whole}, std::max(prior_score, score - x_drops_.least));
    if (!before) return std::nullopt;
    const Cell start = Bounds{before->letters, anchor}.size();
    const Cell end{anchor.row + after->letters.row + 1, anchor.column + after->letters.column + 1};
    return Extent{{start, end}, score + before->score};
}

// On anti-diagonal `step`, lane 0 is in row step / 2 - middle, and the other lanes follow it down.
std::optional<BandedPass::Reach> BandedPass::reach(const Side& side, Score prior_score) const {
    const Flank query(&side.query.begin()[side.origin.row], side.direction, side.remaining.row,
                      no_row);
    const Flank target(&side.target.begin()[side.origin.column], side.direction,
                       side.remaining.column, no_column);
    // Rows are stored forwards and columns backwards, as far as they are needed.
    Letter row_letters[most_rows + 3 * width], column_letters[most_rows + 3 * width];
    Letter *const rows = row_letters + width, *const columns = column_letters + most_rows + width;
    simd::store_sixteen(rows - width + 1, Sixteen{} + no_row);
    simd::store_sixteen(columns, Sixteen{} + no_column);
    Sixteen seen{};
    const auto read = [&](ptrdiff_t known) {
        const Sixteen down = query.letters(known + 1, 1), along = target.letters(known + width, -1);
        simd::store_sixteen(rows + known + 1, down);
        simd::store_sixteen(columns - known - width, along);
        seen |= down | along;
    };
    read(0);

    const auto lanes_of = [](Score score) { return Sixteen{} + uint8_t(score); };
    const Sixteen open = lanes_of(bases_.open()), extend = lanes_of(bases_.extend());
    const Sixteen penalty = lanes_of(-bases_.worst_pair());
    const Sixteen bonus = lanes_of(bases_.best_pair()) + penalty;
    Sixteen cells[2 * most_rows + 1], earlier{}, latest{}, down{}, right{};
    latest[middle] = zero;
    cells[0] = latest;
    Sixteen peak = latest;
    size_t step = 0;
    const auto advance = [&](auto shift_down_gap, auto shift_right_gap) {
        ++step;
        const ptrdiff_t row = ptrdiff_t(step / 2) - ptrdiff_t(middle);
        const Sixteen opened = simd::subtract_to_zero(latest, open);
        down = shift_down_gap(simd::max(simd::subtract_to_zero(down, extend), opened));
        right = shift_right_gap(simd::max(simd::subtract_to_zero(right, extend), opened));
        const auto is_equal = Sixteen(simd::load_sixteen(rows + row) ==
                                      simd::load_sixteen(columns - (ptrdiff_t(step) - row)));
        const Sixteen pair = simd::subtract_to_zero(earlier, penalty) + (is_equal & bonus);
        earlier = latest;
        cells[step] = latest = simd::max(simd::max(pair, down), right);
        peak = simd::max(peak, latest);
    };
    const auto same = [](Sixteen lanes) { return lanes; };
    Score best = 0;
    for (size_t row = 0;; row += rows_per_round) {
        const Score x_drop = std::clamp(prior_score + best, x_drops_.least, x_drops_.most);
        if (std::max(x_drop, best) > widest_x_drop || row == most_rows) return std::nullopt;
        if (simd::largest_of(simd::max(earlier, latest)) < zero + best - x_drop) break;
        if (row % width == 0) read(row + width);
        for (size_t count = 0; count < rows_per_round; ++count) {
            advance([](Sixteen lanes) { return simd::slide<1>(lanes); }, same);
            advance(same, [](Sixteen lanes) { return simd::slide<-1>(lanes); });
        }
        best = simd::largest_of(peak) - zero;
    }
    if (simd::largest_of(seen & ambiguous_bits) != 0) return std::nullopt;

    Cell first{SIZE_MAX, 0};
    for (size_t lane = 0; lane < width; ++lane) {
        if (peak[lane] != zero + best) continue;
        for (step = 0; cells[step][lane] != peak[lane];) ++step;
        const size_t row = step / 2 + lane - middle;
        if (row < first.row) first = {row, step - row};
    }
    // Lanes saturate at 0, so a cell outside the sequences can get a score that no path has.
    if (first.row > side.remaining.row || first.column > side.remaining.column) return std::nullopt;
    return Reach{best, first};
}

}  // namespace aligncli::similarity
