// Takes a pair through its stages: common ends, lower bound, sweep and traceback.
#include "pairwise/tiled.hpp"

#include "pairwise/common_ends.hpp"
#include "pairwise/lower_bound.hpp"
#include "pairwise/traceback.hpp"
#include "pairwise/weak_local.hpp"

namespace aligncli {

// The memory that is kept between pairs, for each width of lane.
struct TiledAligner::Workspace {
    Tilt tilt;
    Mode mode;
    Monitor& monitor;
    TileLimits limits;
    TileFiller<int16_t> narrow{tilt, mode};
    TileFiller<int32_t> medium{tilt, mode};
    TileFiller<int64_t> wide{tilt, mode};

    // Finds the best end, and the path too if asked.
    BestEnd solve(Letters query, Letters target, Score floor, Path* path) {
        tilt.scoring().require_room_for(query.size() + target.size() + padding_allowance);
        const CommonEnds ends(query, target, tilt.scoring(), mode);
        monitor.advance(query.size() * target.size() - ends.query().size() * ends.target().size());
        LowerBound bound =
            lower_bound(ends.query(), ends.target(), tilt.scoring(), mode, limits, monitor);
        if (mode == Mode::local && bound.score != no_floor &&
            std::max(bound.score, floor) <= highest_weak_score) {
            const auto end =
                weak_local_end(query, target, tilt.scoring(), limits.column_bytes, monitor);
            if (end && path) *path = weak_path(query, target, *end);
            if (end) return *end;
        }
        const Score middle_floor =
            std::clamp(floor, no_floor, score_limit) - ends.whole({0, {}}).score;
        if (bound.score != no_floor && middle_floor > bound.score) bound = {middle_floor, false};
        return ends.whole(solve_middle(ends, bound, path));
    }

    // The path is sought in ever larger windows that close at its end.
    Path weak_path(Letters query, Letters target, BestEnd end) {
        for (size_t size = first_window;; size *= 4) {
            const Cell origin{end.cell.row - std::min(size, end.cell.row),
                              end.cell.column - std::min(size, end.cell.column)};
            const CommonEnds window(query.part(origin.row, end.cell.row - origin.row),
                                    target.part(origin.column, end.cell.column - origin.column),
                                    tilt.scoring(), mode);
            Path path;
            if (solve_middle(window, {no_floor, false}, &path).score < end.score) continue;
            path.start = {origin.row + path.start.row, origin.column + path.start.column};
            path.end = end.cell;
            return path;
        }
    }

    // Takes the narrowest lanes that will do.
    BestEnd solve_middle(const CommonEnds& ends, LowerBound bound, Path* path) {
        const size_t rows = ends.query().size(), columns = ends.target().size();
        if (rows == 0 || columns == 0) {
            const BestEnd end = best_border_end(rows, columns, tilt.scoring(), mode);
            if (path) *path = ends.finish(ends.start_trail(end.cell));
            return end;
        }
        try {
            return solve_with(narrow, ends, bound, path);
        } catch (LanesTooNarrow) {
        }
        try {
            return solve_with(medium, ends, bound, path);
        } catch (LanesTooNarrow) {
        }
        return solve_with(wide, ends, bound, path);
    }

    template <class Lane>
    BestEnd solve_with(TileFiller<Lane>& filler, const CommonEnds& ends, LowerBound bound,
                       Path* path) {
        using Pass = typename Sweep<Lane>::Pass;
        Sweep<Lane> sweep(filler, tilt, mode, ends.query(), ends.target(), limits, monitor);
        // Repeats have no anchors. Narrower bands are tried first, and mostly fail early.
        const bool is_rough = bound.is_rough && bound.score != no_floor;
        for (Score share = 512; is_rough && share > 1; share /= 8) {
            const Score hope = sweep.upper_bound() - (sweep.upper_bound() - bound.score) / share;
            const BestEnd end = sweep.find_end(hope, Pass::trial, nullptr);
            bound.score = std::max(bound.score, end.score);
            if (end.score >= hope) break;
        }
        typename Sweep<Lane>::Checkpoints checkpoints;
        const BestEnd end = sweep.find_end(bound.score, Pass::main, path ? &checkpoints : nullptr);
        if (!path || end.score < bound.score) return end;
        Traceback<Lane> traceback(sweep, filler, tilt, mode, ends.query(), ends.target(),
                                  ends.start_trail(end.cell), end.score);
        *path = ends.finish(traceback.trail(std::move(checkpoints)));
        return end;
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

BestEnd TiledAligner::best_end(Letters query, Letters target, Score floor) {
    return workspace_->solve(query, target, floor, nullptr);
}

Alignment TiledAligner::align(Letters query, Letters target, Score floor) {
    Alignment alignment;
    alignment.score = workspace_->solve(query, target, floor, &alignment.path).score;
    return alignment;
}

}  // namespace aligncli
