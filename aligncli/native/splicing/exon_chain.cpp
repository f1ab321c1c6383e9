// Extends shared k-mers into anchors, and chains those with steps as long as introns.
#include "splicing/exon_chain.hpp"

#include <cmath>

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

Anchor extended(Letters query, Letters target, Cell seed, size_t size) {
    Anchor anchor{seed, size, Score(size)};
    const auto extend = [&](Cell first, ptrdiff_t direction, size_t room) {
        const Letter *const row = query.begin() + first.row, *const column =
                                                                 target.begin() + first.column;
        size_t taken = 0;
        Score score = anchor.score;
        for (size_t count = 1; count <= room && score + anchor_x_drop > anchor.score; ++count) {
            const ptrdiff_t offset = direction * ptrdiff_t(count);
            score += row[offset] == column[offset] && row[offset] < dna_bases ? 1 : anchor_mismatch;
            if (score > anchor.score) anchor.score = score, taken = count;
        }
        return taken;
    };
    const Cell end = anchor.end();
    const size_t before = extend(seed, -1, std::min(seed.row, seed.column));
    const size_t after = extend({end.row - 1, end.column - 1}, 1,
                                std::min(query.size() - end.row, target.size() - end.column));
    return {{seed.row - before, seed.column - before}, before + size + after, anchor.score};
}

void keep_best(std::vector<Anchor>& anchors) {
    if (anchors.size() <= most_anchors) return;
    std::stable_sort(anchors.begin(), anchors.end(), [](const Anchor& one, const Anchor& other) {
        return one.score > other.score;
    });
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
    std::vector<size_t> reached(buckets / 16);  // the column on each diagonal that is under way
    each_keyed_kmer(target, size, dna_bases, [&](uint64_t key, size_t column) {
        const Range<Place> found = rows[bucket(key)];
        if (found.size() == 0 || found.size() > most_copies_in_query) return;
        for (size_t row : found) {
            const Letter* const word = query.begin() + row;
            size_t& done = reached[(column - row) & (reached.size() - 1)];
            if (column < done || !std::equal(word, word + size, target.begin() + column)) continue;
            const Anchor anchor = extended(query, target, {row, column}, size);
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

// The letters of either sequence that both anchors use.
Score overlap_of(const Anchor& earlier, const Anchor& later) {
    return std::max({Score(earlier.end().row) - Score(later.start.row),
                     Score(earlier.end().column) - Score(later.start.column), Score{0}});
}

// A step costs what it takes to say how long it is, so that of equal chains the compact one wins.
double step_cost(const Anchor& earlier, const Anchor& later, size_t shortest_intron) {
    const double shift = double(later.start.column - earlier.start.column) -
                         double(later.start.row - earlier.start.row);
    const double gap = shift >= double(shortest_intron) ? 0 : std::min(std::abs(shift), 200.0) / 2;
    return double(overlap_of(earlier, later)) + gap + std::log1p(std::abs(shift)) / nats_per_point;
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
        size_t head = index ? size_t(overlap_of(chained[index - 1], anchor)) : 0;
        size_t tail = is_last ? 0 : size_t(overlap_of(anchor, chained[index + 1]));
        if (head + tail + anchor_margin > anchor.length) continue;
        const size_t margin = std::min(anchor_margin, (anchor.length - head - tail - 1) / 2);
        head += margin, tail += margin;
        anchors.push_back({{anchor.start.row + head, anchor.start.column + head},
                           anchor.length - head - tail,
                           anchor.score});
    }
    return anchors;
}

}  // namespace

ExonChain chain_exons(Letters query, Letters target, size_t shortest_intron, Monitor& monitor) {
    ExonChain chain;
    if (query.empty() || target.empty()) return chain;
    std::vector<Anchor> anchors = anchors_of(query, target, chain, monitor);
    if (anchors.empty()) return chain;
    std::stable_sort(anchors.begin(), anchors.end(), [](const Anchor& one, const Anchor& other) {
        return one.start.column < other.start.column;
    });
    std::vector<double> scores(anchors.size());
    std::vector<size_t> previous(anchors.size(), SIZE_MAX);
    for (size_t index = 0; index < anchors.size(); ++index) {
        const Anchor& anchor = anchors[index];
        double before = 0;
        for (size_t other = index; other-- > 0;) {
            const Anchor& earlier = anchors[other];
            if (scores[other] + worth_of_a_junction <= before ||
                earlier.start.row >= anchor.start.row ||
                overlap_of(earlier, anchor) >= Score(std::min(earlier.length, anchor.length))) {
                continue;
            }
            const double joined = scores[other] - step_cost(earlier, anchor, shortest_intron) +
                                  worth_of_a_junction * have_junction(earlier, anchor, target);
            if (joined > before) before = joined, previous[index] = other;
        }
        scores[index] = before + double(anchor.score);
        monitor.advance(0);
    }
    size_t index = size_t(std::max_element(scores.begin(), scores.end()) - scores.begin());
    chain.score = Score(scores[index]);
    std::vector<Anchor> chained;
    for (; index != SIZE_MAX; index = previous[index]) chained.push_back(anchors[index]);
    std::reverse(chained.begin(), chained.end());
    chain.anchors = cut_back(chained);
    return chain;
}

}  // namespace aligncli::splicing
