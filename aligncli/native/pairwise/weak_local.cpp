// Farrar's striped Smith-Waterman, one block of rows at a time. INT8_MIN stands for a score of 0,
// so saturation gives the floor.
#include <atomic>

#include "core/arithmetic.hpp"
#include "core/pipeline.hpp"
#include "pairwise/tiled.hpp"
#include "simd/vector.hpp"

namespace aligncli {
namespace {

using simd::Bytes, simd::max, simd::saturating_add;

constexpr size_t lanes = simd::lane_count<int8_t>;
constexpr size_t group = 4;  // vectors between two samples of the score, or two lazy-F tests
constexpr int8_t zero = INT8_MIN;

// The H and F scores that one column passes to the block below.
struct Crossing {
    int8_t best = zero, gap_down = zero;
};

// The bottom edge of a run of columns, with the best end above them or to their left.
struct Edge {
    std::vector<Crossing> crossings;
    BestEnd end{0, {0, 0}};
};

constexpr size_t columns_per_edge = 4096;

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

    // Fills the next column. Returns the maximum of F at the end of each group of rows. That is
    // cheaper than the maximum of H, and at most the cost of a gap of `group` letters below it.
    __attribute__((noinline)) Bytes advance(Letter letter, int8_t corner, Crossing& crossing) {
        const Bytes open = open_, extend = extend_;
        const Bytes* scores = &scores_[letter * segments_];
        Bytes diagonal = simd::shift_in(cells_.back().best, corner);
        Bytes gap_down = simd::broadcast(zero), sampled = gap_down;
        for (CellVectors *cell = cells_.data(), *const end = cell + segments_; cell != end;) {
#pragma GCC unroll 4
            for (size_t row = 0; row < group; ++row, ++cell, ++scores) {
                const Bytes from_left = cell->gap_right;
                const Bytes here = max(saturating_add(diagonal, *scores), from_left);
                const Bytes opened = saturating_add(here, open);
                diagonal = cell->best;
                cell->best = max(here, gap_down);
                cell->gap_right = max(saturating_add(from_left, extend), opened);
                gap_down = max(saturating_add(gap_down, extend), opened);
            }
            sampled = max(sampled, gap_down);
        }
        crossing.gap_down = lazy_f_loop(gap_down, crossing.gap_down);
        crossing.best = cells_.back().best[lanes - 1];
        return sampled;
    }

    int8_t highest() const {
        Bytes peak = simd::broadcast(zero);
        for (const CellVectors& cell : cells_) peak = max(peak, cell.best);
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
    struct CellVectors {
        Bytes best, gap_right;
    };

    // Farrar's lazy-F loop: takes the gaps down (F) that leave each lane on into the next, for as
    // long as they matter. Returns the one that leaves the block.
    int8_t lazy_f_loop(Bytes gaps, int8_t entering) {
        const Bytes open = open_, extend = extend_;
        for (int8_t leaving = zero;; entering = zero) {
            leaving = std::max<int8_t>(leaving, gaps[lanes - 1]);
            gaps = simd::shift_in(gaps, entering);
            for (CellVectors *cell = cells_.data(), *const end = cell + segments_; cell != end;) {
                Bytes before{};
                for (size_t row = 0; row < group; ++row, ++cell) {
                    before = cell->best;
                    cell->best = max(before, gaps);
                    gaps = saturating_add(gaps, extend);
                }
                if (!simd::any(gaps > saturating_add(before, open))) return leaving;
            }
        }
    }

    size_t segments_;
    Bytes open_, extend_;
    std::vector<Bytes> scores_;
    std::vector<CellVectors> cells_;
};

// Fills a block from left to right, and keeps the best end.
class BlockScan {
  public:
    BlockScan(Letters rows, size_t first_row, const Scoring& scoring)
        : block_(rows, divide_up(rows.size(), group * lanes) * group, scoring),
          first_row_(first_row),
          sampling_loss_(scoring.gap(group)) {}

    // Turns the edge above the next columns into the one below. Fails if a score outgrows a byte.
    bool cross(Letters target, Edge& edge) {
        end_.offer(edge.end.score, edge.end.cell);
        for (Crossing& crossing : edge.crossings) {
            const Letter letter = target[column_++];
            const int8_t corner = std::exchange(corner_, crossing.best);
            const Bytes sampled = block_.advance(letter, corner, crossing);
            const Score wanted = end_.score + (column_ >= end_.cell.column);
            const Score trace = wanted - sampling_loss_;
            if (trace > 0 && !simd::any(sampled > int8_t(zero + trace - 1))) continue;
            const int8_t score = block_.highest();
            if (score - zero > highest_weak_score) return false;
            if (score - zero >= wanted) {
                end_.offer(score - zero, {first_row_ + block_.first_row_with(score) + 1, column_});
            }
        }
        edge.end = end_;
        return true;
    }

    BestEnd end() const { return end_; }

  private:
    StripedByteBlock block_;
    size_t first_row_, column_ = 0;
    Score sampling_loss_;
    int8_t corner_ = zero;
    BestEnd end_{0, {0, 0}};
};

std::vector<Edge> top_edges(size_t columns) {
    std::vector<Edge> edges(divide_up(columns, columns_per_edge));
    for (Edge& edge : edges) {
        edge.crossings.resize(std::min(columns, columns_per_edge));
        columns -= edge.crossings.size();
    }
    return edges;
}

}  // namespace

std::optional<BestEnd> weak_local_end(Letters query, Letters target, const Scoring& scoring,
                                      size_t column_bytes, Monitor& monitor, size_t threads) {
    const Score largest = std::max({scoring.best_pair(), -scoring.worst_pair(), scoring.open()});
    if (largest > INT8_MAX || scoring.extend() == 0) return std::nullopt;
    const size_t unit = group * lanes, height = std::max<size_t>(column_bytes / unit, 1) * unit;
    const size_t blocks = divide_up(query.size(), height);
    BestEnd end{0, {0, 0}};
    std::atomic<bool> is_outgrown{false};
    const auto fill = [&](size_t, size_t block, Relay<Edge>& above, Relay<Edge>& below) {
        if (is_outgrown) return;
        const Letters rows = query.part(block * height, height);
        BlockScan scan(rows, block * height, scoring);
        Edge edge;
        for (size_t index = 0; !is_outgrown && above.read(index, edge); ++index) {
            if (!scan.cross(target, edge)) {
                is_outgrown = true;
                return;
            }
            monitor.advance(rows.size() * edge.crossings.size());
            below.push(std::move(edge));
        }
        if (block + 1 == blocks) end = scan.end();
    };
    run_pipeline(0, blocks, top_edges(target.size()), threads, fill);
    if (is_outgrown) return std::nullopt;
    return end;
}

}  // namespace aligncli
