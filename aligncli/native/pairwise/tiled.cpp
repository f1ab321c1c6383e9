#include "pairwise/tiled.hpp"

#include "pairwise/common_ends.hpp"
#include "pairwise/traceback.hpp"

namespace aligncli {

struct TiledAligner::Workspace {
    Tilt tilt;
    Mode mode;
    Monitor& monitor;
    TileLimits limits;
    TileFiller<int16_t> narrow{tilt, mode};
    TileFiller<int32_t> medium{tilt, mode};
    TileFiller<int64_t> wide{tilt, mode};

    // Finds the best end, and the path too if asked.
    BestEnd solve(Letters query, Letters target, Path* path) {
        tilt.scoring().require_room_for(query.size() + target.size() + padding_allowance);
        const CommonEnds ends(query, target, tilt.scoring(), mode);
        monitor.advance(query.size() * target.size() - ends.query().size() * ends.target().size());
        return ends.whole(solve_middle(ends, path));
    }

    // Takes the narrowest lanes that will do.
    BestEnd solve_middle(const CommonEnds& ends, Path* path) {
        const size_t rows = ends.query().size(), columns = ends.target().size();
        if (rows == 0 || columns == 0) {
            const BestEnd end = best_border_end(rows, columns, tilt.scoring(), mode);
            if (path) *path = ends.finish(ends.start_trail(end.cell));
            return end;
        }
        try {
            return solve_with(narrow, ends, path);
        } catch (LanesTooNarrow) {
        }
        try {
            return solve_with(medium, ends, path);
        } catch (LanesTooNarrow) {
        }
        return solve_with(wide, ends, path);
    }

    template <class Lane>
    BestEnd solve_with(TileFiller<Lane>& filler, const CommonEnds& ends, Path* path) {
        Sweep<Lane> sweep(filler, tilt, mode, ends.query(), ends.target(), limits, monitor);
        if (!path) return sweep.find_end(nullptr);
        typename Sweep<Lane>::Checkpoints checkpoints;
        const BestEnd end = sweep.find_end(&checkpoints);
        Traceback<Lane> traceback(sweep, filler, tilt, mode, ends.query(), ends.target(),
                                  ends.start_trail(end.cell), end.score);
        *path = ends.finish(traceback.trail(std::move(checkpoints)));
        return end;
    }

    static constexpr size_t padding_allowance = 64;
};

TiledAligner::TiledAligner(const Scoring& scoring, Mode mode, Monitor& monitor, TileLimits limits)
    : workspace_(new Workspace{Tilt(scoring), mode, monitor, limits}) {
    if (scoring.open() < scoring.extend()) {
        throw std::invalid_argument("this kernel needs a gap to cost no less to open than extend");
    }
}

TiledAligner::~TiledAligner() = default;

BestEnd TiledAligner::best_end(Letters query, Letters target) {
    return workspace_->solve(query, target, nullptr);
}

Alignment TiledAligner::align(Letters query, Letters target) {
    Alignment alignment;
    alignment.score = workspace_->solve(query, target, &alignment.path).score;
    return alignment;
}

}  // namespace aligncli
