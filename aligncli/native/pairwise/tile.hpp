// Gotoh's recurrence over one tile of the table, in tilted scores, for open >= extend.
//
// Lanes hold scores relative to a base that is chosen anew for each tile, so narrow lanes serve
// sequences of any length. No lane of a column is negative, and zero stands for "no path".
#pragma once

#include <limits>
#include <vector>

#include "pairwise/forbidden_pairs.hpp"
#include "pairwise/mode.hpp"
#include "pairwise/striped_block.hpp"

namespace aligncli {

// Thrown when the scores within one tile span more than a lane can hold.
struct LanesTooNarrow {};

template <class Lane>
void require_lane_holds(Score span) {
    if (span > std::numeric_limits<Lane>::max()) throw LanesTooNarrow{};
}

// A cell on the top or bottom edge of a tile.
struct EdgeCell {
    Score best;
    Score gap_down;  // the best path that goes on downwards, with that gap already paid

    bool operator==(const EdgeCell& other) const {
        return best == other.best && gap_down == other.gap_down;
    }
};

// The top or bottom edge of a tile. It runs from the corner at its left to the tile's last column.
using RowEdge = std::vector<EdgeCell>;

// The left or right edge of a tile.
template <class Lane>
struct ColumnEdge {
    Score corner = 0;  // the cell above the first row
    Score base = 0;
    std::vector<simd::Vector<Lane>> best, gap_right;

    bool operator==(const ColumnEdge& other) const {
        const auto equal = [](const auto& one, const auto& another) {
            return std::equal(one.begin(), one.end(), another.begin(), another.end(),
                              [](auto lanes, auto others) { return !simd::any(lanes ^ others); });
        };
        return corner == other.corner && base == other.base && equal(best, other.best) &&
               equal(gap_right, other.gap_right);
    }
};

// Fills one tile from its top and left edges.
template <class Lane>
class TileFiller {
  public:
    using Lanes = simd::Vector<Lane>;
    static constexpr size_t lane_count = simd::lane_count<Lane>;

    enum class Keep { edges, cells };

    // Only a local alignment can have forbidden pairs. They must outlive the filler.
    TileFiller(Tilt tilt, Mode mode, const ForbiddenPairs* forbidden = nullptr)
        : tilt_(tilt), local_(mode == Mode::local), forbidden_(forbidden), block_(tilt) {}

    const ForbiddenPairs* forbidden() const { return forbidden_; }

    StripedBlock<Lane>& block() { return block_; }
    const StripedBlock<Lane>& block() const { return block_; }

    // Turns the left edge into the right one and the top edge into the bottom one. `origin` is the
    // top left corner. In local mode, the tile's best cell is offered to `end`.
    void fill(Cell origin, Letters columns, ColumnEdge<Lane>& side, RowEdge& edge, Keep keep,
              BestEnd& end) {
        rebase(origin, side, edge);
        if (local_) {
            tilt_.gap() ? fill_as<true, true>(origin, columns, side, edge, keep, end)
                        : fill_as<true, false>(origin, columns, side, edge, keep, end);
        } else {
            tilt_.gap() ? fill_as<false, true>(origin, columns, side, edge, keep, end)
                        : fill_as<false, false>(origin, columns, side, edge, keep, end);
        }
    }

    // A score of the last tile filled with Keep::cells. Column 0 is its left edge, and row 0 is
    // the first row below its top edge.
    Score cell(size_t row, size_t column) const {
        const Lanes* stored = &cells_[column * (block_.segments() + 1)];
        const Lane entering = stored[block_.segments()][block_.place(row) % lane_count];
        return base_ + std::max(block_.at(stored, row), entering);
    }

    // The same scores a vector at a time, in the block's striped order, less `base()`.
    Lanes cells(size_t segment, size_t column) const {
        const Lanes* stored = &cells_[column * (block_.segments() + 1)];
        return simd::max(stored[segment], stored[block_.segments()]);
    }
    Score base() const { return base_; }

  private:
    // Moves the base to just below the lowest score that the tile can hold.
    void rebase(Cell origin, ColumnEdge<Lane>& side, const RowEdge& edge) {
        constexpr Lane full = std::numeric_limits<Lane>::max();
        Lanes lowest = side.best[0], highest = side.best[0];
        for (Lanes lanes : side.best) {
            lowest = simd::min(lowest, lanes);
            highest = simd::max(highest, lanes);
        }
        Score low = side.base + (full - simd::largest(full - lowest));
        Score high = side.base + simd::largest(highest);
        for (const EdgeCell& above : edge) {
            low = std::min(low, above.best);
            high = std::max(high, above.best);
        }
        const size_t rows = block_.padded_rows(), columns = edge.size();
        Score headroom = Score(std::min(rows, columns)) * tilt_.largest_gain();
        if (local_) {
            high = std::max(high, tilt_.zero({origin.row + rows, origin.column + columns}));
            headroom += tilt_.zero({rows, columns});
        }
        base_ = low - 2 * tilt_.gap();
        require_lane_holds<Lane>(std::max(high + headroom - base_, tilt_.largest_loss()));
        const auto shift = Lane(side.base - base_);
        for (Lanes& lanes : side.best) lanes += shift;
        for (Lanes& lanes : side.gap_right) lanes += shift;
        side.base = base_;
    }

    template <bool Local, bool Affine>
    void fill_as(Cell origin, Letters columns, ColumnEdge<Lane>& side, RowEdge& edge, Keep keep,
                 BestEnd& end) {
        // A stored column ends with one more vector: the gaps that enter each lane from the lanes
        // above. They are known only once the column is done, so they are applied on reading,
        // which takes the place of the lazy-F loop.
        const size_t segments = block_.segments();
        const size_t stride = keep == Keep::cells ? segments + 1 : 0;
        cells_.resize(std::max(cells_.size(), columns.size() * stride + segments + 1));
        Lanes* column = cells_.data();
        std::copy(side.best.begin(), side.best.end(), column);
        Lanes entering = column[segments] = Lanes{};

        Lanes* const gap_right = side.gap_right.data();
        const Score base = base_;
        const Lanes gap = simd::broadcast(Lane(tilt_.gap()));
        const size_t last_place = block_.place(block_.rows() - 1);
        Peak peak = Local ? start_peak(origin, columns.size(), end) : Peak{};
        const Lanes step = simd::broadcast(Lane(Local ? tilt_.step() : 0));

        Score corner = edge[0].best;
        edge[0].best = base + block_.at(column, block_.rows() - 1);
        for (size_t index = 0; index < columns.size(); ++index) {
            const Lanes* pair_scores = block_.scores(columns[index]);
            if (Local && forbidden_) {
                pair_scores =
                    without_forbidden(pair_scores, {origin.row, origin.column + index + 1});
            }
            const Lanes* const previous = column;
            column += stride;
            Lanes diagonal =
                simd::shift_in(simd::max(previous[segments - 1], entering), Lane(corner - base));
            Lanes gap_down{}, column_peak{}, floor = peak.floor;
#pragma GCC unroll 2
            for (size_t segment = 0; segment < segments; ++segment) {
                Lanes best = diagonal + pair_scores[segment];  // end with a letter pair
                diagonal = simd::max(previous[segment], entering);
                if constexpr (Local) {
                    best = simd::max(best, floor);  // or start afresh
                    column_peak = simd::max(column_peak, best - floor);
                    floor += step;
                }
                if constexpr (Affine) {
                    // No gap to the right opens from a gap down: the other order scores the same.
                    const Lanes from_left = gap_right[segment];
                    best = simd::max(best, from_left);  // or end with a gap to the right
                    const Lanes opened = best - gap;
                    column[segment] = simd::max(best, gap_down);  // or with a gap down
                    gap_right[segment] = simd::max(from_left, opened);
                    gap_down = simd::max(gap_down, opened);
                } else {
                    column[segment] = gap_down = simd::max(simd::max(best, diagonal), gap_down);
                }
            }
            EdgeCell& crossing = edge[index + 1];
            corner = crossing.best;
            entering = simd::running_max(simd::shift_in(gap_down, Lane(crossing.gap_down - base)));
            column[segments] = entering;
            const Lane* const plain = reinterpret_cast<const Lane*>(column);
            crossing.best = base + std::max(plain[last_place],
                                            plain[segments * lane_count + last_place % lane_count]);
            crossing.gap_down = base + simd::max(gap_down, entering)[lane_count - 1];
            if constexpr (Local) {
                if (simd::any(column_peak > peak.height)) {
                    peak.height = simd::broadcast(simd::largest(column_peak));
                    peak.column = index + 1;
                    peak_cells_.assign(column, column + segments);
                }
                peak.floor += step;
            }
        }

        side.corner = corner;
        for (size_t segment = 0; segment < segments; ++segment) {
            side.best[segment] = simd::max(column[segment], entering);
            gap_right[segment] = simd::max(gap_right[segment], side.best[segment] - gap);
        }
        if (Local && peak.column) offer_peak(origin, peak, end);
    }

    // A forbidden pair scores so low that it leaves no path.
    __attribute__((noinline)) const Lanes* without_forbidden(const Lanes* scores, Cell top) {
        forbidden_->each_below(top, block_.rows(), [&](size_t row) {
            if (scores != allowed_.data()) allowed_.assign(scores, scores + block_.segments());
            scores = allowed_.data();
            block_.at(allowed_.data(), row) = std::numeric_limits<Lane>::min();
        });
        return scores;
    }

    // The search for a tile's best cell in local mode.
    struct Peak {
        Lanes floor;    // the score of a fresh start, in the first row of each lane
        Lanes height;   // the untilted score that a cell must exceed to be the new best
        size_t column;  // the first column that reached the height, or 0
    };

    Peak start_peak(Cell origin, size_t columns, const BestEnd& end) const {
        // The floor is Smith-Waterman's zero, tilted. If it is far below the base, it is raised to
        // fit a lane, but stays below every score in the tile.
        const Score true_floor = tilt_.zero({origin.row + 1, origin.column + 1}) - base_;
        const Score floor = std::max(true_floor, -tilt_.zero({block_.padded_rows(), columns}));
        Peak peak{};
        for (size_t lane = 0; lane < lane_count; ++lane) {
            peak.floor[lane] = Lane(floor + Score(lane * block_.segments()) * tilt_.step());
        }
        const bool wins_ties = end.score > 0 && origin.column < end.cell.column;
        const Score height = end.score - wins_ties - (floor - true_floor);
        peak.height =
            simd::broadcast(Lane(std::clamp<Score>(height, -1, std::numeric_limits<Lane>::max())));
        return peak;
    }

    void offer_peak(Cell origin, const Peak& peak, BestEnd& end) const {
        for (size_t row = 0; row < block_.rows(); ++row) {
            const Cell cell{origin.row + row + 1, origin.column + peak.column};
            end.offer(base_ + block_.at(peak_cells_.data(), row) - tilt_.zero(cell), cell);
        }
    }

    Tilt tilt_;
    bool local_;
    const ForbiddenPairs* forbidden_;
    StripedBlock<Lane> block_;
    Score base_ = 0;
    std::vector<Lanes> cells_, peak_cells_, allowed_;
};

}  // namespace aligncli
