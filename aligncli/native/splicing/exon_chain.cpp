// Chains anchors with steps as long as introns, and keeps the copies of a gene apart.
#include "splicing/exon_chain.hpp"

#include <cmath>
#include <optional>

#include "core/arithmetic.hpp"
#include "kmers/chainer.hpp"
#include "splicing/tuning.hpp"

namespace aligncli::splicing {
namespace {

// Whether a GT-AG intron, on either strand, can lead from one anchor's diagonal to the other's.
bool have_junction(const Anchor& earlier, const Anchor& later, Letters target) {
    const auto [first, last] = std::minmax({earlier.end().row, later.start.row});
    if (last - first > 2 * cdna_shape.anchor_margin || later.start.column < earlier.end().column)
        return false;
    for (size_t row = first; row <= last; ++row) {
        const size_t start = earlier.start.column + row - earlier.start.row;
        const size_t end = later.start.column + row - later.start.row;
        if (end > target.size() || end < start + 4) continue;
        for (const bool is_minus : {false, true}) {
            if (reads_gt_ag(target, start, end, is_minus)) return true;
        }
    }
    return false;
}

// Whether a chain goes from one of two loci to the other by GT-AG, past a single anchor that lacks
// the sites. That is then a stray copy of an exon, and no second gene.
bool skips_a_stray_exon(const Locus& chain, const std::vector<Locus>& series, Letters target) {
    if (series.size() != 2) return false;
    const size_t border = series[1].bounds().start.column;
    const auto later =
        std::find_if(chain.anchors.begin(), chain.anchors.end(),
                     [&](const Anchor& each) { return each.start.column >= border; });
    if (later == chain.anchors.begin() || later == chain.anchors.end()) return false;
    const Anchor &left = later[-1], &right = *later;
    std::vector<Anchor> skipped;
    for (const Locus& locus : series) {
        std::copy_if(locus.anchors.begin(), locus.anchors.end(), std::back_inserter(skipped),
                     [&](const Anchor& each) {
                         return left.start.column < each.start.column &&
                                each.start.column < right.start.column;
                     });
    }
    return skipped.size() == 1 && have_junction(left, right, target) &&
           !have_junction(left, skipped[0], target) && !have_junction(skipped[0], right, target);
}

// Chains anchors that are in order of their first column. Scores are in nats.
class ExonChainer {
  public:
    ExonChainer(const std::vector<Anchor>& anchors, const ChainRule& rule, Letters target)
        : anchors_(anchors), rule_(rule), target_(target) {}

    // The best chain or, if it has a cost to open each, the best series of chains.
    std::vector<Locus> best(std::optional<double> opening, Monitor& monitor) const {
        Chainer<double> chainer(anchors_.size());
        for (size_t index = 0; index < anchors_.size(); ++index) {
            const Anchor& anchor = anchors_[index];
            const double own = nats_of(anchor), opened = own - opening.value_or(0);
            chainer.add(opened);
            size_t other = index;
            for (;
                 other > 0 && index - other < most_anchors && is_near(anchors_[other - 1], anchor);
                 --other) {
                const Anchor& earlier = anchors_[other - 1];
                if (chainer.score(other - 1) + own + worth_of_a_junction <= chainer.score(index))
                    continue;
                if (opening && are_apart(earlier, anchor)) chainer.link(other - 1, opened);
                if (const auto gain = gain_of(earlier, anchor)) chainer.link(other - 1, *gain);
            }
            if (opening && other > 0) chainer.link(chainer.best_among(other), opened);
            monitor.advance(0);
        }
        std::vector<Locus> loci;
        for (size_t index : chainer.take(chainer.best())) {
            const Anchor& anchor = anchors_[index];
            auto gain = loci.empty() ? std::nullopt : gain_of(loci.back().anchors.back(), anchor);
            if (!gain) {  // a further copy starts anew in the query
                loci.push_back({{}, 0});
                gain = nats_of(anchor);
            }
            loci.back().anchors.push_back(anchor);
            loci.back().nats += *gain;
        }
        return loci;
    }

    double nats_of(const Anchor& anchor) const {
        return rule_.nats_per_point * double(anchor.score);
    }

  private:
    // In a tandem array, a query may reach a little way from one copy into the next.
    static bool are_apart(const Anchor& earlier, const Anchor& later) {
        return earlier.end().column <=
               later.start.column + std::min(earlier.length, later.length) / 3;
    }

    bool is_near(const Anchor& earlier, const Anchor& later) const {
        return later.start.column - earlier.start.column <= rule_.longest_step;
    }

    // What an anchor adds to a chain that ends in an earlier one, if it can follow that. A step
    // costs what it takes to say how far it goes, so that of equal chains the compact one wins.
    std::optional<double> gain_of(const Anchor& earlier, const Anchor& later) const {
        const size_t overlap = earlier.overlap_with(later);
        if (earlier.start.row >= later.start.row || !is_near(earlier, later) ||
            overlap >= std::min(earlier.length, later.length)) {
            return std::nullopt;
        }
        const auto shift = double(later.diagonal() - earlier.diagonal());
        const double gap =
            shift >= double(rule_.shortest_intron) ? 0 : std::min(std::abs(shift), 200.0);
        const auto skipped = double(std::max<Score>(earlier.distance_to(later), 0));
        const bool has_junction = !target_.empty() && have_junction(earlier, later, target_);
        return nats_of(later) * (1 - double(overlap) / double(later.length)) -
               rule_.gap_per_base * gap - std::log((1 + std::abs(shift)) * (1 + skipped)) +
               (has_junction ? worth_of_a_junction : 0);
    }

    const std::vector<Anchor>& anchors_;
    const ChainRule& rule_;
    Letters target_;
};

}  // namespace

std::vector<Locus> loci_of(std::vector<Anchor> anchors, const ChainRule& rule, Letters target,
                           Monitor& monitor) {
    if (anchors.empty()) return {};
    stable_sort_by(anchors, [](const Anchor& anchor) {
        return std::pair(anchor.start.column, anchor.start.row);
    });
    const ExonChainer chainer(anchors, rule, target);
    const std::vector<Locus> best = chainer.best(std::nullopt, monitor);
    if (best[0].anchors.size() == anchors.size()) return best;
    const auto series =
        chainer.best(std::max(cost_of_a_copy * best[0].nats, least_cost_of_a_copy), monitor);
    return !target.empty() && skips_a_stray_exon(best[0], series, target) ? best : series;
}

std::vector<Anchor> cut_back(const std::vector<Anchor>& chained, size_t margin, size_t step) {
    std::vector<Anchor> anchors;
    for (size_t index = 0; index < chained.size(); ++index) {
        const Anchor& anchor = chained[index];
        const bool is_last = index + 1 == chained.size();
        size_t head = divide_up(index ? chained[index - 1].overlap_with(anchor) : 0, step);
        size_t tail = divide_up(is_last ? 0 : anchor.overlap_with(chained[index + 1]), step);
        const size_t length = anchor.length / step;
        if (head + tail + margin / step > length) continue;
        const size_t spared = std::min(margin / step, (length - head - tail - 1) / 2);
        head += spared, tail += spared;
        anchors.push_back(
            {anchor.start.along(step * head), step * (length - head - tail), anchor.score});
    }
    return anchors;
}

}  // namespace aligncli::splicing
