// Fills the table tile by tile, one block of rows after another, and keeps checkpoints.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "core/arithmetic.hpp"
#include "core/monitor.hpp"
#include "pairwise/goal.hpp"
#include "pairwise/tile.hpp"
#include "pairwise/tiled.hpp"

namespace aligncli {

// The edges between two blocks, for the tiles that were filled above them, from left to right.
struct FrontierEdge {
    size_t tile;
    RowEdge cells;
};
using Frontier = std::vector<FrontierEdge>;

// What it takes to fill one tile again.
template <class Lane>
struct TileEdges {
    size_t tile;
    ColumnEdge<Lane> left;
    RowEdge top;
};

// What it takes to sweep on from one block. It holds the block's tiles while memory allows.
template <class Lane>
struct Checkpoint {
    size_t block;
    Frontier frontier;
    std::vector<TileEdges<Lane>> tiles;
};

// Finds the best end of one pair, and fills tiles again for its traceback.
template <class Lane>
class Sweep {
  public:
    using Keep = typename TileFiller<Lane>::Keep;
    using Checkpoints = std::vector<Checkpoint<Lane>>;

    Sweep(TileFiller<Lane>& filler, Tilt tilt, Mode mode, Letters query, Letters target,
          const TileLimits& limits, Monitor& monitor)
        : filler_(filler),
          tilt_(tilt),
          mode_(mode),
          query_(query),
          target_(target),
          memory_(limits.checkpoint_bytes),
          monitor_(monitor) {
        // Blocks are of about equal height, and only the last may need padding.
        constexpr size_t lanes = simd::lane_count<Lane>;
        const size_t most_rows = std::max<size_t>(limits.column_bytes / sizeof(Lane), 1);
        height_ = round_up(divide_up(query.size(), divide_up(query.size(), most_rows)), lanes);
        width_ = std::clamp<size_t>(limits.tile_bytes / (height_ * sizeof(Lane)), 1, widest_tile);
    }

    size_t height() const { return height_; }
    size_t width() const { return width_; }
    bool is_one_tile() const { return query_.size() <= height_ && target_.size() <= width_; }

    // A trial shows no progress, and a refinement looks for no end.
    enum class Pass { trial, main, refinement };

    // Sweeps for the best end. If that scores below `least`, a poorer one may be returned.
    // Checkpoints are kept only if asked for.
    BestEnd find_end(Score least, Pass pass, Checkpoints* checkpoints) {
        end_ = best_border_end(query_.size(), target_.size(), tilt_.scoring(), mode_);
        pass_ = pass;
        run(0, {}, least == no_floor ? std::nullopt : std::optional(goal_for(least)), checkpoints);
        return end_;
    }

    // Shows each tile that `find_end` fills: its top left corner, its width, and the filler that
    // holds its cells. The sweep must have one thread.
    using Watcher = std::function<void(Cell, size_t, const TileFiller<Lane>&)>;
    void watch(Watcher watcher) { watcher_ = std::move(watcher); }

    // No alignment scores more.
    Score upper_bound() {
        const Goal goal = goal_for(0);
        return goal.most_to_come({0, 0}) - goal.score;
    }

    // Sweeps again from a checkpoint, to give closer ones on the way to `goal`.
    Checkpoints refine(Checkpoint<Lane> start, Goal goal) {
        Checkpoints checkpoints;
        pass_ = Pass::refinement;
        run(start.block, std::move(start.frontier), goal, &checkpoints);
        return checkpoints;
    }

    // Makes the cells of a tile that can lead to `goal` readable through the filler. Returns
    // their top left corner; `top` receives the edge that runs from it.
    Cell refill(size_t block, const TileEdges<Lane>& edges, Goal goal, RowEdge& top) {
        monitor_.advance(0);
        goal_ = goal;
        Cell origin{block * height_, edges.tile * width_};
        const Letters columns = target_.part(origin.column, goal.cell.column - origin.column);
        edge_.assign(edges.top.begin(), edges.top.begin() + columns.size() + 1);
        const ColumnEdge<Lane>& left = edges.left;
        side_.corner = left.corner;
        side_.base = left.base;
        const bool from_left = !top_leads_to_goal(origin) && !start_leads_to_goal(origin);
        const size_t skipped = from_left ? first_leading_row(left, origin) : 0;
        if (skipped) {
            origin.row += skipped;
            side_.corner = left.base + striped_row(left.best, skipped - 1);
            make_top(origin, columns.size(), side_.corner, mode_ == Mode::local);
        }
        StripedBlock<Lane>& rows = filler_.block();
        rows.assign(query_.part(origin.row, goal.cell.row - origin.row));
        rows.restripe(left.best, skipped, side_.best);
        rows.restripe(left.gap_right, skipped, side_.gap_right);
        top = edge_;
        filler_.fill(origin, columns, side_, edge_, Keep::cells, end_);
        return origin;
    }

  private:
    // Wider tiles would only widen the span of scores that a lane must hold.
    static constexpr size_t widest_tile = 512;
    static constexpr size_t no_row = SIZE_MAX;

    Goal goal_for(Score least) {
        if (!whole_) {
            whole_.emplace(Cell{query_.size(), target_.size()}, 0, tilt_, mode_);
            if (!tilt_.scoring().is_match_mismatch() && !tilt_.scoring().has_profiles()) {
                whole_->allow_for(query_, target_, tilt_, shortfalls_);
            }
        }
        Goal goal = *whole_;
        goal.score = least + tilt_.zero(goal.cell);
        return goal;
    }

    void run(size_t first_block, Frontier frontier, std::optional<Goal> goal,
             Checkpoints* checkpoints) {
        goal_ = goal;
        const Cell last = goal ? goal->cell : Cell{query_.size(), target_.size()};
        const size_t end_block = divide_up(last.row, height_);
        const size_t end_tile = divide_up(last.column, width_);
        // A last resort keeps its tiles at any price, or the traceback would never get on.
        const bool last_resort = pass_ == Pass::refinement && end_block == first_block + 1;
        const bool may_fit = end_tile * (goal ? 1 : end_block) * tile_bytes() <= memory_;
        bool keep_tiles = checkpoints && (pass_ == Pass::refinement || may_fit);
        size_t spacing = 1, used = 0;
        for (size_t block = first_block; block < end_block; ++block) {
            Checkpoint<Lane> checkpoint{block, std::move(frontier), {}};
            frontier = fill_block(checkpoint, end_tile, keep_tiles, block + 1 < end_block);
            if (!checkpoints || (block - first_block) % spacing != 0) continue;
            used += bytes_of(checkpoint);
            checkpoints->push_back(std::move(checkpoint));
            if (used <= memory_ || last_resort) continue;
            if (keep_tiles) {
                keep_tiles = false;
                for (auto& kept : *checkpoints) kept.tiles = std::vector<TileEdges<Lane>>();
            } else if (checkpoints->size() > 2) {
                spacing *= 2;
                for (size_t index = 2; index < checkpoints->size(); index += 2) {
                    (*checkpoints)[index / 2] = std::move((*checkpoints)[index]);
                }
                checkpoints->resize(divide_up(checkpoints->size(), 2));
            }
            used = 0;
            for (const auto& kept : *checkpoints) used += bytes_of(kept);
        }
    }

    size_t edge_bytes() const { return (width_ + 1) * sizeof(EdgeCell); }
    size_t tile_bytes() const { return edge_bytes() + 2 * height_ * sizeof(Lane); }
    size_t bytes_of(const Checkpoint<Lane>& checkpoint) const {
        return checkpoint.frontier.size() * edge_bytes() + checkpoint.tiles.size() * tile_bytes();
    }

    Frontier fill_block(Checkpoint<Lane>& checkpoint, size_t end_tile, bool keep_tiles,
                        bool has_block_below) {
        const size_t row = checkpoint.block * height_;
        const Letters rows = query_.part(row, height_);
        filler_.block().assign(rows);
        const Keep keep = watcher_ || (keep_tiles && is_one_tile()) ? Keep::cells : Keep::edges;
        Frontier below;
        auto above = checkpoint.frontier.cbegin();
        bool has_left = false;
        for (size_t tile = 0; tile < end_tile; ++tile) {
            const Cell origin{row, tile * width_};
            const Letters columns = target_.part(origin.column, width_);
            bool has_top = true;
            if (row == 0) {
                make_top(origin, columns.size(), border_corner(origin),
                         target_ends_are_free(mode_));
            } else if (above != checkpoint.frontier.cend() && above->tile == tile) {
                edge_ = (above++)->cells;
            } else {
                has_top = false;
            }
            if (tile == 0) make_left(origin, border_corner(origin), query_ends_are_free(mode_));
            has_left = has_left || tile == 0;
            if (goal_ && !(has_top && top_leads_to_goal(origin)) &&
                !(has_left && left_leads_to_goal(origin)) && !start_leads_to_goal(origin)) {
                has_left = false;
                if (row == 0 || mode_ == Mode::local) continue;
                // Only the tiles below the frontier are left.
                const size_t next = above == checkpoint.frontier.cend() ? end_tile : above->tile;
                tile = std::min(next, end_tile) - 1;
                continue;
            }
            complete_edges(origin, columns.size(), has_top, has_left);
            if (keep_tiles) checkpoint.tiles.push_back({tile, side_, edge_});
            filler_.fill(origin, columns, side_, edge_, keep, end_);
            if (watcher_) watcher_(origin, columns.size(), filler_);
            has_left = true;
            if (has_block_below) below.push_back({tile, edge_});
            if (pass_ != Pass::refinement) {
                offer_ends({row + rows.size(), origin.column + columns.size()});
            }
            monitor_.advance(goal_ ? 0 : rows.size() * columns.size());
        }
        if (goal_ && pass_ == Pass::main) monitor_.advance(rows.size() * target_.size());
        return below;
    }

    // The score of a cell in row 0 or column 0.
    Score border_corner(Cell cell) const {
        const bool free = cell.row ? query_ends_are_free(mode_) : target_ends_are_free(mode_);
        if (free) return tilt_.zero(cell);
        return cell.row + cell.column ? -tilt_.gap() : 0;
    }

    // Edges whose cells are reached by one gap from the corner or, if `free`, by a fresh start.
    void make_top(Cell origin, size_t columns, Score corner, bool free) {
        // The gap along row 0 is open already, unless it starts here.
        const Score by_gap = origin.row == 0 ? -tilt_.gap() : corner - tilt_.gap();
        edge_.resize(columns + 1);
        edge_[0] = {corner, corner - tilt_.gap()};
        for (size_t index = 1; index <= columns; ++index) {
            const Score fresh = tilt_.zero({origin.row, origin.column + index});
            const Score best = free ? std::max(by_gap, fresh) : by_gap;
            edge_[index] = {best, best - tilt_.gap()};
        }
    }

    void make_left(Cell origin, Score corner, bool free) {
        const StripedBlock<Lane>& block = filler_.block();
        const Score by_gap = origin.column == 0 ? -tilt_.gap() : corner - tilt_.gap();
        const auto best_at = [&](size_t row) {
            const Score fresh = tilt_.zero({origin.row + row + 1, origin.column});
            return free ? std::max(by_gap, fresh) : by_gap;
        };
        side_.corner = corner;
        side_.base = best_at(0) - tilt_.gap();
        require_lane_holds<Lane>(best_at(block.padded_rows()) - side_.base);
        side_.best.assign(block.segments(), simd::broadcast(Lane(tilt_.gap())));
        for (size_t row = 0; free && row < block.padded_rows(); ++row) {
            block.at(side_.best.data(), row) = Lane(best_at(row) - side_.base);
        }
        side_.gap_right = side_.best;
        for (auto& lanes : side_.gap_right) lanes -= Lane(tilt_.gap());
    }

    // An edge beside a skipped tile gets the scores of real but poor paths. Unlike minus infinity,
    // they keep the tile's scores close together.
    void complete_edges(Cell origin, size_t columns, bool has_top, bool has_left) {
        const bool local = mode_ == Mode::local;
        if (!has_top)
            make_top(origin, columns, has_left ? side_.corner : tilt_.zero(origin), local);
        if (!has_left) make_left(origin, edge_[0].best, local);
        edge_[0].best = std::max(edge_[0].best, side_.corner);
    }

    bool leads_to_goal(Cell cell, Score score) const { return goal_->is_in_reach(cell, score); }

    bool top_leads_to_goal(Cell origin) const {
        for (size_t index = 0; index < edge_.size(); ++index) {
            if (leads_to_goal({origin.row, origin.column + index}, edge_[index].best)) return true;
        }
        return false;
    }

    // The first row of a left edge from which the goal can be reached, or else `no_row`.
    size_t first_leading_row(const ColumnEdge<Lane>& left, Cell origin) const {
        const size_t segments = left.best.size();
        for (size_t lane = 0; lane < simd::lane_count<Lane>; ++lane) {
            const Cell first{origin.row + lane * segments + 1, origin.column};
            // No cell is more than a gap above those below it, which rules out most lanes at once.
            if (!leads_to_goal(first, left.base + left.best.back()[lane] + tilt_.gap())) continue;
            for (size_t segment = 0; segment < segments; ++segment) {
                const Score score = left.base + left.best[segment][lane];
                if (leads_to_goal({first.row + segment, first.column}, score)) {
                    return lane * segments + segment;
                }
            }
        }
        return no_row;
    }

    bool left_leads_to_goal(Cell origin) const {
        return first_leading_row(side_, origin) != no_row || leads_to_goal(origin, side_.corner);
    }

    bool start_leads_to_goal(Cell origin) const {
        return mode_ == Mode::local &&
               leads_to_goal(origin, tilt_.zero({origin.row + height_, origin.column + width_}));
    }

    // Offers the cells of the table's last row and column that the latest tile has produced.
    void offer_ends(Cell corner) {
        if (mode_ == Mode::local) return;
        const auto offer = [&](Cell cell, Score score) {
            end_.offer(score - tilt_.zero(cell), cell);
        };
        const bool last_row = corner.row == query_.size();
        const bool last_column = corner.column == target_.size();
        if (last_row && last_column) offer(corner, edge_.back().best);
        if (last_row && target_ends_are_free(mode_)) {
            const size_t first = corner.column + 1 - edge_.size();
            for (size_t index = 1; index < edge_.size(); ++index) {
                offer({corner.row, first + index}, edge_[index].best);
            }
        }
        if (last_column && query_ends_are_free(mode_)) {
            const StripedBlock<Lane>& block = filler_.block();
            const size_t first = corner.row + 1 - block.rows();
            for (size_t row = 0; row < block.rows(); ++row) {
                offer({first + row, corner.column}, side_.base + block.at(side_.best.data(), row));
            }
        }
    }

    TileFiller<Lane>& filler_;
    Tilt tilt_;
    Mode mode_;
    Letters query_, target_;
    size_t memory_;
    Monitor& monitor_;
    size_t height_, width_;

    Watcher watcher_;
    Pass pass_ = Pass::main;
    std::optional<Goal> goal_, whole_;
    Shortfalls shortfalls_;
    BestEnd end_;
    ColumnEdge<Lane> side_;
    RowEdge edge_;
};

}  // namespace aligncli
