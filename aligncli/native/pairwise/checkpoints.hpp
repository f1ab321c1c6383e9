// What a sweep keeps for the traceback, within a limit of memory.
#pragma once

#include <vector>

#include "pairwise/tile.hpp"

namespace aligncli {

// The bottom edge of one filled tile. A Frontier lists those of a block, from left to right.
struct FrontierEdge {
    size_t tile;
    RowEdge cells;
};
using Frontier = std::vector<FrontierEdge>;

// The left and top edge of a tile, from which it can be recomputed.
template <class Lane>
struct TileEdges {
    size_t tile;
    ColumnEdge<Lane> left;
    RowEdge top;
};

// The DP state above one block, from which a sweep can resume. While memory allows, it also holds
// the edges of the block's own tiles.
template <class Lane>
struct Checkpoint {
    size_t block;
    Frontier frontier;
    std::vector<TileEdges<Lane>> tiles;

    size_t bytes() const {
        size_t sum = 0;
        for (const FrontierEdge& edge : frontier) sum += edge.cells.size() * sizeof(EdgeCell);
        for (const TileEdges<Lane>& edges : tiles) {
            sum += edges.top.size() * sizeof(EdgeCell);
            sum += 2 * edges.left.best.size() * simd::vector_bytes;
        }
        return sum;
    }
};

// Is offered every block's checkpoint in order, and keeps an evenly spaced subset.
template <class Kept>
class CheckpointStore {
  public:
    CheckpointStore(std::vector<Kept>& kept, size_t memory) : kept_(kept), memory_(memory) {}

    void offer(Kept checkpoint) {
        if (offered_++ % spacing_ != 0) return;
        used_ += checkpoint.bytes();
        kept_.push_back(std::move(checkpoint));
    }

    bool is_too_large() const { return used_ > memory_; }

    // Drops every other checkpoint. Two stay even over the limit, so that each level of the
    // traceback's recursion has fewer blocks than the one above.
    void thin_out() {
        if (kept_.size() <= 2) return;
        spacing_ *= 2;
        for (size_t index = 2; index < kept_.size(); index += 2) {
            kept_[index / 2] = std::move(kept_[index]);
        }
        kept_.resize(divide_up(kept_.size(), 2));
        recount();
    }

    void recount() {
        used_ = 0;
        for (const Kept& checkpoint : kept_) used_ += checkpoint.bytes();
    }

  private:
    std::vector<Kept>& kept_;
    size_t memory_;
    size_t used_ = 0, offered_ = 0, spacing_ = 1;
};

}  // namespace aligncli
