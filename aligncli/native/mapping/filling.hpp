// The alignment of what lies between anchors and beyond them.
#pragma once

#include <optional>

#include "mapping/block.hpp"
#include "mapping/chaining.hpp"
#include "pairwise/tiled.hpp"
#include "similarity/extension.hpp"

namespace aligncli::mapping {

// The score that chance reaches in a table of so many cells, plus `surplus` more matches.
Score telling_score(const Scoring& scoring, double cells, double surplus);

// Keeps the kernels' memory from one call to the next.
class Filler {
  public:
    Filler(const Scoring& scoring, Monitor& monitor);

    // The local alignments along a chain.
    std::vector<Block> align(const Table& table, const Chain& chain);
    // Makes one alignment of two that do not overlap.
    void join(Block& block, const Block& next);
    // The best local alignment within bounds, if it is beyond chance.
    std::optional<Block> rescue(const Table& table, Bounds bounds);
    // Takes in the few bases between a block and each end of its query, where they fit.
    void complete(Block& block, bool at_start, bool at_end);

  private:
    Route extension(const Table& table, Cell anchor, Bounds bounds);
    void fill_to(Block& block, Cell end);
    std::optional<Block> passable(const Table& table, Bounds bounds);
    void bridge_to(Block& block, Cell end);
    std::optional<Block> tail(const Table& table, Cell edge, bool is_start);

    const Scoring& scoring_;
    TiledAligner global_, local_;
    similarity::Extender extender_;
};

}  // namespace aligncli::mapping
