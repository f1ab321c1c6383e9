// Decides which pairs share the lanes, and how much of their table is filled and kept.
#pragma once

#include <cmath>

#include "pairwise/lane_cells.hpp"
#include "pairwise/lane_scores.hpp"

namespace aligncli {

// The passes that a pair may need, in their order.
enum class Round {
    first,   // a narrow band if that is likely to save time, and else the whole table
    proved,  // the band that holds every path that scores as well as the first round's
    traced,  // that band with all traceback bits, if the path left the stored diagonals
    wide,    // for local scores that overflow 8 bits
    tiles,
    done
};

constexpr size_t lanes_in(Round round) {
    return round == Round::wide ? byte_lanes / 2 : byte_lanes;
}

// How to fill the next group of waiting pairs.
struct Plan {
    size_t skipped = 0, taken = 0;  // leading pairs to leave out, and then pairs for the lanes
    Cell last;
    Diagonals band{}, kept{};
    bool traces = false;
    Score saving = 0;  // the time saved against the tiled kernel, counted in its cells
};

class LanePlanner {
  public:
    LanePlanner(const Scoring& scoring, const LaneScores& scores, Mode mode, bool wants_paths,
                size_t memory)
        : tilt_(scoring),
          scores_(scores),
          mode_(mode),
          wants_paths_(wants_paths),
          memory_(memory) {}

    // The band that guarantees the optimum assumes the best pair score in every column. Under a
    // matrix such as BLOSUM62 few pairs earn that, so the band would hold most of the table.
    bool uses_bands() const { return mode_ == Mode::global && tilt_.scoring().is_perfect(0, 0); }

    // The band of all global paths that score at least the pair's best so far. Going beyond the
    // diagonals of the two corners costs two gaps, and one aligned pair for each diagonal.
    Diagonals reach_of(const LanePair& pair) const {
        const Score gain = tilt_.largest_gain(),
                    score = pair.best.score + tilt_.zero(pair.corner());
        const Score fewest_pairs = std::max<Score>(score + 2 * tilt_.gap() + gain - 1, 0) / gain;
        const Diagonals own{fewest_pairs - Score(pair.query.size()),
                            Score(pair.target.size()) - fewest_pairs};
        return own.joined(corners_of(pair));
    }

    // The fastest plan for the next vector of pairs. The largest come first, and may be left out.
    Plan plan(LanePair* const* pairs, size_t count, Round round, bool share_query) const {
        count = std::min(count, lanes_in(round));
        Plan best;
        best.skipped = count;
        Shape shape;
        for (size_t first = count; first-- > 0;) {
            add(*pairs[first], round, shape);
            Plan plan = plan_for(shape, round, share_query);
            if (plan.saving <= best.saving) continue;
            plan.skipped = first, plan.taken = count - first;
            best = plan;
        }
        return best;
    }

  private:
    // Tiles fill about this many cells of one pair in the time of one cell of all lanes.
    static constexpr Score lane_cell_cost = byte_lanes / 4;
    // What a column costs apart from its cells, in cells of its own kernel.
    static constexpr Score lane_column_cost = 16, tile_column_cost = 64;
    // For longer queries the first band is seldom wide enough, so it stores no traceback bits.
    static constexpr size_t longest_traced_at_once = 400;
    // Traceback bits up to this size fit the cache, and are stored for the whole band.
    static constexpr size_t cached_bytes = 2 << 20;
    static constexpr double whole_table_margins = 4;

    // The table size and the diagonals that cover all pairs of a group.
    struct Shape {
        Cell last;
        Diagonals corners{0, 0}, reach{0, 0};
        Score tile_cost = 0;

        // The diagonals of the corners and a margin, which grows as a random walk would.
        Diagonals near_corners(double margins) const {
            const auto margin = Score(margins * (2 + std::sqrt(double(last.row))));
            return {corners.low - margin, corners.high + margin};
        }
    };

    static Diagonals corners_of(const LanePair& pair) {
        return Diagonals{0, 0}.joined({pair.last_diagonal(), pair.last_diagonal()});
    }

    void add(const LanePair& pair, Round round, Shape& shape) const {
        const auto [rows, columns] = pair.corner();
        shape.last = {std::max(shape.last.row, rows), std::max(shape.last.column, columns)};
        shape.corners = shape.corners.joined(corners_of(pair));
        if (round == Round::proved || round == Round::traced) {
            shape.reach = shape.reach.joined(reach_of(pair));
        }
        shape.tile_cost += Score(columns) * (Score(rows) + tile_column_cost);
    }

    Plan plan_for(const Shape& shape, Round round, bool share_query) const {
        Plan plan;
        plan.last = shape.last;
        if (!share_query &&
            scores_.bytes_for_own_queries(shape.last.row).value_or(SIZE_MAX) > memory_) {
            return plan;
        }
        const auto cost_of = [&](Diagonals band) {
            const auto cells =
                Score(shape.last.column * (band.height(shape.last) + lane_column_cost));
            return cells * lane_cell_cost * (share_query || scores_.compares_letters() ? 2 : 3) / 2;
        };
        const bool follows_a_band = round == Round::proved || round == Round::traced;
        // A narrow band may have to be redone, so try it only at a quarter of the tiles' cost.
        const bool is_a_try = round == Round::first && uses_bands() &&
                              4 * cost_of(shape.near_corners(1)) <= shape.tile_cost;
        plan.band = follows_a_band ? shape.reach
                    : is_a_try     ? shape.near_corners(1)
                                   : Diagonals::whole(shape.last);
        plan.kept = plan.band;
        if (wants_paths_) {
            plan.traces = !is_a_try || shape.last.row <= longest_traced_at_once;
            if (mode_ == Mode::global && round != Round::traced) {
                plan.kept = likely_part(plan.band, shape,
                                        follows_a_band || is_a_try ? 2 : whole_table_margins);
            }
            if (LaneTrace::bytes_for(plan.kept, shape.last) > memory_) return plan;
        }
        plan.saving = shape.tile_cost - cost_of(plan.band);
        return plan;
    }

    // The diagonals whose traceback bits are stored: all if they fit the cache, and else those near
    // the corners' diagonals, where most global paths stay.
    Diagonals likely_part(Diagonals band, const Shape& shape, double margins) const {
        if (LaneTrace::bytes_for(band, shape.last) <= cached_bytes) return band;
        while (margins > 0.3 &&
               LaneTrace::bytes_for(shape.near_corners(margins), shape.last) > memory_) {
            margins *= 0.7;
        }
        return band.within(shape.near_corners(margins));
    }

    Tilt tilt_;
    const LaneScores& scores_;
    Mode mode_;
    bool wants_paths_;
    size_t memory_;
};

}  // namespace aligncli
