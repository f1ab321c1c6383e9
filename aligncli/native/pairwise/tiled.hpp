// Optimal alignment of one pair at a time, at any length, for gaps with open >= extend.
#pragma once

#include <memory>

#include "core/monitor.hpp"
#include "pairwise/mode.hpp"

namespace aligncli {

// These change speed and memory, never a result.
struct TileLimits {
    size_t column_bytes = 4096;          // a few columns should fit the first-level cache
    size_t tile_bytes = 1 << 20;         // and the part of a tile near the path the second
    size_t checkpoint_bytes = 48 << 20;  // for each level of the traceback
};

class TiledAligner {
  public:
    TiledAligner(const Scoring& scoring, Mode mode, Monitor& monitor, TileLimits limits = {});
    ~TiledAligner();

    BestEnd best_end(Letters query, Letters target);
    Alignment align(Letters query, Letters target);

  private:
    struct Workspace;
    std::unique_ptr<Workspace> workspace_;
};

}  // namespace aligncli
