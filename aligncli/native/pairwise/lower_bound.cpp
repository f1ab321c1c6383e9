// Aligns globally between consecutive anchors, and adds up the scores.
#include "pairwise/lower_bound.hpp"

#include "kmers/anchors.hpp"

namespace aligncli {
namespace {

// In units of the anchors' spacing.
constexpr size_t longest_part = 8, shortest_pair = 32;
constexpr size_t sparse_sampling = 32;

// Adds the start and end cells. With free end gaps, they lie on the nearest anchor's diagonal.
std::vector<Cell> with_ends(std::vector<Cell> cells, Cell corner, Mode mode) {
    const auto overhang = [&](size_t rows, size_t columns) {
        const size_t pairs = std::min(rows, columns);
        return Cell{query_ends_are_free(mode) ? rows - pairs : 0,
                    target_ends_are_free(mode) ? columns - pairs : 0};
    };
    const Cell first = cells.empty() ? Cell{} : cells.front();
    const Cell last = cells.empty() ? Cell{} : cells.back();
    const Cell after = overhang(corner.row - last.row, corner.column - last.column);
    cells.insert(cells.begin(), overhang(first.row, first.column));
    cells.push_back({corner.row - after.row, corner.column - after.column});
    return cells;
}

// A sparse sample of the k-mers is quicker, and will do if it anchors nearly all of the way.
std::vector<Cell> enough_anchors(Letters query, Letters target, size_t spacing, Monitor& monitor) {
    std::vector<Cell> sparse = anchors(query, target, spacing, monitor, sparse_sampling);
    const size_t length = std::min(query.size(), target.size());
    if (4 * sparse.size() * (spacing + sparse_sampling) > 3 * length) return sparse;
    return anchors(query, target, spacing, monitor);
}

}  // namespace

bool is_worth_bounding(Letters query, Letters target, const TileLimits& limits) {
    return limits.anchor_spacing > 0 &&
           std::min(query.size(), target.size()) / shortest_pair >= limits.anchor_spacing;
}

LowerBound lower_bound(Letters query, Letters target, const Scoring& scoring, Mode mode,
                       const TileLimits& limits, Monitor& monitor) {
    if (!is_worth_bounding(query, target, limits)) return {no_bound, true};
    const std::vector<Cell> cells =
        with_ends(enough_anchors(query, target, limits.anchor_spacing, monitor),
                  {query.size(), target.size()}, mode);
    Monitor uncounted;
    TiledAligner aligner(scoring, Mode::global, uncounted, limits);
    // Two gaps that meet where parts join are both opened, so the sum stays a lower bound.
    Score sum = 0, best_part = 0;
    size_t unanchored = 0;
    for (size_t index = 1; index < cells.size(); ++index) {
        Cell from = cells[index - 1];
        const Cell to = cells[index];
        const size_t pairs = std::min(to.row - from.row, to.column - from.column);
        size_t parts = pairs / (longest_part * limits.anchor_spacing) + 1;
        if (parts > 1) unanchored += pairs;
        for (; parts > 0; --parts) {
            const Letters rows = query.part(from.row, (to.row - from.row) / parts);
            const Letters columns = target.part(from.column, (to.column - from.column) / parts);
            sum += aligner.best_end(rows, columns).score;
            if (mode == Mode::local) sum = std::max<Score>(sum, 0);
            best_part = std::max(best_part, sum);
            from = {from.row + rows.size(), from.column + columns.size()};
            monitor.advance(0);
        }
    }
    return {mode == Mode::local ? best_part : sum,
            16 * unanchored > std::min(query.size(), target.size())};
}

}  // namespace aligncli
