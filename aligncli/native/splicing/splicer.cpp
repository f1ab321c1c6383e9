// Plans the boxes of each copy of a gene, joins their paths, and drops the exons of chance.
#include "splicing/splicer.hpp"

#include <optional>

#include "core/arithmetic.hpp"

namespace aligncli::splicing {
namespace {

// The introns of a route, by their sites.
struct Introns {
    int usual = 0, others = 0;
    Score cost = 0, cost_of_usual = 0;
    size_t last_row = 0;

    Introns(const Route& route, const IntronCosts& costs) {
        Cell cell = route.start;
        for (CigarRun run : route.runs) {
            const size_t start = std::exchange(cell, cell.after(run.step, run.length)).column;
            if (run.step != Step::intron) continue;
            const Score own = costs.of_start(start) + costs.of_end(cell.column);
            const bool is_usual = costs.is_usual(start, cell.column);
            ++(is_usual ? usual : others);
            last_row = cell.row;
            cost += own, cost_of_usual += is_usual ? own : 0;
        }
    }

    // Whether so many have usual sites that the other strand cannot be the transcript's.
    bool settle_strand() const { return usual - 2 * others >= 2; }
};

size_t columns_within(size_t cells, const Box& box) {
    return std::clamp<size_t>(cells / (box.end.row - box.start.row + 1), narrowest_box,
                              most_columns);
}

// A wider box keeps half of these columns at each of its sides.
Box narrowed(Box box, size_t kept) {
    const size_t columns = box.end.column - box.start.column;
    if (columns > kept + 16) {
        box.first_skipped = box.start.column + kept / 2;
        box.skipped = columns - kept;
    }
    return box;
}

Box within_limit(const Box& box) {
    return narrowed(box, columns_within(most_cells, box));
}

}  // namespace

// How one copy on one strand is aligned. An anchor lies between each two boxes.
struct Splicer::Plan {
    size_t strand;
    Bounds bounds;
    std::vector<Box> boxes;
    double nats;  // of its chain
};

Splicer::Splicer(const Shape& shape, const Scoring& scoring, const SpliceModel& model, Mode mode,
                 bool is_exhaustive, Monitor& monitor)
    : scoring_(scoring),
      model_(model),
      is_exhaustive_(is_exhaustive),
      monitor_(monitor),
      shape_(shape),
      mode_(mode) {
    if (scoring.extend() > scoring.open()) {
        throw std::invalid_argument("introns need gaps that cost no less to open than to extend");
    }
    if (model.shortest_intron == 0 || model.shortest_intron > 1 << 20) {
        throw std::invalid_argument("the shortest intron is out of range");
    }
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

Gene Splicer::align(const std::vector<Strand>& strands) {
    std::vector<Plan> plans;
    for (size_t number = 0; number < strands.size(); ++number)
        add_plans(strands[number], number, plans);
    std::vector<double> ranked;
    for (const Plan& plan : plans) ranked.push_back(plan.nats);
    std::sort(ranked.begin(), ranked.end(), std::greater());
    const double least = std::max(least_share_aligned * ranked[0],
                                  ranked[std::min(most_copies_aligned, ranked.size()) - 1]);
    std::optional<Gene> best;
    size_t count = 0;
    for (const Plan& plan : plans) {
        if (plan.nats < least || (plan.nats == least && count >= most_copies_aligned)) continue;
        ++count;
        const Gene gene = best_of(plan, strands[plan.strand]);
        if (!best || gene.merit > best->merit) best = gene;
    }
    monitor_.advance(strands[0].query.size() * strands[0].target.size());
    return *best;
}

Gene Splicer::best_of(const Plan& plan, const Strand& strand) {
    std::optional<Gene> best;
    for (const bool is_minus : strand.are_minus) {
        const IntronCosts costs(model_.donor, model_.acceptor, strand.target, is_minus);
        const Attempt attempt{strand.query, strand.target, plan.bounds, costs};
        const Route route = follow(attempt, plan.boxes);
        const Introns introns(route, costs);
        const Score score = score_of(attempt, route) - introns.cost;
        if (!best || score > best->score) {
            best = {score, score + introns.cost_of_usual + introns.usual, route, plan.strand,
                    is_minus};
        }
        if (plan.boxes.size() > 1 && introns.settle_strand()) break;
    }
    return *best;
}

void Splicer::add_plans(const Strand& strand, size_t number, std::vector<Plan>& plans) const {
    const auto& [query, target, are_minus] = strand;
    scoring_.require_no_overflow(shape_.step * query.size() + target.size());
    const auto [first, end] = rows_to_align(query);
    Anchor best{};
    std::vector<Locus> loci;
    if (!is_exhaustive_)
        loci = loci_in(query.part(first / shape_.step, (end - first) / shape_.step), target, best);
    if (loci.empty()) loci.push_back({{}, 0});
    for (size_t index = 0; index < loci.size(); ++index) {
        Bounds bounds{{first, 0}, {end, target.size()}};
        if (target_ends_are_free(mode_)) {
            const Locus& own = loci[index];
            if (index > 0)
                bounds.start.column =
                    std::min(loci[index - 1].bounds().end.column, own.bounds().start.column);
            if (index + 1 < loci.size())
                bounds.end.column =
                    std::max(loci[index + 1].bounds().start.column, own.bounds().end.column);
        }
        const bool is_whole = is_exhaustive_ || (loci.size() == 1 && query.size() * target.size() <=
                                                                         most_cells_in_full);
        const auto anchors = cut_back(loci[index].anchors, shape_.anchor_margin, shape_.step);
        const size_t column =
            loci[index].anchors.empty() ? best.start.column : loci[index].bounds().start.column;
        plans.push_back({number, bounds,
                         is_whole ? std::vector<Box>{{bounds.start, bounds.end, mode_, mode_}}
                                  : boxes_around(anchors, bounds, column, target.size()),
                         loci[index].nats});
    }
}

// With no anchor, there is one box around `column`. `length` is that of the whole target.
std::vector<Box> Splicer::boxes_around(const std::vector<Anchor>& anchors, Bounds bounds,
                                       size_t column, size_t length) const {
    const auto [start, end] = bounds;
    std::vector<Box> boxes{{start, end, mode_, mode_}};
    for (const Anchor& anchor : anchors) {
        boxes.back().end = {start.row + anchor.start.row, anchor.start.column};
        boxes.back().at_end = Mode::global;
        boxes.push_back(
            {{start.row + anchor.end().row, anchor.end().column}, end, Mode::global, mode_});
    }
    // A chain that explains little of its query is seldom more than a repeat.
    const double share = anchors.empty() ? 0
                                         : double(anchors.back().end().row - anchors[0].start.row) /
                                               double(end.row - start.row);
    const size_t end_cells =
        std::max(size_t(std::min(4 * share * share, 1.0) * most_cells), most_cells_in_full);
    const auto reach_of = [&](const Box& box) {
        const bool may_hold_exon = box.end.row - box.start.row >= shape_.shortest_end_box;
        const size_t most = may_hold_exon
                                ? std::min(columns_within(end_cells, box), shape_.longest_end_box)
                                : 4 * shape_.anchor_margin;
        return std::min(box.end.column - box.start.column, most);
    };
    Box &first = boxes.front(), &last = boxes.back();
    if (target_ends_are_free(mode_) && anchors.empty()) {
        const size_t width =
            std::min(columns_within(shape_.step * most_cells_without_anchors, first),
                     end.column - start.column);
        first.start.column =
            std::clamp(column - std::min(column, width / 2), start.column, end.column - width);
        first.end.column = first.start.column + width;
    } else if (target_ends_are_free(mode_)) {
        first.start.column = first.end.column - reach_of(first);
        last.end.column = last.start.column + reach_of(last);
    }
    first.at_start = mode_at(first.start.column == 0);
    last.at_end = mode_at(last.end.column == length);
    std::transform(boxes.begin(), boxes.end(), boxes.begin(), within_limit);
    return boxes;
}

// The query may overhang only where the target really ends.
Mode Splicer::mode_at(bool is_end_of_target) const {
    return mode_ == Mode::free_both_ends && !is_end_of_target ? Mode::free_target_ends : mode_;
}

// Most boxes hold one intron and no exon, which their two sides suffice to show.
std::optional<Route> Splicer::plain_intron(const Attempt& attempt, const Box& box) {
    const size_t rows = box.end.row - box.start.row, kept = std::max(2 * rows + 24, narrowest_box);
    if (box.end.column - box.start.column < 2 * kept ||
        rows > 2 * shape_.anchor_margin + most_rows_without_exon) {
        return std::nullopt;
    }
    const Route route = fill(attempt, narrowed({box.start, box.end}, kept));
    const Introns introns(route, attempt.costs);
    const auto may_be_exon = [](CigarRun run) { return run.step == Step::down && run.length >= 3; };
    if (introns.usual != 1 || introns.others ||
        std::any_of(route.runs.begin(), route.runs.end(), may_be_exon)) {
        return std::nullopt;
    }
    const size_t junction = introns.last_row / shape_.step * shape_.step;
    const size_t first = std::max(junction, box.start.row + beside_a_junction) - beside_a_junction;
    const size_t end = std::min(junction + beside_a_junction, box.end.row);
    Score perfect = 0;
    for (Letter letter : attempt.query.part(first / shape_.step, (end - first) / shape_.step)) {
        perfect += scoring_.pair(letter, letter);
    }
    const auto score = double(score_of(attempt, route.between_rows(first, end)));
    return score >= share_of_a_plain_junction * double(perfect) ? std::optional(route)
                                                                : std::nullopt;
}

Route Splicer::follow(const Attempt& attempt, const std::vector<Box>& boxes) {
    Route whole;
    for (size_t index = 0; index < boxes.size(); ++index) {
        const bool is_inner = index > 0 && index + 1 < boxes.size();
        const std::optional<Route> plain =
            is_inner ? plain_intron(attempt, boxes[index]) : std::nullopt;
        const Route part = plain ? *plain : fill(attempt, boxes[index]);
        if (index == 0) whole.start = part.start;
        if (index > 0) whole.append(Step::match, boxes[index].start.row - boxes[index - 1].end.row);
        whole.append(part.runs);
    }
    return finished(attempt, is_exhaustive_ ? whole : without_chance_exons(attempt, whole));
}

// An insertion and an intron. Between residues, the sites and the phase have to be found again.
Route Splicer::bridge(const Attempt& attempt, Cell from, Cell to) {
    if (shape_.step > 1) return fill(attempt, narrowed({from, to}, narrowest_box));
    Route route{from};
    route.append({{Step::down, to.row - from.row}, {Step::intron, to.column - from.column}});
    return route;
}

// The letters of an exon that chance explains are aligned next to its neighbours.
Route Splicer::without_chance_exons(const Attempt& attempt, const Route& route) {
    const std::vector<Exon> exons = exons_of(attempt, route);
    const double cells = double(attempt.query.size()) * double(attempt.target.size());
    const std::vector<size_t> kept = real_exons(exons, cells, shape_, attempt.costs);
    if (kept.size() == exons.size()) return route;
    const size_t step = shape_.step, length = attempt.target.size();
    const auto reach = [&](size_t rows) {
        return target_ends_are_free(mode_) ? std::min(2 * rows, longest_reach) : length;
    };
    Route real;
    for (size_t first = 0, last; first < kept.size(); first = last + 1) {
        for (last = first; last + 1 < kept.size() && kept[last + 1] == kept[last] + 1;) ++last;
        // A codon that an intron splits goes with the dropped exon.
        std::optional<size_t> low, high;
        const size_t start_row = exons[kept[first]].start.row, end_row = exons[kept[last]].end.row;
        if (round_up(start_row, step) >= end_row / step * step) return route;
        if (kept[first] > 0) low = round_up(start_row, step);
        if (kept[last] + 1 < exons.size()) high = end_row / step * step;
        const Route part = route.between_rows(low, high);
        if (first > 0) {
            real.append(bridge(attempt, real.end(), part.start).runs);
        } else if (!low) {
            real.start = part.start;
        } else {
            const Cell cell = part.start, start = attempt.bounds.start;
            const size_t column = cell.column - std::min(reach(cell.row - start.row), cell.column);
            real =
                fill(attempt,
                     within_limit(
                         {{start.row, column}, cell, mode_at(column == 0), Mode::global, false}));
        }
        real.append(part.runs);
    }
    if (kept.back() + 1 == exons.size()) return real;
    const Cell cell = real.end(), end = attempt.bounds.end;
    const size_t column = std::min(cell.column + reach(end.row - cell.row), length);
    real.append(fill(attempt,
                     within_limit(
                         {cell, {end.row, column}, Mode::global, mode_at(column == length), false}))
                    .runs);
    return real;
}

}  // namespace aligncli::splicing
