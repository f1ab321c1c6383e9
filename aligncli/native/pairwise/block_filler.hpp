// Fills the tiles of one block of rows from left to right, skipping those that the Goal prunes.
#pragma once

#include <functional>
#include <optional>

#include "core/monitor.hpp"
#include "core/pipeline.hpp"
#include "pairwise/checkpoints.hpp"
#include "pairwise/goal.hpp"
#include "pairwise/tiling.hpp"

namespace aligncli {

// `main` finds the best end. `trial` does so under a guessed score bound, and reports no progress.
// `refinement` recomputes part of the table for the traceback, and looks for no end.
enum class Pass { trial, main, refinement };

// Called for each filled tile with its top left corner, its width, and the filler that holds it.
template <class Lane>
using TileWatcher = std::function<void(Cell, size_t, const TileFiller<Lane>&)>;

// Fills blocks for a Sweep. Each thread has its own.
template <class Lane>
class BlockFiller {
  public:
    using Keep = typename TileFiller<Lane>::Keep;

    // What all the blocks of one pass have in common.
    struct Task {
        Pass pass;
        std::optional<Goal> goal;
        Cell last;
        Keep keep;
        const TileWatcher<Lane>* watcher;
    };

    BlockFiller(TileFiller<Lane>& filler, const Tiling& tiling, Monitor& monitor)
        : filler_(filler), tiling_(tiling), monitor_(monitor) {}

    // The edges of each filled tile go to `kept`, if that is given.
    void fill(const Task& task, size_t block, Relay<FrontierEdge>& above,
              Relay<FrontierEdge>& below, std::vector<TileEdges<Lane>>* kept) {
        goal_ = task.goal ? &*task.goal : nullptr;
        const size_t row = block * tiling_.height;
        const size_t end_tile = divide_up(task.last.column, tiling_.width);
        const Letters rows = tiling_.query.part(row, tiling_.height);
        filler_.block().assign(rows);
        size_t edges_read = 0;
        bool has_left = false;
        for (size_t tile = 0; tile < end_tile; ++tile) {
            const Cell origin{row, tile * tiling_.width};
            const Letters columns = tiling_.target.part(origin.column, tiling_.width);
            if (tile == 0 || next_top_.tile < tile) {
                if (!above.read(edges_read++, next_top_)) next_top_.tile = end_tile;
            }
            const bool has_top = row == 0 || next_top_.tile == tile;
            if (row == 0) {
                tiling_.make_top(edge_, origin, columns.size(), tiling_.border_score(origin),
                                 target_ends_are_free(tiling_.mode));
            } else if (has_top) {
                edge_.swap(next_top_.cells);
            }
            if (tile == 0) {
                tiling_.make_left(side_, filler_.block(), origin, tiling_.border_score(origin),
                                  query_ends_are_free(tiling_.mode));
                has_left = true;
            }
            if (goal_ && !(has_top && top_leads_to_goal(origin)) &&
                !(has_left && left_leads_to_goal(origin)) && !start_leads_to_goal(origin)) {
                has_left = false;
                // Jump to the next tile below a filled one, unless an alignment may start anywhere.
                if (!has_top && !is_local()) tile = next_top_.tile - 1;
                continue;
            }
            complete_edges(origin, columns.size(), has_top, has_left);
            if (kept) kept->push_back({tile, side_, edge_});
            filler_.fill(origin, columns, side_, edge_, task.keep, end);
            has_left = true;
            if (task.watcher) (*task.watcher)(origin, columns.size(), filler_);
            if (row + rows.size() < task.last.row) below.push({tile, edge_});
            if (task.pass != Pass::refinement) {
                offer_ends({row + rows.size(), origin.column + columns.size()});
            }
            monitor_.advance(goal_ ? 0 : rows.size() * columns.size());
        }
        if (goal_ && task.pass == Pass::main) monitor_.advance(rows.size() * tiling_.target.size());
    }

    // Recomputes the part of a tile that can lead to `goal`, so that the traceback can read it from
    // the filler. Returns that part's top left corner, and puts its top edge in `top`.
    Cell refill(size_t block, const TileEdges<Lane>& edges, const Goal& goal, RowEdge& top) {
        monitor_.advance(0);
        goal_ = &goal;
        Cell origin{block * tiling_.height, edges.tile * tiling_.width};
        const Letters columns =
            tiling_.target.part(origin.column, goal.cell.column - origin.column);
        edge_.assign(edges.top.begin(), edges.top.begin() + columns.size() + 1);
        const ColumnEdge<Lane>& left = edges.left;
        side_.corner = left.corner;
        side_.base = left.base;
        const bool from_left = !top_leads_to_goal(origin) && !start_leads_to_goal(origin);
        const size_t skipped = from_left ? first_leading_row(left, origin) : 0;
        if (skipped) {
            origin.row += skipped;
            side_.corner = left.base + striped_row(left.best, skipped - 1);
            tiling_.make_top(edge_, origin, columns.size(), side_.corner, is_local());
        }
        StripedBlock<Lane>& rows = filler_.block();
        rows.assign(tiling_.query.part(origin.row, goal.cell.row - origin.row));
        rows.restripe(left.best, skipped, side_.best);
        rows.restripe(left.gap_right, skipped, side_.gap_right);
        top = edge_;
        filler_.fill(origin, columns, side_, edge_, Keep::cells, end);
        return origin;
    }

    // The best end in the tiles that this thread has filled.
    BestEnd end;

  private:
    static constexpr size_t no_row = SIZE_MAX;

    bool is_local() const { return tiling_.mode == Mode::local; }

    // Where the neighbouring tile was skipped, the edge gets the scores of one gap from the corner.
    // Minus infinity would make the tile's range of scores too wide for narrow lanes.
    void complete_edges(Cell origin, size_t columns, bool has_top, bool has_left) {
        if (!has_top) {
            const Score corner = has_left ? side_.corner : tiling_.tilt.zero(origin);
            tiling_.make_top(edge_, origin, columns, corner, is_local());
        }
        if (!has_left) tiling_.make_left(side_, filler_.block(), origin, edge_[0].best, is_local());
        edge_[0].best = std::max(edge_[0].best, side_.corner);
    }

    bool top_leads_to_goal(Cell origin) const {
        for (size_t index = 0; index < edge_.size(); ++index) {
            const Cell cell{origin.row, origin.column + index};
            if (goal_->is_in_reach(cell, edge_[index].best)) return true;
        }
        return false;
    }

    // The first row of a left edge from which the goal can be reached, or else `no_row`.
    size_t first_leading_row(const ColumnEdge<Lane>& left, Cell origin) const {
        const size_t segments = left.best.size();
        for (size_t lane = 0; lane < simd::lane_count<Lane>; ++lane) {
            const Cell first{origin.row + lane * segments + 1, origin.column};
            // A cell exceeds those below it by at most one gap cost, so a lane's last row bounds
            // the whole lane.
            const Score highest = left.base + left.best.back()[lane] + tiling_.tilt.gap();
            if (!goal_->is_in_reach(first, highest)) continue;
            for (size_t segment = 0; segment < segments; ++segment) {
                const Score score = left.base + left.best[segment][lane];
                if (goal_->is_in_reach({first.row + segment, first.column}, score)) {
                    return lane * segments + segment;
                }
            }
        }
        return no_row;
    }

    bool left_leads_to_goal(Cell origin) const {
        return first_leading_row(side_, origin) != no_row ||
               goal_->is_in_reach(origin, side_.corner);
    }

    bool start_leads_to_goal(Cell origin) const {
        const Cell far_corner{origin.row + tiling_.height, origin.column + tiling_.width};
        return is_local() && goal_->is_in_reach(origin, tiling_.tilt.zero(far_corner));
    }

    // Updates `end` with the latest tile's cells in which the mode lets an alignment end.
    void offer_ends(Cell corner) {
        if (is_local()) return;
        const auto offer = [&](Cell cell, Score score) {
            end.offer(score - tiling_.tilt.zero(cell), cell);
        };
        const bool last_row = corner.row == tiling_.query.size();
        const bool last_column = corner.column == tiling_.target.size();
        if (last_row && last_column) offer(corner, edge_.back().best);
        if (last_row && target_ends_are_free(tiling_.mode)) {
            const size_t first = corner.column + 1 - edge_.size();
            for (size_t index = 1; index < edge_.size(); ++index) {
                offer({corner.row, first + index}, edge_[index].best);
            }
        }
        if (last_column && query_ends_are_free(tiling_.mode)) {
            const StripedBlock<Lane>& block = filler_.block();
            const size_t first = corner.row + 1 - block.rows();
            for (size_t row = 0; row < block.rows(); ++row) {
                offer({first + row, corner.column}, side_.base + block.at(side_.best.data(), row));
            }
        }
    }

    TileFiller<Lane>& filler_;
    const Tiling& tiling_;
    Monitor& monitor_;

    const Goal* goal_ = nullptr;
    ColumnEdge<Lane> side_;
    RowEdge edge_;
    FrontierEdge next_top_{};
};

}  // namespace aligncli
