// Extends shared k-mers into anchors, and chains those with steps as long as introns.
#include "splicing/exon_chain.hpp"

#include <cmath>

#include "kmers/chainer.hpp"
#include "kmers/kmers.hpp"
#include "splicing/model.hpp"
#include "splicing/tuning.hpp"

namespace aligncli::splicing {
namespace {

// So long that a k-mer is seldom in the target by chance, unless the query could not hold a few.
size_t kmer_size(Letters query, Letters target) {
    size_t size = 9;
    while (size < 13 && size_t{1} << 2 * size < 4 * target.size()) ++size;
    return std::min(size, std::max<size_t>(query.size() / 3, 6));
}

void keep_best(std::vector<Anchor>& anchors) {
    if (anchors.size() <= most_anchors) return;
    stable_sort_by(anchors, &Anchor::score, std::greater());
    anchors.resize(most_anchors);
}

// Those that are beyond chance. The best of all goes to `chain`.
std::vector<Anchor> anchors_of(Letters query, Letters target, ExonChain& chain, Monitor& monitor) {
    const size_t size = kmer_size(query, target);
    size_t buckets = 1 << 12;
    while (buckets < 16 * query.size()) buckets *= 2;
    const auto bucket = [=](uint64_t key) {
        return (key * golden_multiplier >> 32) & (buckets - 1);
    };
    const KmerTable<> rows(buckets, [&](auto visit) {
        each_keyed_kmer(query, size, dna_bases,
                        [&](uint64_t key, size_t row) { visit(bucket(key), row); });
    });
    const double cells = double(query.size()) * double(target.size());
    const auto least = Score(std::ceil((std::log(cells) + beyond_chance) / nats_per_point));
    std::vector<Anchor> anchors;
    const auto pair = [](Letter one, Letter other) {
        return one == other && one < dna_bases ? 1 : anchor_mismatch;
    };
    std::vector<size_t> reached(buckets / 16);  // the column on each diagonal that is under way
    each_keyed_kmer(target, size, dna_bases, [&](uint64_t key, size_t column) {
        const Range<Place> found = rows[bucket(key)];
        if (found.size() == 0 || found.size() > most_copies_in_query) return;
        for (size_t row : found) {
            const Letter* const word = query.begin() + row;
            size_t& done = reached[(column - row) & (reached.size() - 1)];
            if (column < done || !std::equal(word, word + size, target.begin() + column)) continue;
            const Anchor seed{{row, column}, size, Score(size)};
            const Anchor anchor = extend_ungapped(query, target, seed, anchor_x_drop, pair);
            done = anchor.end().column;
            if (anchor.score > chain.score) chain = {{}, anchor.score, anchor.start.column};
            if (anchor.score >= least) anchors.push_back(anchor);
            if (anchors.size() > 2 * most_anchors) keep_best(anchors);
            monitor.advance(0);
        }
    });
    keep_best(anchors);
    return anchors;
}

// A step costs what it takes to say how long it is, so that of equal chains the compact one wins.
double step_cost(const Anchor& earlier, const Anchor& later, size_t shortest_intron) {
    const auto shift = double(later.diagonal() - earlier.diagonal());
    const double gap = shift >= double(shortest_intron) ? 0 : std::min(std::abs(shift), 200.0) / 2;
    return double(earlier.overlap_with(later)) + gap + std::log1p(std::abs(shift)) / nats_per_point;
}

// Whether a GT-AG intron, on either strand, can lead from one anchor's diagonal to the other's.
bool have_junction(const Anchor& earlier, const Anchor& later, Letters target) {
    const auto [first, last] = std::minmax({earlier.end().row, later.start.row});
    if (last - first > 2 * anchor_margin || later.start.column < earlier.end().column) return false;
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

// Cuts each anchor back from its neighbours. One that has nothing left is dropped.
std::vector<Anchor> cut_back(const std::vector<Anchor>& chained) {
    std::vector<Anchor> anchors;
    for (size_t index = 0; index < chained.size(); ++index) {
        const Anchor& anchor = chained[index];
        const bool is_last = index + 1 == chained.size();
        size_t head = index ? chained[index - 1].overlap_with(anchor) : 0;
        size_t tail = is_last ? 0 : anchor.overlap_with(chained[index + 1]);
        if (head + tail + anchor_margin > anchor.length) continue;
        const size_t margin = std::min(anchor_margin, (anchor.length - head - tail - 1) / 2);
        head += margin, tail += margin;
        anchors.push_back({anchor.start.along(head), anchor.length - head - tail, anchor.score});
    }
    return anchors;
}

}  // namespace

ExonChain chain_exons(Letters query, Letters target, size_t shortest_intron, Monitor& monitor) {
    ExonChain chain;
    if (query.empty() || target.empty()) return chain;
    std::vector<Anchor> anchors = anchors_of(query, target, chain, monitor);
    if (anchors.empty()) return chain;
    stable_sort_by(anchors, [](const Anchor& anchor) { return anchor.start.column; });
    Chainer<double> chainer(anchors.size());
    for (size_t index = 0; index < anchors.size(); ++index) {
        const Anchor& anchor = anchors[index];
        const auto score = double(anchor.score);
        chainer.add(score);
        for (size_t other = index; other-- > 0;) {
            const Anchor& earlier = anchors[other];
            if (chainer.score(other) + score + worth_of_a_junction <= chainer.score(index) ||
                earlier.start.row >= anchor.start.row ||
                earlier.overlap_with(anchor) >= std::min(earlier.length, anchor.length)) {
                continue;
            }
            chainer.link(other, score - step_cost(earlier, anchor, shortest_intron) +
                                    worth_of_a_junction * have_junction(earlier, anchor, target));
        }
        monitor.advance(0);
    }
    chain.score = Score(chainer.score(chainer.best()));
    std::vector<Anchor> chained;
    for (size_t index : chainer.take(chainer.best())) chained.push_back(anchors[index]);
    chain.anchors = cut_back(chained);
    return chain;
}

}  // namespace aligncli::splicing
