// A bound on what a path can still score, from exact matches of short seeds. It is the chaining
// seed heuristic of Groot Koerkamp and Ivanov (2024), here for affine gaps and free ends.
//
// The shorter sequence, taken here as the rows, is cut into seeds. A path that misses all exact
// matches of a seed has a mismatch or a gap in it, and loses at least `penalty_`. A path that moves
// to a lower diagonal leaves rows unpaired, and loses at least `drop_` for each. The best chain of
// seed matches under these two costs bounds every path. Cells far from the optimal path have no
// good chain nearby and are pruned, even if a long gap lies ahead.
#pragma once

#include "core/monitor.hpp"
#include "pairwise/mode.hpp"
#include "pairwise/tilt.hpp"

namespace aligncli {

// Bounds the tilted score that is still to come, from any cell to the last.
class SeedBound {
  public:
    // Whether a broken seed costs anything under this scoring.
    static bool suits(Tilt tilt);

    // The chains are stored about once in `spacing` rows.
    SeedBound(Letters query, Letters target, Tilt tilt, Mode mode, size_t spacing,
              Monitor& monitor);

    // The bound also holds for a path that is inside a gap at `from`, or starts at a later cell.
    Score most_to_come(Cell from) const;

  private:
    // A chain of seed matches: its first diagonal, and the penalties it avoids less its drop costs.
    struct SeedChain {
        Score diagonal, saving;
    };
    // Sorted by diagonal, without the chains that a move to another chain would equal or beat.
    using SeedChains = std::vector<SeedChain>;

    // The chains that start at or below a row, and the total penalty if all seeds there break.
    struct Remaining {
        SeedChains chains;
        Score penalties = 0;
    };

    Score best_saving(const SeedChains& chains, Score diagonal) const;
    void add(SeedChains& chains, SeedChain chain) const;

    bool is_transposed_;
    Score rows_, last_diagonal_;
    Score gain_, penalty_, drop_, spare_row_, spare_column_, allowance_;
    size_t stride_;  // the rows between two entries of `remaining_`
    std::vector<Remaining> remaining_;
};

}  // namespace aligncli
