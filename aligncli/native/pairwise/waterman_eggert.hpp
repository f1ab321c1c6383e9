// The best local alignments that have no letter pair in common (Waterman and Eggert, 1987).
//
// The edges and the best cell of every tile are kept. After each alignment, only the tiles that it
// crosses are filled again, and those whose edges change as a result.
#pragma once

#include "core/cigar.hpp"
#include "pairwise/traceback.hpp"

namespace aligncli {

// Gives the alignments of one pair, one after another.
template <class Lane>
class WatermanEggert {
  public:
    static size_t bytes_for(const Tiling& tiling) {
        return divide_up(tiling.query.size(), tiling.height) *
               divide_up(tiling.target.size(), tiling.width) * tiling.tile_bytes<Lane>();
    }

    WatermanEggert(const Tiling& tiling, const TileLimits& limits, Monitor& monitor)
        : tiling_(tiling),
          monitor_(monitor),
          filler_(tiling.tilt, Mode::local, &forbidden_),
          sweep_(filler_, tiling, limits, monitor),
          across_(divide_up(tiling.target.size(), tiling.width)),
          blocks_(divide_up(tiling.query.size(), tiling.height)),
          states_(blocks_.size() * across_) {
        for (size_t block = 0; block < blocks_.size(); ++block) {
            blocks_[block].block = block;
            for (size_t tile = 0; tile < across_; ++tile) {
                blocks_[block].tiles.push_back({tile, {}, {}});
            }
        }
    }

    // Gives nothing once no alignment scores `least`, which must be positive.
    std::optional<Alignment> next(Score least) {
        const BestEnd end = fill_stale_tiles();
        if (end.score < least) return std::nullopt;
        Traceback<Lane> traceback(sweep_, Trail(end.cell), end.score);
        traceback.walk(blocks_);
        Path path = traceback.trail().path();
        forbid(path);
        return Alignment{end.score, std::move(path)};
    }

    // No later alignment pairs the letters that this one does.
    void forbid(const Path& path) {
        const std::vector<Cell> pairs = paired_cells(path);
        if (!pairs.empty() && (pairs.back().row > tiling_.query.size() ||
                               pairs.back().column > tiling_.target.size())) {
            throw std::out_of_range("an alignment lies outside its pair");
        }
        forbidden_.add(pairs);
        for (Cell cell : pairs) {
            state((cell.row - 1) / tiling_.height, (cell.column - 1) / tiling_.width).is_stale =
                true;
        }
    }

  private:
    struct TileState {
        BestEnd best;
        bool is_stale = true;
    };

    TileState& state(size_t block, size_t tile) { return states_[block * across_ + tile]; }

    BestEnd fill_stale_tiles() {
        BestEnd end;
        for (size_t block = 0; block < blocks_.size(); ++block) {
            for (size_t tile = 0; tile < across_; ++tile) {
                if (state(block, tile).is_stale) fill(block, tile);
                end.offer(state(block, tile).best.score, state(block, tile).best.cell);
            }
        }
        is_first_pass_ = false;
        return end;
    }

    void fill(size_t block, size_t tile) {
        const Cell origin{block * tiling_.height, tile * tiling_.width};
        const Letters rows = tiling_.query.part(origin.row, tiling_.height);
        const Letters columns = tiling_.target.part(origin.column, tiling_.width);
        filler_.block().assign(rows);
        TileEdges<Lane>& edges = blocks_[block].tiles[tile];
        if (is_first_pass_) {
            const Score corner = tiling_.tilt.zero(origin);
            if (block == 0) tiling_.make_top(edges.top, origin, columns.size(), corner, true);
            if (tile == 0) tiling_.make_left(edges.left, filler_.block(), origin, corner, true);
        }
        side_ = edges.left;
        edge_ = edges.top;
        TileState& own = state(block, tile) = {{0, {0, 0}}, false};
        filler_.fill(origin, columns, side_, edge_, TileFiller<Lane>::Keep::edges, own.best);
        if (tile + 1 < across_) {
            hand_on(side_, blocks_[block].tiles[tile + 1].left, state(block, tile + 1));
        }
        if (block + 1 < blocks_.size()) {
            hand_on(edge_, blocks_[block + 1].tiles[tile].top, state(block + 1, tile));
        }
        monitor_.advance(is_first_pass_ ? rows.size() * columns.size() : 0);
    }

    template <class Edge>
    static void hand_on(const Edge& edge, Edge& kept, TileState& neighbour) {
        if (edge == kept) return;
        kept = edge;
        neighbour.is_stale = true;
    }

    Tiling tiling_;
    Monitor& monitor_;
    ForbiddenPairs forbidden_;
    TileFiller<Lane> filler_;
    Sweep<Lane> sweep_;
    size_t across_;
    typename Sweep<Lane>::Checkpoints blocks_;
    std::vector<TileState> states_;
    bool is_first_pass_ = true;
    ColumnEdge<Lane> side_;
    RowEdge edge_;
};

}  // namespace aligncli
