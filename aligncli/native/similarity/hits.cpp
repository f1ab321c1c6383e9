// Extends the HSPs of each pair, best first, into gapped alignments.
#include "similarity/hits.hpp"

#include <tuple>

#include "similarity/kmers.hpp"
#include "similarity/masking.hpp"

namespace aligncli::similarity {
namespace {

constexpr size_t anchor_window = 11;
// A seed this close beside an alignment is an echo of it, caused by a short tandem repeat.
constexpr ptrdiff_t echo_distance = 32;

void validate(const Seeding& seeding, const std::vector<Score>& floors) {
    const Scoring& scoring = seeding.scoring;
    const size_t count = seeding.queries.size();
    scoring.require_letters_of(seeding.queries);
    scoring.require_letters_of(seeding.targets);
    if (scoring.alphabet_size() > Joined::spacer || seeding.kmer_size == 0) {
        throw std::invalid_argument("seeds need a word size and a small alphabet");
    }
    if (seeding.x_drop < 0 || seeding.x_drop > score_limit) {
        throw std::invalid_argument("the ungapped X-drop is out of range");
    }
    bool fits = seeding.masked_queries.size() == count && seeding.triggers.size() == count &&
                floors.size() == count;
    for (size_t index = 0; fits && index < count; ++index) {
        const Letters query = seeding.queries[index], masked = seeding.masked_queries[index];
        fits = std::equal(
            query.begin(), query.end(), masked.begin(), masked.end(),
            [](Letter plain, Letter other) { return other == plain || other == masked_letter; });
    }
    if (!fits) throw std::invalid_argument("each query needs its mask, trigger and floor");
}

// The best pair in the HSP's best window, which the best alignment is likely to share.
Cell anchor_of(const Hsp& hsp, Letters query, Letters target, const Scoring& scoring) {
    const auto pair = [&](size_t offset) {
        return scoring.pair(query[hsp.start.row + offset], target[hsp.start.column + offset]);
    };
    const size_t width = std::min(anchor_window, hsp.length);
    Score sum = 0, best = -score_limit;
    size_t start = 0;
    for (size_t end = 1; end <= hsp.length; ++end) {
        sum += pair(end - 1) - (end > width ? pair(end - 1 - width) : 0);
        if (end >= width && sum > best) best = sum, start = end - width;
    }
    size_t anchor = start + width / 2;
    for (size_t offset = start; offset < start + width; ++offset) {
        if (pair(offset) > pair(anchor)) anchor = offset;
    }
    return {hsp.start.row + anchor, hsp.start.column + anchor};
}

bool goes_before(const Hsp& one, const Hsp& other) {
    return std::tie(one.query, other.score, one.start.column, one.start.row, one.length) <
           std::tie(other.query, one.score, other.start.column, other.start.row, other.length);
}

}  // namespace

std::vector<GappedHit> find_hits(const Seeding& seeding, const Neighbourhood* neighbourhood,
                                 XDropRange x_drops, const std::vector<Score>& floors,
                                 Monitor& monitor) {
    validate(seeding, floors);
    std::vector<GappedHit> hits;
    Extender extender(seeding.scoring, x_drops, monitor);
    TakenCells taken;
    const HspSink extend_all = [&](size_t target_index, std::vector<Hsp>& hsps) {
        std::sort(hsps.begin(), hsps.end(), goes_before);
        const Letters target = seeding.targets[target_index];
        size_t current = SIZE_MAX;
        for (const Hsp& hsp : hsps) {
            if (hsp.query != current) taken.clear();
            current = hsp.query;
            const Letters query = seeding.queries[current];
            const Cell anchor = anchor_of(hsp, query, target, seeding.scoring);
            monitor.advance(0);
            if (taken.has_any_near(anchor, echo_distance)) continue;
            const Score credit = hsp.score - seeding.triggers[current];
            Alignment alignment = extender.align(query, target, anchor, credit, taken);
            if (alignment.score < floors[current]) continue;
            hits.push_back({current, target_index, std::move(alignment)});
        }
    };
    if (neighbourhood) {
        find_neighbour_hsps(seeding, *neighbourhood, monitor, extend_all);
    } else {
        find_exact_hsps(seeding, monitor, extend_all);
    }
    return hits;
}

}  // namespace aligncli::similarity
