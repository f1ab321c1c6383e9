// Finds the end by the striped recurrence, one block of rows at a time. A score of zero is the
// lowest byte, so saturation does the work of starting afresh.
#include "pairwise/weak_local.hpp"

#include "core/arithmetic.hpp"
#include "simd/vector.hpp"

namespace aligncli {
namespace {

using simd::Bytes, simd::saturating_add;

constexpr size_t lanes = simd::lane_count<int8_t>;
constexpr size_t group = 4;  // segments between two tests
constexpr int8_t zero = INT8_MIN;

// What a column hands to the block below.
struct Crossing {
    int8_t best = zero, gap_down = zero;
};

// A block of query rows in 8-bit lanes, with its latest column.
class StripedByteBlock {
  public:
    StripedByteBlock(Letters rows, size_t segments, const Scoring& scoring)
        : segments_(segments),
          open_(simd::broadcast(int8_t(-scoring.open()))),
          extend_(simd::broadcast(int8_t(-scoring.extend()))),
          scores_(scoring.alphabet_size() * segments, simd::broadcast(zero)),
          cells_(segments, {simd::broadcast(zero), simd::broadcast(zero)}) {
        for (size_t letter = 0; letter < scoring.alphabet_size(); ++letter) {
            for (size_t row = 0; row < rows.size(); ++row) {
                scores_[letter * segments + row % segments][row / segments] =
                    int8_t(scoring.pair_at(rows.begin() + row, Letter(letter)));
            }
        }
    }

    // Fills the next column. Returns the best of the gaps down that leave each group of rows,
    // which is cheaper to find than the best score, and is never far below it.
    __attribute__((noinline)) Bytes advance(Letter letter, int8_t corner, Crossing& crossing) {
        const Bytes open = open_, extend = extend_;
        const Bytes* scores = &scores_[letter * segments_];
        Bytes diagonal = simd::shift_in(cells_.back().best, corner);
        Bytes gap_down = simd::broadcast(zero), sampled = gap_down;
        for (Segment *cell = cells_.data(), *const end = cell + segments_; cell != end;) {
#pragma GCC unroll 4
            for (size_t row = 0; row < group; ++row, ++cell, ++scores) {
                const Bytes from_left = cell->gap_right;
                const Bytes here = simd::max(saturating_add(diagonal, *scores), from_left);
                const Bytes opened = saturating_add(here, open);
                diagonal = cell->best;
                cell->best = simd::max(here, gap_down);
                cell->gap_right = simd::max(saturating_add(from_left, extend), opened);
                gap_down = simd::max(saturating_add(gap_down, extend), opened);
            }
            sampled = simd::max(sampled, gap_down);
        }
        crossing.gap_down = lazy_f_loop(gap_down, crossing.gap_down);
        crossing.best = cells_.back().best[lanes - 1];
        return sampled;
    }

    int8_t highest() const {
        Bytes peak = simd::broadcast(zero);
        for (const Segment& cell : cells_) peak = simd::max(peak, cell.best);
        int8_t most = zero;
        for (size_t lane = 0; lane < lanes; ++lane) most = std::max<int8_t>(most, peak[lane]);
        return most;
    }

    size_t first_row_with(int8_t score) const {
        size_t row = 0;
        while (cells_[row % segments_].best[row / segments_] != score) ++row;
        return row;
    }

  private:
    struct Segment {
        Bytes best, gap_right;
    };

    // Farrar's lazy-F loop: takes the gaps down (F) that leave each lane on into the next, for as
    // long as they matter. Returns the one that leaves the block.
    int8_t lazy_f_loop(Bytes gaps, int8_t entering) {
        const Bytes open = open_, extend = extend_;
        for (int8_t leaving = zero;; entering = zero) {
            leaving = std::max<int8_t>(leaving, gaps[lanes - 1]);
            gaps = simd::shift_in(gaps, entering);
            for (Segment *cell = cells_.data(), *const end = cell + segments_; cell != end;) {
                Bytes before{};
                for (size_t row = 0; row < group; ++row, ++cell) {
                    before = cell->best;
                    cell->best = simd::max(before, gaps);
                    gaps = saturating_add(gaps, extend);
                }
                if (!simd::any(gaps > saturating_add(before, open))) return leaving;
            }
        }
    }

    size_t segments_;
    Bytes open_, extend_;
    std::vector<Bytes> scores_;
    std::vector<Segment> cells_;
};

}  // namespace

std::optional<BestEnd> weak_local_end(Letters query, Letters target, const Scoring& scoring,
                                      size_t column_bytes, Monitor& monitor) {
    const Score largest = std::max({scoring.best_pair(), -scoring.worst_pair(), scoring.open()});
    if (largest > INT8_MAX || scoring.extend() == 0) return std::nullopt;
    const size_t unit = group * lanes, height = std::max<size_t>(column_bytes / unit, 1) * unit;
    BestEnd end{0, {0, 0}};
    std::vector<Crossing> edge(target.size());
    for (size_t row = 0; row < query.size(); row += height) {
        const Letters rows = query.part(row, height);
        StripedByteBlock block(rows, divide_up(rows.size(), unit) * group, scoring);
        int8_t corner = zero;
        for (size_t column = 0; column < target.size(); ++column) {
            const int8_t above = edge[column].best;
            const Bytes sampled = block.advance(target[column], corner, edge[column]);
            corner = above;
            const Score wanted = end.score + (column + 1 >= end.cell.column);
            const Score trace = wanted - scoring.gap(group);
            if (trace <= 0 || simd::any(sampled > int8_t(zero + trace - 1))) {
                const int8_t score = block.highest();
                if (score - zero > highest_weak_score) return std::nullopt;
                if (score - zero >= wanted) {
                    end.offer(score - zero, {row + block.first_row_with(score) + 1, column + 1});
                }
            }
            if (column % 4096 == 0) monitor.advance(0);
        }
        monitor.advance(rows.size() * target.size());
    }
    return end;
}

}  // namespace aligncli
