// Gathers the HSPs of each query on each strand, and chains them.
#include "splicing/candidates.hpp"

#include <map>

#include "splicing/tuning.hpp"

namespace aligncli::splicing {

namespace {

// An HSP only has to start a gapped extension, so it is cut short. An anchor needs its whole score.
std::vector<Anchor> in_full(Range<similarity::UngappedHsp> hsps, Letters target,
                            const similarity::SeededSearch& search) {
    const auto pair = [&](Letter one, Letter other) { return search.scoring().pair(one, other); };
    std::vector<Anchor> anchors;
    std::map<Score, Anchor> extended;  // the latest on each diagonal
    for (const similarity::UngappedHsp& hsp : hsps) {
        const auto known = extended.find(hsp.diagonal());
        if (known != extended.end() && known->second.start.row <= hsp.start.row &&
            hsp.start.row < known->second.end().row)
            continue;
        anchors.push_back(hsp);
        if (hsp.length < similarity::longest_hsp_side) continue;
        extended[hsp.diagonal()] = anchors.back() = extend_ungapped(
            search.queries()[hsp.query], target, hsp, search.ungapped_x_drop(), pair);
    }
    return anchors;
}

}  // namespace

std::vector<Candidate> candidates_of(const similarity::SeededSearch& search,
                                     const Sequences& targets,
                                     const std::vector<const similarity::Hsps*>& found,
                                     bool is_translated, double nats_per_point,
                                     size_t shortest_intron, Monitor& monitor) {
    const Shape& shape = is_translated ? protein_shape : cdna_shape;
    search.scoring().require_letters_of(targets);
    std::map<std::pair<size_t, size_t>, std::vector<Anchor>> by_pair;
    similarity::each_pair(found, search.queries(), targets, [&](size_t target, auto hsps) {
        std::vector<Anchor>& own = by_pair[{hsps.first->query, target / shape.step}];
        for (const Anchor& anchor : in_full(hsps, targets[target], search)) {
            own.push_back(is_translated ? in_bases(anchor, target % 3) : anchor);
        }
    });
    const ChainRule rule{nats_per_point, shape.gap_per_base, shortest_intron,
                         longest_intron_searched};
    std::vector<Candidate> candidates;
    for (auto& [pair, anchors] : by_pair) {
        for (const Locus& locus : loci_of(std::move(anchors), rule, {}, monitor)) {
            const auto [start, end] = locus.bounds();
            if (locus.nats < least_chain) continue;
            candidates.push_back({pair.first, pair.second, start.row / shape.step,
                                  end.row / shape.step, start.column, end.column, locus.nats});
        }
    }
    return candidates;
}

}  // namespace aligncli::splicing
