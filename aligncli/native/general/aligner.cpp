// Chooses the recurrence for a gap model, and reads each kind of answer from its table.
#include "general/aligner.hpp"

#include "core/cigar.hpp"
#include "general/table.hpp"

namespace aligncli::general {
namespace {

// How much of the table an answer needs: the optimal ends, the optimal paths, or every cell.
enum class Need { ends, paths, cells };

// Fills a table with the recurrence that suits the gap costs, and returns use(problem, table).
template <class Use>
auto with_table(const Aligner& aligner, Letters query, Letters target, Need need, Paths paths,
                Monitor& monitor, Use use) {
    const Problem problem(query, target, aligner.scoring, aligner.gaps, aligner.mode);
    const size_t box_side = need == Need::cells ? 0 : aligner.box_side;
    const auto region = Region::find(problem, box_side, aligner.memory, monitor);
    const size_t memory = need == Need::ends ? 0 : aligner.memory;
    if (aligner.gaps.shape() == Shape::affine) {
        return use(problem, LayeredTable<AffineLine>(problem, region, paths, memory, monitor));
    }
    if (aligner.gaps.shape() == Shape::concave) {
        if (aligner.gaps.listed() < std::max(query.size(), target.size())) {
            throw std::invalid_argument("concave costs must be listed for every length");
        }
        return use(problem, LayeredTable<ConcaveLine>(problem, region, paths, memory, monitor));
    }
    return use(problem, LayeredTable<ArbitraryLine>(problem, region, paths, memory, monitor));
}

template <class Line>
Walk walked(const Problem& problem, LayeredTable<Line>& table, Paths paths,
            size_t memory = SIZE_MAX) {
    Walk walk(problem, table.best_ends(), paths, memory);
    table.lead(walk);
    return walk;
}

}  // namespace

Score Aligner::score(Letters query, Letters target, Monitor& monitor) const {
    return with_table(*this, query, target, Need::ends, Paths::first, monitor,
                      [](const Problem&, auto table) { return table.best_ends().score; });
}

Alignment Aligner::alignment(Letters query, Letters target, Monitor& monitor) const {
    const auto trace = [](const Problem& problem, auto table) {
        return Alignment{table.best_ends().score, walked(problem, table, Paths::first).path()};
    };
    return with_table(*this, query, target, Need::paths, Paths::first, monitor, trace);
}

Optima Aligner::optima(Letters query, Letters target, bool wants_graph, size_t walk_memory,
                       Monitor& monitor) const {
    const Paths paths = wants_graph ? Paths::all : Paths::counted;
    const auto trace = [&](const Problem& problem, auto table) {
        Walk walk = walked(problem, table, paths, walk_memory);
        return Optima{{table.best_ends().score, walk.path()}, walk.count(), walk.take_edges()};
    };
    return with_table(*this, query, target, Need::paths, paths, monitor, trace);
}

std::vector<Alignment> Aligner::waterman_eggert(Letters query, Letters target, size_t count,
                                                Score least, Monitor& monitor) const {
    const auto trace = [&](const Problem& problem, auto table) {
        std::vector<Alignment> found;
        std::vector<Cell> taken;
        while (found.size() < count) {
            table.forbid(taken);
            const Score best = table.best_ends().score;
            if (best < std::max<Score>(least, 1)) break;
            found.push_back({best, walked(problem, table, Paths::first).path()});
            taken = paired_cells(found.back().path);
        }
        return found;
    };
    return with_table(*this, query, target, Need::cells, Paths::first, monitor, trace);
}

std::vector<Layers> Aligner::cells(Letters query, Letters target, Monitor& monitor) const {
    return with_table(*this, query, target, Need::cells, Paths::first, monitor,
                      [](const Problem&, auto table) { return table.all_cells(); });
}

}  // namespace aligncli::general
