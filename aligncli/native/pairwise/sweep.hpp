// Fills the table one block of rows after another, and keeps checkpoints.
#pragma once

#include <atomic>
#include <memory>

#include "pairwise/block_filler.hpp"
#include "pairwise/lower_bound.hpp"

namespace aligncli {

// Finds the best end of one pair, and fills tiles again for its traceback.
template <class Lane>
class Sweep {
  public:
    using Checkpoints = std::vector<Checkpoint<Lane>>;

    Sweep(TileFiller<Lane>& filler, const Tiling& tiling, const TileLimits& limits,
          Monitor& monitor)
        : tiling_(tiling),
          limits_(limits),
          monitor_(monitor),
          filler_(filler),
          blocks_(filler, tiling_, monitor) {}

    const Tiling& tiling() const { return tiling_; }
    size_t height() const { return tiling_.height; }
    size_t width() const { return tiling_.width; }
    const TileFiller<Lane>& filler() const { return filler_; }

    // Whether the filler holds the whole table, so that nothing need be filled again.
    bool holds_all_cells() const { return holds_all_cells_; }

    // Calls `watcher` for each tile that `find_end` fills. The sweep must have one thread.
    void watch(TileWatcher<Lane> watcher) { watcher_ = std::move(watcher); }

    // Sweeps for the best end. If that scores below `least`, a poorer one may be returned.
    // Checkpoints are kept only if asked for.
    BestEnd find_end(Score least, Pass pass, Checkpoints* checkpoints) {
        const Cell last = tiling_.last_cell();
        blocks_.end = best_border_end(last.row, last.column, tiling_.tilt.scoring(), tiling_.mode);
        run(pass, 0, {}, least == no_bound ? std::nullopt : std::optional(goal_for(least)),
            checkpoints);
        return blocks_.end;
    }

    // No alignment scores more.
    Score upper_bound() {
        const Goal goal = goal_for(0);
        return goal.most_to_come({0, 0}) - goal.score;
    }

    // Recomputes the blocks from a checkpoint to `goal`, and returns denser checkpoints for them.
    Checkpoints refine(const Checkpoint<Lane>& start, Goal goal) {
        Checkpoints checkpoints;
        run(Pass::refinement, start.block, start.frontier, goal, &checkpoints);
        return checkpoints;
    }

    Cell refill(size_t block, const TileEdges<Lane>& edges, const Goal& goal, RowEdge& top) {
        return blocks_.refill(block, edges, goal, top);
    }

  private:
    using Keep = typename TileFiller<Lane>::Keep;

    // The working memory of one additional thread.
    struct Helper {
        Helper(const Tiling& tiling, Monitor& monitor)
            : filler(tiling.tilt, tiling.mode), blocks(filler, tiling, monitor) {}

        TileFiller<Lane> filler;
        BlockFiller<Lane> blocks;
    };

    Goal goal_for(Score least) {
        if (!whole_) {
            const Tilt tilt = tiling_.tilt;
            const Letters query = tiling_.query, target = tiling_.target;
            whole_.emplace(tiling_.last_cell(), 0, tilt, tiling_.mode);
            if (!tilt.scoring().is_match_mismatch() && !tilt.scoring().has_profiles()) {
                whole_->allow_for(query, target, tilt, shortfalls_);
            }
            if (is_worth_bounding(query, target, limits_) && SeedBound::suits(tilt)) {
                whole_->allow_for(seeds_.emplace(query, target, tilt, tiling_.mode,
                                                 limits_.anchor_spacing, monitor_));
            }
        }
        Goal goal = *whole_;
        goal.score = least + tiling_.tilt.zero(goal.cell);
        return goal;
    }

    void run(Pass pass, size_t first_block, Frontier frontier, std::optional<Goal> goal,
             Checkpoints* checkpoints) {
        const Cell last = goal ? goal->cell : tiling_.last_cell();
        const size_t end_block = divide_up(last.row, height());
        const size_t tiles = divide_up(last.column, width()) * (goal ? 1 : end_block);
        const bool may_fit = tiles * tiling_.tile_bytes<Lane>() <= limits_.checkpoint_bytes;
        std::atomic keeps_tiles = checkpoints && (pass == Pass::refinement || may_fit);
        // A single block cannot be divided further, so it keeps its tiles even over the limit.
        const bool last_resort = pass == Pass::refinement && end_block == first_block + 1;
        holds_all_cells_ = keeps_tiles && tiling_.is_one_tile();
        const Keep keep = watcher_ || holds_all_cells_ ? Keep::cells : Keep::edges;
        const typename BlockFiller<Lane>::Task task{pass, goal, last, keep,
                                                    watcher_ ? &watcher_ : nullptr};
        std::optional<CheckpointStore<Checkpoint<Lane>>> store;
        if (checkpoints) store.emplace(*checkpoints, limits_.checkpoint_bytes);

        const size_t threads = std::clamp<size_t>(limits_.threads, 1, end_block - first_block);
        std::vector<std::unique_ptr<Helper>> helpers(threads - 1);
        for (auto& helper : helpers) helper = std::make_unique<Helper>(tiling_, monitor_);
        for (auto& helper : helpers) helper->blocks.end = blocks_.end;

        const auto fill = [&](size_t thread, size_t block, auto& above, auto& below) {
            Checkpoint<Lane> checkpoint{block, {}, {}};
            BlockFiller<Lane>& blocks = thread ? helpers[thread - 1]->blocks : blocks_;
            blocks.fill(task, block, above, below, keeps_tiles ? &checkpoint.tiles : nullptr);
            if (!store) return;
            checkpoint.frontier = above.take();
            if (!keeps_tiles) checkpoint.tiles = std::vector<TileEdges<Lane>>();
            store->offer(std::move(checkpoint));
            if (!store->is_too_large() || last_resort) return;
            if (!keeps_tiles.exchange(false)) return store->thin_out();
            for (auto& kept : *checkpoints) kept.tiles = std::vector<TileEdges<Lane>>();
            store->recount();
        };
        run_pipeline(first_block, end_block, std::move(frontier), threads, fill);
        for (auto& helper : helpers) {
            blocks_.end.offer(helper->blocks.end.score, helper->blocks.end.cell);
        }
        holds_all_cells_ = holds_all_cells_ && keeps_tiles;
    }

    Tiling tiling_;
    TileLimits limits_;
    Monitor& monitor_;
    TileFiller<Lane>& filler_;
    BlockFiller<Lane> blocks_;

    TileWatcher<Lane> watcher_;
    bool holds_all_cells_ = false;
    std::optional<Goal> whole_;
    Shortfalls shortfalls_;
    std::optional<SeedBound> seeds_;
};

}  // namespace aligncli
