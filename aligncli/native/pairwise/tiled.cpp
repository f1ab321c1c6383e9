// Takes a pair through its stages: common ends, lower bound, sweep and traceback.
#include "pairwise/tiled.hpp"

#include "pairwise/common_ends.hpp"
#include "pairwise/edit_sweep.hpp"
#include "pairwise/lower_bound.hpp"
#include "pairwise/traceback.hpp"
#include "pairwise/waterman_eggert.hpp"

namespace aligncli {
namespace {

// Repeats have no anchors, so their lower bound is poor. This guesses scores near the upper bound,
// lowering the guess until a sweep reaches it. A high guess prunes most tiles, and fails quickly.
template <class AnySweep>
Score sharpened(LowerBound bound, AnySweep& sweep) {
    const bool is_rough = bound.is_rough && bound.score != no_bound;
    for (Score share = 512; is_rough && share > 1; share /= 8) {
        const Score guess = sweep.upper_bound() - (sweep.upper_bound() - bound.score) / share;
        const BestEnd end = sweep.find_end(guess, Pass::trial, nullptr);
        bound.score = std::max(bound.score, end.score);
        if (end.score >= guess) break;
    }
    return bound.score;
}

}  // namespace

// The memory that is kept between pairs, for each width of lane.
struct TiledAligner::Workspace {
    Tilt tilt;
    Mode mode;
    Monitor& monitor;
    TileLimits limits;
    TileFiller<int16_t> narrow{tilt, mode};
    TileFiller<int32_t> medium{tilt, mode};
    TileFiller<int64_t> wide{tilt, mode};

    void require_no_overflow(Letters query, Letters target) const {
        tilt.scoring().require_no_overflow(query.size() + target.size() + padding_allowance);
    }

    // Finds the best end, and the path too if asked.
    BestEnd solve(Letters query, Letters target, Score threshold, Path* path) {
        require_no_overflow(query, target);
        const CommonEnds ends(query, target, tilt.scoring(), mode);
        monitor.advance(query.size() * target.size() - ends.query().size() * ends.target().size());
        LowerBound bound =
            lower_bound(ends.query(), ends.target(), tilt.scoring(), mode, limits, monitor);
        if (mode == Mode::local && bound.score != no_bound &&
            std::max(bound.score, threshold) <= highest_weak_score) {
            const auto end = weak_local_end(query, target, tilt.scoring(), limits.column_bytes,
                                            monitor, limits.threads);
            if (end && path) *path = weak_path(query, target, *end);
            if (end) return *end;
        }
        const Score middle_threshold =
            std::clamp(threshold, no_bound, score_limit) - ends.whole({0, {}}).score;
        if (bound.score != no_bound && middle_threshold > bound.score)
            bound = {middle_threshold, false};
        return ends.whole(solve_middle(ends, bound, path));
    }

    // Recovers a local path from its end cell, by aligning ever larger windows that end there.
    Path weak_path(Letters query, Letters target, BestEnd end) {
        for (size_t size = first_window;; size *= 4) {
            const Cell origin{end.cell.row - std::min(size, end.cell.row),
                              end.cell.column - std::min(size, end.cell.column)};
            const CommonEnds window(query.part(origin.row, end.cell.row - origin.row),
                                    target.part(origin.column, end.cell.column - origin.column),
                                    tilt.scoring(), mode);
            Path path;
            if (solve_middle(window, {no_bound, false}, &path).score < end.score) continue;
            path.start = {origin.row + path.start.row, origin.column + path.start.column};
            path.end = end.cell;
            return path;
        }
    }

    BestEnd solve_middle(const CommonEnds& ends, LowerBound bound, Path* path) {
        const size_t rows = ends.query().size(), columns = ends.target().size();
        if (rows == 0 || columns == 0) {
            const BestEnd end = best_border_end(rows, columns, tilt.scoring(), mode);
            if (path) *path = ends.finish(ends.start_trail(end.cell));
            return end;
        }
        if (bound.score != no_bound && counts_edits(tilt.scoring(), mode)) {
            return solve_edits(ends, bound, path);
        }
        return in_narrowest_lanes(
            [&](auto& filler) { return solve_with(filler, ends, bound, path); });
    }

    template <class Use>
    auto in_narrowest_lanes(Use use) -> decltype(use(narrow)) {
        try {
            return use(narrow);
        } catch (LanesTooNarrow) {
        }
        try {
            return use(medium);
        } catch (LanesTooNarrow) {
        }
        return use(wide);
    }

    template <class Lane>
    BestEnd solve_with(TileFiller<Lane>& filler, const CommonEnds& ends, LowerBound bound,
                       Path* path) {
        const Tiling tiling = Tiling::within<Lane>(limits, tilt, mode, ends.query(), ends.target());
        Sweep<Lane> sweep(filler, tiling, limits, monitor);
        const Score least = sharpened(bound, sweep);
        typename Sweep<Lane>::Checkpoints checkpoints;
        const BestEnd end = sweep.find_end(least, Pass::main, path ? &checkpoints : nullptr);
        if (!path || end.score < least) return end;
        Traceback<Lane> traceback(sweep, ends.start_trail(end.cell), end.score);
        traceback.walk(checkpoints);
        *path = ends.finish(std::move(traceback.trail()));
        return end;
    }

    BestEnd solve_edits(const CommonEnds& ends, LowerBound bound, Path* path) {
        const size_t height = EditBlock::height, width = Tiling::width_for<int16_t>(height, limits);
        const Tiling tiling{tilt, mode, ends.query(), ends.target(), height, width};
        EditSweep edits(tiling, limits, monitor);
        const Score least = sharpened(bound, edits);
        EditSweep::Checkpoints checkpoints;
        const BestEnd end = edits.find_end(least, Pass::main, path ? &checkpoints : nullptr);
        if (!path || end.score < least) return end;
        Sweep<int16_t> sweep(narrow, tiling, limits, monitor);
        Traceback<int16_t> traceback(sweep, ends.start_trail(end.cell), end.score);
        for (; !checkpoints.empty(); checkpoints.pop_back()) {
            const size_t block = checkpoints.back().block;
            if (!traceback.needs(block)) continue;
            const Goal goal = traceback.goal();
            traceback.walk(
                sweep.refine({block, edits.frontier(checkpoints.back(), goal), {}}, goal));
        }
        *path = ends.finish(std::move(traceback.trail()));
        return end;
    }

    template <class Lane>
    std::vector<Alignment> waterman_eggert(TileFiller<Lane>&, Letters query, Letters target,
                                           const MoreAlignments& wanted, size_t memory) {
        const Tiling tiling = Tiling::within<Lane>(limits, tilt, Mode::local, query, target);
        if (WatermanEggert<Lane>::bytes_for(tiling) > memory) throw std::bad_alloc();
        WatermanEggert<Lane> table(tiling, limits, monitor);
        for (const Path& path : wanted.known) table.forbid(path);
        std::vector<Alignment> found;
        while (found.size() < wanted.count) {
            std::optional<Alignment> alignment = table.next(std::max<Score>(wanted.least, 1));
            if (!alignment) break;
            found.push_back(std::move(*alignment));
        }
        return found;
    }

    static constexpr size_t padding_allowance = 64, first_window = 4096;
};

TiledAligner::TiledAligner(const Scoring& scoring, Mode mode, Monitor& monitor, TileLimits limits)
    : workspace_(new Workspace{Tilt(scoring), mode, monitor, limits}) {
    if (scoring.open() < scoring.extend()) {
        throw std::invalid_argument("this kernel needs a gap to cost no less to open than extend");
    }
}

TiledAligner::~TiledAligner() = default;

BestEnd TiledAligner::best_end(Letters query, Letters target, Score threshold) {
    return workspace_->solve(query, target, threshold, nullptr);
}

Alignment TiledAligner::align(Letters query, Letters target, Score threshold) {
    Alignment alignment;
    alignment.score = workspace_->solve(query, target, threshold, &alignment.path).score;
    return alignment;
}

std::vector<Alignment> TiledAligner::waterman_eggert(Letters query, Letters target,
                                                     const MoreAlignments& wanted, size_t memory) {
    if (query.empty() || target.empty()) return {};
    workspace_->require_no_overflow(query, target);
    return workspace_->in_narrowest_lanes([&](auto& filler) {
        return workspace_->waterman_eggert(filler, query, target, wanted, memory);
    });
}

}  // namespace aligncli
