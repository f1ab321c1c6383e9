// The first pass over a long pair when every edit costs one. Bit-vectors fill several times as
// many cells a second as the tiled kernel, which is left to trace the path from their checkpoints.
//
// Pruning uses the distance so far plus the difference of the remaining lengths. Along a row, that
// sum is least on the goal's diagonal and never falls with distance from it, so only the corners of
// a tile need testing.
#pragma once

#include "pairwise/block_filler.hpp"
#include "pairwise/edit_block.hpp"

namespace aligncli {

// Finds the score of a global alignment under a scoring that `counts_edits`.
class EditSweep {
  public:
    // An edge between two blocks, with the distances at its two ends.
    struct Edge {
        size_t first_column;
        Score first, last;
        std::vector<Delta> deltas;
    };

    struct Kept {
        size_t block;
        std::vector<Edge> edges;

        size_t bytes() const {
            return edges.empty() ? 0 : edges.size() * (sizeof(Edge) + edges[0].deltas.size());
        }
    };
    using Checkpoints = std::vector<Kept>;

    // The tiles must be as high as an EditBlock.
    EditSweep(const Tiling& tiling, const TileLimits& limits, Monitor& monitor)
        : tiling_(tiling), limits_(limits), monitor_(monitor), width_(4 * tiling.width) {}

    // These two are as in Sweep.
    Score upper_bound() const { return goal_for(0).most_to_come({0, 0}); }

    BestEnd find_end(Score least, Pass pass, Checkpoints* checkpoints) {
        const Goal goal = goal_for(least);
        std::optional<CheckpointStore<Kept>> store;
        if (checkpoints) store.emplace(*checkpoints, limits_.checkpoint_bytes);
        Score distance = 0;
        const auto fill = [&](size_t, size_t block, auto& above, auto& below) {
            const Score last_corner = fill_block(block, goal, above, below);
            Kept checkpoint{block, above.take()};
            distance = last_corner;
            const size_t rows = tiling_.query.part(block * tiling_.height, tiling_.height).size();
            monitor_.advance(pass == Pass::main ? rows * tiling_.target.size() : 0);
            if (store) store->offer(std::move(checkpoint));
            if (store && store->is_too_large()) store->thin_out();
        };
        const size_t blocks = divide_up(goal.cell.row, tiling_.height);
        run_pipeline<Edge>(0, blocks, {}, std::clamp<size_t>(limits_.threads, 1, blocks), fill);
        return {score_of(goal.cell, distance), goal.cell};
    }

    // The part of a checkpoint that can lead to `goal`, as the tiled kernel takes it.
    Frontier frontier(const Kept& checkpoint, const Goal& goal) const {
        const size_t row = checkpoint.block * tiling_.height;
        Frontier found;
        for (const Edge& edge : checkpoint.edges) {
            const Cell first{row, edge.first_column}, last{row, first.column + edge.deltas.size()};
            if (is_too_far_left(last, edge.last, goal)) continue;
            if (is_too_far_right(first, edge.first, goal)) break;
            Score score = score_of(first, edge.first);
            for (size_t index = 0; index < edge.deltas.size(); ++index) {
                if (index % tiling_.width == 0) {
                    found.push_back({(first.column + index) / tiling_.width, {{score, score}}});
                    found.back().cells.reserve(tiling_.width + 1);
                }
                score += 1 - growth_of(edge.deltas[index]);
                found.back().cells.push_back({score, score});
            }
        }
        return found;
    }

  private:
    static Score score_of(Cell cell, Score distance) {
        return Score(cell.row + cell.column) - distance;
    }

    // Whether a cell lies on that side of the goal's diagonal and cannot reach the goal's score.
    // Then neither can the cells further out in its row.
    static bool is_too_far_left(Cell cell, Score distance, const Goal& goal) {
        return cell.column + goal.cell.row < goal.cell.column + cell.row &&
               !goal.is_in_reach(cell, score_of(cell, distance));
    }
    static bool is_too_far_right(Cell cell, Score distance, const Goal& goal) {
        return cell.column + goal.cell.row > goal.cell.column + cell.row &&
               !goal.is_in_reach(cell, score_of(cell, distance));
    }

    Goal goal_for(Score least) const { return {tiling_.last_cell(), least, tiling_.tilt}; }

    // Returns the distance at the bottom right of the block's last tile. Where no tile was filled
    // above, the top edge has deltas of +1, which is the cost of a real gap.
    Score fill_block(size_t block, const Goal& goal, Relay<Edge>& above, Relay<Edge>& below) const {
        const size_t row = block * tiling_.height;
        const Letters rows = tiling_.query.part(row, tiling_.height);
        const size_t bottom_row = row + rows.size();
        EditBlock words(rows, tiling_.tilt.scoring().alphabet_size());
        Edge edge{0, 0, 0, {}};
        size_t edges_read = 0;
        bool has_top = above.read(edges_read++, edge);
        while (has_top &&
               is_too_far_left({row, edge.first_column + edge.deltas.size()}, edge.last, goal)) {
            has_top = above.read(edges_read++, edge);
        }
        Score top = edge.first, bottom = top + Score(rows.size());
        for (size_t column = edge.first_column;; has_top = above.read(edges_read++, edge)) {
            const Letters columns = tiling_.target.part(column, width_);
            if (!has_top) edge.deltas.assign(columns.size(), rising);
            top = has_top ? edge.last : top + Score(columns.size());
            words.advance(columns, edge.deltas.data());
            const Score bottom_left = std::exchange(bottom, top + words.growth());
            below.push({column, bottom_left, bottom, std::move(edge.deltas)});
            monitor_.advance(0);
            column += columns.size();
            if (column == goal.cell.column ||
                is_too_far_right({bottom_row, column}, bottom, goal)) {
                return bottom;
            }
        }
    }

    const Tiling& tiling_;
    TileLimits limits_;
    Monitor& monitor_;
    size_t width_;
};

}  // namespace aligncli
