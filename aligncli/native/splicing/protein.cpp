// Reads a route codon by codon, for its score, the evidence for its exons, and its translation.
#include "splicing/protein.hpp"

namespace aligncli::splicing {
namespace {

constexpr Letter no_residue = UINT8_MAX;

std::vector<Exon> bare_exons(const Route& route) {
    std::vector<Exon> exons{{route.start, route.start}};
    for (const auto [step, length] : route.runs) {
        const Cell end = exons.back().end.after(step, length);
        if (step == Step::intron) exons.push_back({end, end});
        exons.back().end = end;
    }
    return exons;
}

}  // namespace

ProteinSplicer::ProteinSplicer(const Scoring& scoring, const SpliceModel& model,
                               const CodonModel& codons, Mode mode, bool is_exhaustive,
                               Monitor& monitor)
    : Splicer(protein_shape, scoring, model, mode, is_exhaustive, monitor),
      codons_(codons),
      boxes_(scoring, codons, model.shortest_intron, monitor) {
    const auto is_cost = [](Score cost) { return cost >= 0 && cost < Score{1} << 40; };
    if (codons.residues.size() != codon_count || scoring.alphabet_size() >= no_residue ||
        *std::max_element(codons.residues.begin(), codons.residues.end()) >=
            scoring.alphabet_size() ||
        !is_cost(codons.lacking_bases) || !is_cost(codons.extra_bases) ||
        !is_cost(codons.stop_in_gap) || !is_cost(codons.end_bonus) ||
        !(codons.nats_per_point > 1e-9 && codons.nats_per_point < 1e9)) {
        throw std::invalid_argument("the model of codons does not fit the scores");
    }
    if (!target_ends_are_free(mode))
        throw std::invalid_argument("a protein cannot span all of its DNA");
}

std::vector<Locus> ProteinSplicer::loci_in(Letters query, Letters target, Anchor& best) const {
    Anchors anchors = anchors_of_protein(query, target, scoring_, codons_, monitor_);
    best = anchors.best;
    const ChainRule rule{codons_.nats_per_point, protein_shape.gap_per_base,
                         codons_.has_introns ? model_.shortest_intron : SIZE_MAX};
    return loci_of(std::move(anchors.sure), rule, {}, monitor_);
}

std::vector<ProteinSplicer::Column> ProteinSplicer::columns_of(const Route& route, Letters protein,
                                                               Letters target) const {
    std::vector<Column> columns;
    std::array<Letter, 3> codon;
    size_t bases = 0, exon = 0;
    Cell cell = route.start;
    for (const auto [step, length] : route.runs) {
        const Cell from = std::exchange(cell, cell.after(step, length));
        exon += step == Step::intron;
        if (step == Step::right) {
            add_gap(target.part(from.column, length), {step, from.row / 3, 3, 0, 0, exon}, columns);
        }
        Score gap_cost = scoring_.open();
        for (size_t row = from.row; row < cell.row; ++row) {
            if (step == Step::match) codon[bases++] = target[from.column + row - from.row];
            if (row % 3 < 2) continue;
            Column column{
                Step::match, row / 3, std::exchange(bases, 0), no_residue, -codons_.lacking_bases,
                exon};
            if (column.bases == 3) {
                column.residue = codons_.residue(codon.data());
                column.score = scoring_.pair(protein[column.index], column.residue) +
                               codons_.start_bonus(protein, column.index, column.residue);
            } else if (column.bases == 0) {
                column.step = Step::down,
                column.score = -std::exchange(gap_cost, scoring_.extend());
            }
            columns.push_back(column);
        }
    }
    return columns;
}

// Bases beyond whole codons are a frameshift, at the side of the gap that leaves it fewer stops.
void ProteinSplicer::add_gap(Letters bases, Column column, std::vector<Column>& columns) const {
    const size_t odd = bases.size() % 3, count = bases.size() / 3;
    const auto stops_from = [&](size_t first) {
        size_t stops = 0;
        for (size_t index = 0; index < count; ++index)
            stops += codons_.has_stop_at(bases, first + 3 * index);
        return stops;
    };
    const size_t first = stops_from(odd) < stops_from(0) ? odd : 0;
    const Column broken{column.step, column.index,         odd,
                        no_residue,  -codons_.extra_bases, column.exon};
    if (first) columns.push_back(broken);
    for (size_t index = 0; index < count; ++index) {
        column.residue = codons_.residue(bases.begin() + first + 3 * index);
        column.score = -(index ? scoring_.extend() : scoring_.open()) -
                       (column.residue == codons_.stop ? codons_.stop_in_gap : 0);
        columns.push_back(column);
    }
    if (odd && !first) columns.push_back(broken);
}

Score ProteinSplicer::stop_bonus(const Attempt& attempt, const Route& route) const {
    const Cell end = route.end();
    const bool is_whole = end.row == 3 * attempt.query.size() && !route.runs.empty();
    return is_whole && codons_.has_stop_at(attempt.target, end.column) ? codons_.end_bonus : 0;
}

Score ProteinSplicer::score_of(const Attempt& attempt, const Route& route) const {
    Score score = stop_bonus(attempt, route);
    for (const Column& column : columns_of(route, attempt.query, attempt.target))
        score += column.score;
    return score;
}

// An end that fits nowhere must still be aligned if the mode is global. It becomes a gap where it
// would cross a stop or a frameshift, so that an intact gene is not called broken.
Route ProteinSplicer::finished(const Attempt& attempt, Route route) const {
    if (is_exhaustive_) return route;
    const std::vector<Column> columns = columns_of(route, attempt.query, attempt.target);
    const auto innermost_fault = [&](auto column, auto end, Score score) {
        const Column* found = nullptr;
        for (; column != end; ++column) {
            score += column->score;
            const bool is_fault =
                column->bases && (column->bases < 3 || column->residue == codons_.stop);
            if (is_fault && score < 0) found = &*column;
        }
        return found;
    };
    const Column* const head = innermost_fault(columns.begin(), columns.end(), 0);
    const Column* const tail =
        innermost_fault(columns.rbegin(), columns.rend(), stop_bonus(attempt, route));
    std::optional<size_t> low, high;
    if (head) low = 3 * (head->index + (head->step == Step::match));
    if (tail) high = 3 * tail->index;
    const size_t first = low.value_or(route.start.row), end = high.value_or(route.end().row);
    if (first >= end) return route;
    const Route part = route.between_rows(low, high);
    Route whole{{route.start.row, part.start.column}};
    whole.append(Step::down, first - route.start.row);
    whole.append(part.runs);
    whole.append(Step::down, route.end().row - end);
    return whole;
}

std::vector<Exon> ProteinSplicer::exons_of(const Attempt& attempt, const Route& route) const {
    std::vector<Exon> exons = bare_exons(route);
    for (const Column& column : columns_of(route, attempt.query, attempt.target)) {
        const bool is_edit =
            column.step != Step::match || column.residue != attempt.query[column.index];
        exons[column.exon].add(codons_.nats_per_point * double(column.score), is_edit);
    }
    exons.back().add(codons_.nats_per_point * double(stop_bonus(attempt, route)), false);
    return exons;
}

// How many codons it takes from a place to reach one that is wanted, with that one. It is 0 if a
// stop comes first, or if there is none nearby.
size_t ProteinSplicer::codons_to(Letter wanted, Letters target, size_t place,
                                 ptrdiff_t direction) const {
    const size_t room = (direction > 0 ? target.size() - place : place) / 3;
    for (size_t count = 1; count <= std::min(room, most_codons_to_an_end); ++count) {
        const size_t start = direction > 0 ? place + 3 * (count - 1) : place - 3 * count;
        const Letter residue = codons_.residue(target.begin() + start);
        if (residue == wanted) return count;
        if (residue == codons_.stop) break;
    }
    return 0;
}

Product ProteinSplicer::product_of(const Route& route, Letters protein, Letters target) const {
    std::vector<Column> columns = columns_of(route, protein, target);
    const auto is_paired = [](const Column& column) { return column.step == Step::match; };
    const auto first = std::find_if(columns.begin(), columns.end(), is_paired);
    const auto last = std::find_if(columns.rbegin(), columns.rend(), is_paired);
    for (Column& column : columns) {  // such as selenocysteine
        if (is_paired(column) && column.residue == codons_.stop && column.score >= 0)
            column.residue = protein[column.index];
    }
    const size_t start = route.start.column, end = route.end().column;
    size_t before = 0, after = 0;
    bool has_start = false;
    if (first != columns.end()) {
        const bool lacks_start =
            protein[0] == codons_.methionine && first->residue != codons_.methionine;
        if (first->index == 0 && lacks_start && first->bases == 3 &&
            codons_.is_start(target.part(start, 3))) {
            first->residue = codons_.methionine;
        } else if (lacks_start && first->index <= most_unaligned_at_an_end) {
            before = codons_to(codons_.methionine, target, start, -1);
        }
        has_start = before || (first->index == 0 && first->residue == codons_.methionine);
        if (protein.size() - 1 - last->index <= most_unaligned_at_an_end)
            after = codons_to(codons_.stop, target, end, 1);
    }
    Product product{{}, {}, {}, {}, has_start, after > 0};
    const auto translate = [&](size_t place, size_t count) {
        for (; count > 0; --count, place += 3)
            product.residues.push_back(codons_.residue(target.begin() + place));
    };
    translate(start - 3 * before, before);
    Route in_residues{{route.start.row / 3, before}};
    for (const Column& column : columns) {
        in_residues.append(column.step, 1);
        if (column.bases % 3) product.broken.emplace_back(product.residues.size(), column.bases);
        if (column.bases) product.residues.push_back(column.residue);
    }
    translate(end, after - (after > 0));
    product.path = in_residues.path(protein, product.residues);
    for (const Exon& exon : bare_exons(route))
        product.exons.emplace_back(exon.start.column, exon.end.column);
    product.exons.front().first -= 3 * before;
    product.exons.back().second += 3 * after;
    return product;
}

}  // namespace aligncli::splicing
