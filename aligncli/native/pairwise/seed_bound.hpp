// A bound on what a path can still score, from exact matches of short seeds. It is the chaining
// seed heuristic of Groot Koerkamp and Ivanov (2024), here for affine gaps and free ends.
//
// The shorter sequence, taken here as the rows, is cut into seeds. A path that does not run
// through an exact match of a seed has a mismatch or a gap there, and loses at least `toll`. A
// path that drops to a lower diagonal leaves rows unpaired, and loses at least `drop` for each.
// The best chain of matches under those two costs bounds every path. Cells far from the optimal
// path have no such chain nearby, however long the gap that lies ahead.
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

    // It also holds for a path that is in a gap there, and for one from any later cell.
    Score most_to_come(Cell from) const;

  private:
    // A diagonal on which a chain begins, with the tolls that it saves less the drops that it pays.
    struct Chain {
        Score diagonal, saving;
    };
    // By rising diagonal. None saves less than it would by moving over to another.
    using Chains = std::vector<Chain>;

    // What lies ahead of one row.
    struct Outlook {
        Chains chains;
        Score tolls = 0;
    };

    Score best_saving(const Chains& chains, Score diagonal) const;
    void add(Chains& chains, Chain chain) const;

    bool is_transposed_;
    Score rows_, last_diagonal_;
    Score gain_, toll_, drop_, spare_row_, spare_column_, allowance_;
    size_t stride_;  // the rows between two outlooks
    std::vector<Outlook> outlooks_;
};

}  // namespace aligncli
