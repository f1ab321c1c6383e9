// Tries to join the exact letters on the two sides of each intron by a single step.
//
// A long deletion has no splice sites, and the best score often moves it a few bases to reach one.
// In a cDNA that is otherwise exact, that would show differences which are not there.
#include <optional>

#include "splicing/cdna.hpp"
#include "splicing/tuning.hpp"

namespace aligncli::splicing {
namespace {

// One column of an alignment, or a whole intron.
struct Move {
    Cell from;
    CigarRun run;
    bool is_edit;
};

std::vector<Move> moves_of(const Route& route, Letters query, Letters target) {
    std::vector<Move> moves;
    Cell cell = route.start;
    for (const auto [step, length] : route.runs) {
        const CigarRun run{step, step == Step::intron ? length : 1};
        for (size_t done = 0; done < length; done += run.length) {
            const bool is_edit =
                step == Step::match ? query[cell.row] != target[cell.column] : step != Step::intron;
            moves.push_back({cell, run, is_edit});
            cell = cell.after(step, run.length);
        }
    }
    return moves;
}

// How many letters come before the cheapest intron that joins two cells with no edit, if one does.
std::optional<size_t> clean_split(Cell from, Cell to, Letters query, Letters target,
                                  const IntronCosts& costs) {
    const size_t rows = to.row - from.row;
    size_t before = 0, behind = 0;
    while (before + 1 < rows && query[from.row + before] == target[from.column + before]) ++before;
    while (behind + 1 < rows && query[to.row - 1 - behind] == target[to.column - 1 - behind]) {
        ++behind;
    }
    std::optional<size_t> best;
    const auto cost = [&](size_t split) {
        return costs.of_start(from.column + split) + costs.of_end(to.column - (rows - split));
    };
    for (size_t split = rows - behind; split <= before; ++split) {
        if (!best || cost(split) < cost(*best)) best = split;
    }
    return best;
}

}  // namespace

Route with_clean_junctions(const Route& route, Letters query, Letters target,
                           const IntronCosts& costs, size_t shortest_intron) {
    const std::vector<Move> moves = moves_of(route, query, target);
    const auto edits_in = [&](size_t first, size_t end) {
        return size_t(std::count_if(moves.begin() + first, moves.begin() + end,
                                    [](const Move& move) { return move.is_edit; }));
    };
    const size_t all_edits = edits_in(0, moves.size());
    Route cleaned{route.start, {}};
    size_t done = 0;
    const auto keep_until = [&](size_t end) {
        for (; done < end; ++done) cleaned.append(moves[done].run.step, moves[done].run.length);
    };
    for (size_t index = 0, earliest = 0; index < moves.size(); ++index) {
        const auto [cell, run, is_edit] = moves[index];
        if (run.step != Step::intron) continue;
        const size_t first = std::max(earliest, index - std::min(index, junction_reach));
        size_t end = index + 1;
        while (end < std::min(moves.size(), index + 1 + junction_reach) &&
               moves[end].run.step != Step::intron) {
            ++end;
        }
        earliest = index + 1;
        const Cell from = moves[first].from,
                   to = end < moves.size() ? moves[end].from : route.end();
        const size_t edits = edits_in(first, end), rows = to.row - from.row;
        // One mismatch beside GT-AG is a real difference, and so is any edit in a diverged cDNA.
        const bool allows_one = to.column - from.column == rows + run.length && run.length >= 2 &&
                                costs.is_canonical(cell.column, cell.column + run.length);
        if (edits <= size_t{allows_one} || (all_edits - edits) * exact_enough > moves.size() ||
            to.column - from.column < rows + shortest_intron) {
            continue;
        }
        const std::optional<size_t> split = clean_split(from, to, query, target, costs);
        if (!split) continue;
        keep_until(first);
        cleaned.append({{Step::match, *split},
                        {Step::intron, to.column - from.column - rows},
                        {Step::match, rows - *split}});
        done = earliest = end;
    }
    keep_until(moves.size());
    return cleaned;
}

Route with_deletions(const Route& route, Letters query, Letters target, const IntronCosts& costs) {
    const auto same = [](Letter one, Letter other) { return one == other ? 1 : -1; };
    Route marked{route.start};
    Cell cell = route.start;
    for (const auto [step, length] : route.runs) {
        const Cell from = std::exchange(cell, cell.after(step, length));
        const auto is_exact_beside = [&](Cell end, size_t left, size_t right) {
            return extend_ungapped(query, target, {end, 0}, 0, same, left, right).length ==
                   left + right;
        };
        const int sites = step == Step::intron ? costs.usual_ends(from.column, cell.column) : 2;
        const bool is_sure = sites < 2 && is_exact_beside(from, sure_junction, 0) &&
                             is_exact_beside(cell, 0, sure_junction);
        const size_t shortest = !is_sure ? shortest_without_sites
                                : sites  ? shortest_with_one_site
                                         : shortest_with_no_site;
        marked.append(sites < 2 && length < shortest ? Step::right : step, length);
    }
    return marked;
}

}  // namespace aligncli::splicing
