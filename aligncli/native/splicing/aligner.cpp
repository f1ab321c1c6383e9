// Sets a poly-A tail aside, fills the boxes around a chain of anchors, and takes the best strand.
#include "splicing/aligner.hpp"

#include "splicing/tuning.hpp"

namespace aligncli::splicing {
namespace {

constexpr Letter base_a = 0, base_t = 3;

// How many of some letters, from the first on, make a run of one base with few others.
template <class Iterator>
size_t tail_length(Iterator first, Iterator end, Letter base) {
    size_t length = 0;
    Score score = 0, best = least_tail - 1;
    for (Iterator letter = first; letter != end && score > best - 4 * least_tail; ++letter) {
        score += *letter == base ? 1 : tail_mismatch;
        if (score > best) best = score, length = size_t(letter - first) + 1;
    }
    return length;
}

// The first and the end row of what is left without poly-A at the end, or poly-T at the start.
std::pair<size_t, size_t> without_tails(Letters query) {
    using Backwards = std::reverse_iterator<const Letter*>;
    const size_t head = tail_length(query.begin(), query.end(), base_t);
    const size_t tail = tail_length(Backwards(query.end()), Backwards(query.begin()), base_a);
    if (head + tail >= query.size()) return {0, query.size()};
    return {head, query.size() - tail};
}

Score score_of(const Route& route, Letters query, Letters target, const Scoring& scoring,
               const IntronCosts& costs) {
    Score score = 0;
    Cell cell = route.start;
    for (const auto [step, length] : route.runs) {
        const auto [row, column] = std::exchange(cell, cell.after(step, length));
        if (step == Step::intron) score -= costs.of_start(column) + costs.of_end(cell.column);
        if (is_indel(step)) score -= scoring.gap(length);
        for (size_t at = 0; step == Step::match && at < length; ++at) {
            score += scoring.pair(query[row + at], target[column + at]);
        }
    }
    return score;
}

// Whether so many introns have usual sites that the other strand cannot be the transcript's.
bool settles_strand(const Route& route, const IntronCosts& costs) {
    int lead = 0;
    Cell cell = route.start;
    for (CigarRun run : route.runs) {
        const size_t start = std::exchange(cell, cell.after(run.step, run.length)).column;
        if (run.step == Step::intron) lead += costs.is_usual(start, cell.column) ? 1 : -2;
    }
    return lead >= 2;
}

size_t columns_within(size_t cells, const Box& box) {
    return std::clamp<size_t>(cells / (box.end.row - box.start.row + 1), 64, most_columns);
}

// A box that is too large keeps the columns at its two sides.
Box within_limit(Box box) {
    const size_t columns = box.end.column - box.start.column,
                 kept = columns_within(most_cells, box);
    if (columns > kept + 1) {
        box.first_skipped = box.start.column + kept / 2;
        box.skipped = columns - kept;
    }
    return box;
}

// How far an outermost box reaches from its anchor, if the target's ends are free.
size_t reach_of(const Box& box) {
    const size_t rows = box.end.row - box.start.row;
    const size_t most = rows < anchor_margin + shortest_end_exon ? 4 * anchor_margin
                                                                 : columns_within(most_cells, box);
    return std::min(box.end.column - box.start.column, most);
}

}  // namespace

// How one strand of the query is aligned. An anchor lies between each two boxes.
struct SplicedAligner::Plan {
    Letters query;
    size_t first_row, end_row;
    std::vector<Box> boxes;
    Score chain_score;
};

SplicedAligner::SplicedAligner(const Scoring& scoring, const SpliceModel& model, Mode mode,
                               std::vector<bool> minus_first, bool is_exhaustive, Monitor& monitor)
    : scoring_(scoring),
      model_(model),
      mode_(mode),
      minus_first_(std::move(minus_first)),
      is_exhaustive_(is_exhaustive),
      monitor_(monitor),
      boxes_(scoring, model.shortest_intron, monitor) {
    for (const SiteRule* rule : {&model.donor, &model.acceptor}) {
        const auto is_cost = [](Score cost) { return cost >= 0 && cost < Score{1} << 40; };
        bool fits =
            is_cost(rule->other) && std::all_of(rule->costs.begin(), rule->costs.end(), is_cost);
        for (const auto [offset, bases, cost] : rule->flanks) {
            fits = fits && offset > -1000 && offset < 1000 && is_cost(cost);
        }
        if (!fits) throw std::invalid_argument("the cost of a splice site is out of range");
    }
}

SplicedAlignment SplicedAligner::align(const std::vector<Letters>& strands, Letters target) {
    const bool is_whole = is_exhaustive_ || strands[0].size() * target.size() <= most_cells_in_full;
    std::vector<Plan> plans;
    Score best_chain_score = 0;
    for (Letters query : strands) {
        scoring_.require_no_overflow(query.size() + target.size());
        const auto [first, end] = without_tails(query);
        Plan plan{query, first, end, {{{first, 0}, {end, target.size()}, mode_, mode_}}, 0};
        if (!is_whole) {
            const Letters body = query.part(first, end - first);
            const ExonChain chain = chain_exons(body, target, model_.shortest_intron, monitor_);
            plan.boxes = boxes_around(chain, {first, 0}, {end, target.size()});
            plan.chain_score = chain.score;
        }
        best_chain_score = std::max(best_chain_score, plan.chain_score);
        plans.push_back(std::move(plan));
    }
    SplicedAlignment best{{-2 * score_limit, {}}};
    for (size_t strand = 0; strand < plans.size(); ++strand) {
        const Plan& plan = plans[strand];
        if (2 * plan.chain_score < best_chain_score) continue;
        for (const bool is_minus : {bool(minus_first_[strand]), !minus_first_[strand]}) {
            const IntronCosts costs(model_.donor, model_.acceptor, target, is_minus);
            const Route route = follow(plan, target, costs);
            const Score score = score_of(route, plan.query, target, scoring_, costs);
            if (score > best.alignment.score) {
                best = {{score, route.path(plan.query, target)}, strand, is_minus};
            }
            if (!is_whole && settles_strand(route, costs)) break;
        }
    }
    monitor_.advance(strands[0].size() * target.size());
    return best;
}

std::vector<Box> SplicedAligner::boxes_around(const ExonChain& chain, Cell start, Cell end) const {
    std::vector<Box> boxes{{start, end, mode_, mode_}};
    for (const Anchor& anchor : chain.anchors) {
        boxes.back().end = {start.row + anchor.start.row, anchor.start.column};
        boxes.back().at_end = Mode::global;
        boxes.push_back(
            {{start.row + anchor.end().row, anchor.end().column}, end, Mode::global, mode_});
    }
    Box &first = boxes.front(), &last = boxes.back();
    if (target_ends_are_free(mode_) && chain.anchors.empty()) {
        const size_t width =
            std::min(columns_within(most_cells_without_anchors, first), end.column);
        first.start.column =
            std::min(chain.column - std::min(chain.column, width / 2), end.column - width);
        first.end.column = first.start.column + width;
    } else if (target_ends_are_free(mode_)) {
        first.start.column = first.end.column - reach_of(first);
        last.end.column = last.start.column + reach_of(last);
    }
    first.at_start = mode_at(first.start.column == 0);
    last.at_end = mode_at(last.end.column == end.column);
    std::transform(boxes.begin(), boxes.end(), boxes.begin(), within_limit);
    return boxes;
}

// The query may overhang only where the target really ends.
Mode SplicedAligner::mode_at(bool is_end_of_target) const {
    return mode_ == Mode::free_both_ends && !is_end_of_target ? Mode::free_target_ends : mode_;
}

// The letters of an end exon that chance explains are aligned next to its neighbour.
Route SplicedAligner::with_real_exons(const Route& route, const Plan& plan, Letters target,
                                      const IntronCosts& costs) {
    Route real = without_chance_exons(route, plan.query, target, costs);
    const auto reach = [&](size_t rows) {
        return target_ends_are_free(mode_) ? std::min(2 * rows, longest_reach) : target.size();
    };
    if (const Cell cell = real.end(); cell.column != route.end().column) {
        const size_t column = std::min(cell.column + reach(plan.end_row - cell.row), target.size());
        const Box box{
            cell, {plan.end_row, column}, Mode::global, mode_at(column == target.size()), false};
        real.append(boxes_.align(plan.query, target, costs, within_limit(box)).runs);
    }
    const Cell cell = real.start;
    if (cell.column == route.start.column) return real;
    const size_t column = cell.column - std::min(reach(cell.row - plan.first_row), cell.column);
    const Box box{{plan.first_row, column}, cell, mode_at(column == 0), Mode::global, false};
    Route whole = boxes_.align(plan.query, target, costs, within_limit(box));
    whole.append(real.runs);
    return whole;
}

Route SplicedAligner::follow(const Plan& plan, Letters target, const IntronCosts& costs) {
    Route whole;
    for (size_t index = 0; index < plan.boxes.size(); ++index) {
        const Box& box = plan.boxes[index];
        const Route part = boxes_.align(plan.query, target, costs, box);
        if (index == 0) whole.start = part.start;
        if (index > 0) whole.append(Step::match, box.start.row - plan.boxes[index - 1].end.row);
        whole.append(part.runs);
    }
    if (!is_exhaustive_) {
        whole = with_real_exons(whole, plan, target, costs);
        whole = with_clean_junctions(whole, plan.query, target, costs, model_.shortest_intron);
    }
    // What was taken for a tail stays aligned as far as the target has it too.
    const auto pair = [&](Letter one, Letter other) { return scoring_.pair(one, other); };
    const auto pairs_beside = [&](Cell cell, size_t left, size_t right) {
        return extend_ungapped(plan.query, target, {cell, 0}, score_limit, pair, left, right)
            .length;
    };
    if (const Cell end = whole.end(); end.row == plan.end_row) {
        whole.append(Step::match, pairs_beside(end, 0, SIZE_MAX));
    }
    if (whole.start.row == plan.first_row) {
        const size_t length = pairs_beside(whole.start, SIZE_MAX, 0);
        whole.runs.insert(whole.runs.begin(), {Step::match, length});
        whole.start = whole.start.back(length);
    }
    return whole;
}

}  // namespace aligncli::splicing
