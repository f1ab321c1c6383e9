// How the table of one pair is cut into blocks of rows, and each block into tiles.
#pragma once

#include "pairwise/tile.hpp"
#include "pairwise/tiled.hpp"

namespace aligncli {

// A pair with the size of its tiles. It also makes the edges that no other tile supplies.
struct Tiling {
    // Wider tiles would only widen the span of scores that a lane must hold.
    static constexpr size_t widest_tile = 512;

    // Blocks are of about equal height, and only the last may need padding.
    template <class Lane>
    static Tiling within(const TileLimits& limits, Tilt tilt, Mode mode, Letters query,
                         Letters target) {
        const size_t most_rows = std::max<size_t>(limits.column_bytes / sizeof(Lane), 1);
        const size_t blocks = divide_up(query.size(), most_rows);
        const size_t height = round_up(divide_up(query.size(), blocks), simd::lane_count<Lane>);
        return {tilt, mode, query, target, height, width_for<Lane>(height, limits)};
    }

    template <class Lane>
    static size_t width_for(size_t height, const TileLimits& limits) {
        return std::clamp<size_t>(limits.tile_bytes / (height * sizeof(Lane)), 1, widest_tile);
    }

    Cell last_cell() const { return {query.size(), target.size()}; }
    bool is_one_tile() const { return query.size() <= height && target.size() <= width; }

    // The memory for the two edges from which a tile can be filled again.
    template <class Lane>
    size_t tile_bytes() const {
        return (width + 1) * sizeof(EdgeCell) + 2 * height * sizeof(Lane);
    }

    // The score of a cell in row 0 or column 0.
    Score border_score(Cell cell) const {
        const bool free = cell.row ? query_ends_are_free(mode) : target_ends_are_free(mode);
        if (free) return tilt.zero(cell);
        return cell.row + cell.column ? -tilt.gap() : 0;
    }

    // Edges whose cells are reached by one gap from the corner or, if `free`, by a fresh start.
    void make_top(RowEdge& edge, Cell origin, size_t columns, Score corner, bool free) const {
        // The gap along row 0 is open already, unless it starts here.
        const Score by_gap = origin.row == 0 ? -tilt.gap() : corner - tilt.gap();
        edge.resize(columns + 1);
        edge[0] = {corner, corner - tilt.gap()};
        for (size_t index = 1; index <= columns; ++index) {
            const Score fresh = tilt.zero({origin.row, origin.column + index});
            const Score best = free ? std::max(by_gap, fresh) : by_gap;
            edge[index] = {best, best - tilt.gap()};
        }
    }

    template <class Lane>
    void make_left(ColumnEdge<Lane>& side, const StripedBlock<Lane>& block, Cell origin,
                   Score corner, bool free) const {
        const Score by_gap = origin.column == 0 ? -tilt.gap() : corner - tilt.gap();
        const auto best_at = [&](size_t row) {
            const Score fresh = tilt.zero({origin.row + row + 1, origin.column});
            return free ? std::max(by_gap, fresh) : by_gap;
        };
        side.corner = corner;
        side.base = best_at(0) - tilt.gap();
        require_lane_holds<Lane>(best_at(block.padded_rows()) - side.base);
        side.best.assign(block.segments(), simd::broadcast(Lane(tilt.gap())));
        for (size_t row = 0; free && row < block.padded_rows(); ++row) {
            block.at(side.best.data(), row) = Lane(best_at(row) - side.base);
        }
        side.gap_right = side.best;
        for (auto& lanes : side.gap_right) lanes -= Lane(tilt.gap());
    }

    Tilt tilt;
    Mode mode;
    Letters query, target;
    size_t height, width;
};

}  // namespace aligncli
