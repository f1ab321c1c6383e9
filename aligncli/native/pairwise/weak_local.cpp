// Farrar's striped recurrence, one block of rows at a time. A score of zero is the lowest byte, so
// saturation does the work of starting afresh.
#include "pairwise/weak_local.hpp"

#include "simd/vector.hpp"

namespace aligncli {
namespace {

using simd::Bytes, simd::saturating_add;

constexpr size_t lanes = simd::lane_count<int8_t>;
constexpr int8_t zero = INT8_MIN;

// What a column hands to the block below.
struct Crossing {
    int8_t best = zero, gap_down = zero;
};

class Block {
  public:
    Block(Letters rows, size_t segments, const Scoring& scoring)
        : segments_(segments),
          open_(simd::broadcast(int8_t(-scoring.open()))),
          extend_(simd::broadcast(int8_t(-scoring.extend()))),
          scores_(scoring.alphabet_size() * segments, simd::broadcast(zero)),
          best_(segments, simd::broadcast(zero)),
          gap_right_(best_) {
        for (size_t letter = 0; letter < scoring.alphabet_size(); ++letter) {
            for (size_t row = 0; row < rows.size(); ++row) {
                scores_[letter * segments + row % segments][row / segments] =
                    int8_t(scoring.pair(rows[row], Letter(letter)));
            }
        }
    }

    // Fills the next column, and returns the highest score in each lane.
    Bytes advance(Letter letter, int8_t corner, Crossing& crossing) {
        const Bytes open = open_, extend = extend_;
        const Bytes* const scores = &scores_[letter * segments_];
        Bytes *const best = best_.data(), *const gap_right = gap_right_.data();
        const size_t segments = segments_;
        Bytes diagonal = simd::shift_in(best[segments - 1], corner);
        Bytes gap_down = simd::broadcast(zero), peak = gap_down;
#pragma GCC unroll 4
        for (size_t segment = 0; segment < segments; ++segment) {
            const Bytes from_left = gap_right[segment];
            const Bytes here = simd::max(saturating_add(diagonal, scores[segment]), from_left);
            const Bytes opened = saturating_add(here, open);
            peak = simd::max(peak, here);
            diagonal = best[segment];
            best[segment] = simd::max(here, gap_down);
            gap_right[segment] = simd::max(saturating_add(from_left, extend), opened);
            gap_down = simd::max(saturating_add(gap_down, extend), opened);
        }
        crossing.gap_down = carry_down(gap_down, crossing.gap_down);
        crossing.best = best[segments - 1][lanes - 1];
        return peak;
    }

    size_t first_row_with(int8_t score) const {
        size_t row = 0;
        while (best_[row % segments_][row / segments_] != score) ++row;
        return row;
    }

  private:
    // Takes the gaps that leave each lane on into the next. Returns the one that leaves the block.
    int8_t carry_down(Bytes gaps, int8_t entering) {
        const Bytes open = open_, extend = extend_;
        Bytes* const best = best_.data();
        for (int8_t leaving = zero;; entering = zero) {
            leaving = std::max<int8_t>(leaving, gaps[lanes - 1]);
            gaps = simd::shift_in(gaps, entering);
            for (size_t segment = 0, end = segments_; segment < end; ++segment) {
                const Bytes before = best[segment];
                best[segment] = simd::max(before, gaps);
                gaps = saturating_add(gaps, extend);
                // Testing less often makes the branch predictable.
                const bool is_tested = segment % 4 == 3 || segment + 1 == end;
                if (is_tested && !simd::any(gaps > saturating_add(before, open))) return leaving;
            }
        }
    }

    size_t segments_;
    Bytes open_, extend_;
    std::vector<Bytes> scores_, best_, gap_right_;
};

int8_t highest(Bytes bytes) {
    int8_t most = zero;
    for (size_t lane = 0; lane < lanes; ++lane) most = std::max<int8_t>(most, bytes[lane]);
    return most;
}

}  // namespace

std::optional<BestEnd> weak_local_end(Letters query, Letters target, const Scoring& scoring,
                                      size_t column_bytes, Monitor& monitor) {
    const Score largest = std::max({scoring.best_pair(), -scoring.worst_pair(), scoring.open()});
    if (largest > INT8_MAX || scoring.extend() == 0) return std::nullopt;
    const size_t most_segments = std::max<size_t>(column_bytes / lanes, 1);
    BestEnd end{0, {0, 0}};
    std::vector<Crossing> edge(target.size());
    for (size_t row = 0; row < query.size(); row += most_segments * lanes) {
        const Letters rows = query.part(row, most_segments * lanes);
        Block block(rows, (rows.size() + lanes - 1) / lanes, scoring);
        int8_t corner = zero;
        for (size_t column = 0; column < target.size(); ++column) {
            const int8_t above = edge[column].best;
            const Bytes peak = block.advance(target[column], corner, edge[column]);
            corner = above;
            const bool wins_ties = column + 1 < end.cell.column;
            if (simd::any(peak > int8_t(zero + end.score - wins_ties))) {
                const int8_t score = highest(peak);
                if (score - zero > highest_weak_score) return std::nullopt;
                end.offer(score - zero, {row + block.first_row_with(score) + 1, column + 1});
            }
            if (column % 4096 == 0) monitor.advance(0);
        }
        monitor.advance(rows.size() * target.size());
    }
    return end;
}

}  // namespace aligncli
