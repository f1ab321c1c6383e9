// The chains, the evidence for exons and the score of a cDNA.
#include "splicing/cdna.hpp"

namespace aligncli::splicing {

std::vector<Locus> CdnaSplicer::loci_in(Letters query, Letters target, Anchor& best) const {
    Anchors anchors = anchors_of_cdna(query, target, monitor_);
    best = anchors.best;
    const ChainRule rule{anchor_nats_per_point, cdna_shape.gap_per_base, model_.shortest_intron};
    return loci_of(std::move(anchors.sure), rule, target, monitor_);
}

std::vector<Exon> CdnaSplicer::exons_of(const Attempt& attempt, const Route& route) const {
    const Letters query = attempt.query, target = attempt.target;
    std::vector<Exon> exons{{route.start, route.start}};
    const auto add = [&](Score score) {
        exons.back().add(exon_nats_per_point * double(score), score < 0);
    };
    size_t repeated = 0;
    for (CigarRun run : route.runs) {
        const Cell start = exons.back().end, end = start.after(run.step, run.length);
        if (run.step == Step::intron) {
            exons.push_back({end, end});
            continue;
        }
        exons.back().end = end;
        for (size_t at = 0; at < run.length; ++at) {
            if (run.step != Step::match) {
                add(at ? exon_gap_extend : exon_gap_open);
                continue;
            }
            const Letter one = query[start.row + at], other = target[start.column + at];
            repeated = start.row + at > 0 && query[start.row + at - 1] == one ? repeated + 1 : 0;
            const bool is_known = std::max(one, other) < dna_bases;
            const Score if_equal = repeated < longest_telling_run ? exon_match : 0;
            add(!is_known ? 0 : one == other ? if_equal : exon_mismatch);
            exons.back().edits += other >= dna_bases;  // anything fits a gap in the assembly
        }
    }
    return exons;
}

Route CdnaSplicer::finished(const Attempt& attempt, Route route) const {
    const Letters query = attempt.query, target = attempt.target;
    if (!is_exhaustive_) {
        route = with_clean_junctions(route, query, target, attempt.costs, model_.shortest_intron);
        route = with_deletions(route, query, target, attempt.costs);
        route = with_tail_exons(route, query, target, attempt.costs, model_.shortest_intron);
    }
    // What was taken for a tail stays aligned as far as the target has it too.
    const auto pair = [&](Letter one, Letter other) { return scoring_.pair(one, other); };
    const auto pairs_beside = [&](Cell cell, size_t left, size_t right) {
        return extend_ungapped(query, target, {cell, 0}, score_limit, pair, left, right).length;
    };
    if (const Cell end = route.end(); end.row >= attempt.bounds.end.row) {
        route.append(Step::match, pairs_beside(end, 0, SIZE_MAX));
    }
    if (route.start.row <= attempt.bounds.start.row) {
        const size_t length = pairs_beside(route.start, SIZE_MAX, 0);
        route.runs.insert(route.runs.begin(), {Step::match, length});
        route.start = route.start.back(length);
    }
    return route;
}

// A deletion between two letter pairs costs no more than it would as an intron.
Score CdnaSplicer::score_of(const Attempt& attempt, const Route& route) const {
    Score score = 0;
    Cell cell = route.start;
    for (size_t index = 0; index < route.runs.size(); ++index) {
        const auto [step, length] = route.runs[index];
        const auto [row, column] = std::exchange(cell, cell.after(step, length));
        const bool may_be_intron =
            step == Step::right && length >= model_.shortest_intron && index > 0 &&
            index + 1 < route.runs.size() && row > attempt.bounds.start.row &&
            route.runs[index - 1].step == Step::match && row < attempt.bounds.end.row &&
            route.runs[index + 1].step == Step::match;
        const Score as_intron =
            may_be_intron ? attempt.costs.of_start(column) + attempt.costs.of_end(cell.column)
                          : score_limit;
        if (is_indel(step)) score -= std::min(scoring_.gap(length), as_intron);
        for (size_t at = 0; step == Step::match && at < length; ++at) {
            score += scoring_.pair(attempt.query[row + at], attempt.target[column + at]);
        }
    }
    return score;
}

}  // namespace aligncli::splicing
