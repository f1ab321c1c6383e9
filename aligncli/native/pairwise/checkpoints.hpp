// What a sweep keeps for the traceback, within a limit of memory.
#pragma once

#include <vector>

#include "pairwise/tile.hpp"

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

// Takes a checkpoint for each block in turn, and keeps evenly spaced ones.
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

    // Drops every other checkpoint. Two stay at any price, or the traceback would never get on.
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
