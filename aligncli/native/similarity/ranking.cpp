// Chains the HSPs of each pair, and scores the pairs that may be among the best.
#include "similarity/ranking.hpp"

#include <queue>

namespace aligncli::similarity {
namespace {

constexpr size_t most_chained = 32;    // of a pair's HSPs
constexpr size_t always_extended = 2;  // of a pair's HSPs, even if they are below the trigger
// A pair's band reaches this many rows beyond its chain, and this many diagonals.
constexpr size_t longest_overhang = 400;
constexpr ptrdiff_t band_margin = 24;

struct Chain {
    Score score;
    Bounds bounds;
    ptrdiff_t lowest, highest;  // of its diagonals
};

Cell end_of(const UngappedHsp& hsp) {
    return {hsp.start.row + hsp.length, hsp.start.column + hsp.length};
}

Chain chain_of(const UngappedHsp& hsp) {
    const ptrdiff_t diagonal = ptrdiff_t(hsp.start.column) - ptrdiff_t(hsp.start.row);
    return {hsp.score, {hsp.start, end_of(hsp)}, diagonal, diagonal};
}

Band band_around(const Chain& chain, Letters query, Letters target) {
    const auto [start, end] = chain.bounds;
    const size_t before = std::min({start.row, start.column + band_margin, longest_overhang});
    const size_t after = std::min(
        {query.size() - end.row, target.size() - end.column + band_margin, longest_overhang});
    return {start.row - before, end.row + after, chain.lowest - band_margin,
            chain.highest + band_margin};
}

// What is lost in going on from one HSP to a later one: a gap, and the letters that both use.
Score link_cost(const UngappedHsp& earlier, const UngappedHsp& later, const Scoring& scoring) {
    const Score rows = Score(later.start.row) - Score(earlier.start.row + earlier.length);
    const Score columns = Score(later.start.column) - Score(earlier.start.column + earlier.length);
    const Score overlap = std::max(-std::min(rows, columns), Score{0});
    const Score density = std::min(earlier.score * overlap / Score(earlier.length),
                                   later.score * overlap / Score(later.length));
    return scoring.gap(size_t(std::abs(rows - columns))) + density;
}

// The HSPs must come best first.
Chain best_chain(Range<UngappedHsp> hsps, const Scoring& scoring) {
    Chain best = chain_of(*hsps.first);
    if (hsps.size() == 1) return best;
    std::vector<UngappedHsp> links(hsps.first, hsps.first + std::min(hsps.size(), most_chained));
    std::stable_sort(links.begin(), links.end(), [](const auto& one, const auto& other) {
        return one.start.row < other.start.row;
    });
    std::vector<Chain> chains;
    for (const UngappedHsp& hsp : links) {
        const Cell end = end_of(hsp);
        const Chain alone = chain_of(hsp);
        Chain chain = alone;
        for (size_t index = 0; index < chains.size(); ++index) {
            const auto [score, bounds, lowest, highest] = chains[index];
            const bool is_before = links[index].start.column < hsp.start.column &&
                                   bounds.end.row < end.row && bounds.end.column < end.column;
            if (!is_before) continue;
            const Score joined = score + hsp.score - link_cost(links[index], hsp, scoring);
            if (joined <= chain.score) continue;
            chain = {joined,
                     {bounds.start, end},
                     std::min(lowest, alone.lowest),
                     std::max(highest, alone.highest)};
        }
        chains.push_back(chain);
        if (chain.score > best.score) best = chain;
    }
    return best;
}

}  // namespace

RankedPairs::RankedPairs(const SeededSearch& search, const Sequences& targets,
                         const std::vector<const Hsps*>& found, const std::vector<size_t>& owners,
                         const std::vector<Score>& least_promises, size_t patience)
    : search_(search), targets_(targets), patience_(patience), scorer_(search.scoring()) {
    const size_t frames = search.queries().size();
    if (owners.size() != frames || least_promises.size() != frames) {
        throw std::invalid_argument("each frame needs its query and its least promise");
    }
    search.scoring().require_letters_of(targets);
    for (size_t owner : owners) {
        if (owner >= frames) throw std::out_of_range("a frame's query is not there");
        queues_.resize(std::max(queues_.size(), owner + 1));
    }
    each_pair(found, search.queries(), targets, [&](size_t target, Range<UngappedHsp> hsps) {
        const size_t frame = hsps.first->query, first = hsps_.size();
        const Chain chain = best_chain(hsps, search.scoring());
        if (chain.score < least_promises[frame]) return;
        for (const UngappedHsp& hsp : hsps) {
            if (hsp.score < search.trigger(frame) && hsps_.size() - first >= always_extended) break;
            hsps_.push_back(hsp);
        }
        const Band band = band_around(chain, search.queries()[frame], targets[target]);
        queues_[owners[frame]].push_back({chain.score, band, target, first, hsps_.size()});
    });
    for (Queue& queue : queues_) {
        std::stable_sort(queue.begin(), queue.end(), [](const Pair& one, const Pair& other) {
            return one.promise > other.promise;
        });
    }
}

std::pair<Hsps, std::vector<size_t>> RankedPairs::take(const std::vector<size_t>& counts,
                                                       const std::vector<Score>& least_scores,
                                                       Monitor& monitor) {
    if (counts.size() != queues_.size() || least_scores.size() != queues_.size()) {
        throw std::invalid_argument("each query needs a count and a least score");
    }
    Hsps taken;
    std::vector<size_t> given(counts.size());
    for (size_t query = 0; query < counts.size(); ++query) {
        if (counts[query] == 0) continue;
        const auto chosen = best_of(queues_[query], counts[query], least_scores[query]);
        given[query] = chosen.size();
        for (Pair* pair : chosen) {
            pair->is_taken = true;
            taken.by_target.emplace_back(pair->target, std::vector(hsps_.begin() + pair->first_hsp,
                                                                   hsps_.begin() + pair->end_hsp));
        }
        monitor.advance(0);
    }
    return {std::move(taken), std::move(given)};
}

std::vector<RankedPairs::Pair*> RankedPairs::best_of(Queue& queue, size_t count, Score least) {
    std::vector<Pair*> chosen;
    if (least <= 0 && queue.size() <= count) {
        for (Pair& pair : queue) {
            if (!pair.is_taken) chosen.push_back(&pair);
        }
        return chosen;
    }
    std::priority_queue<Score, std::vector<Score>, std::greater<>> best_scores;
    size_t in_vain = 0, longest = 0;
    bool is_patient = true;
    for (size_t index = 0; index < queue.size(); ++index) {
        Pair& pair = queue[index];
        const size_t rows = pair.band.end_row - pair.band.first_row;
        is_patient = is_patient && in_vain < std::max(patience_, index / 2);
        if (is_patient) longest = std::max(longest, rows);
        if (!pair.score) {
            if (!is_patient && 2 * rows <= 3 * longest) continue;
            const Letters query = search_.queries()[hsps_[pair.first_hsp].query];
            pair.score =
                std::max(pair.promise, scorer_.score(query, targets_[pair.target], pair.band));
        }
        const bool is_full = best_scores.size() == count;
        const bool is_among_best =
            *pair.score >= least && !(is_full && *pair.score <= best_scores.top());
        in_vain = is_among_best ? 0 : in_vain + 1;
        if (!is_among_best || pair.is_taken) continue;
        if (is_full) best_scores.pop();
        best_scores.push(*pair.score);
        chosen.push_back(&pair);
    }
    std::stable_sort(chosen.begin(), chosen.end(),
                     [](const Pair* one, const Pair* other) { return one->score > other->score; });
    chosen.resize(best_scores.size());
    return chosen;
}

}  // namespace aligncli::similarity
