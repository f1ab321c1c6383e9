// Chains the HSPs of each pair, and scores the pairs that may be among the best.
#include "similarity/ranking.hpp"

#include <queue>

#include "kmers/chainer.hpp"

namespace aligncli::similarity {
namespace {

constexpr size_t most_chained = 32;    // of a pair's HSPs
constexpr size_t always_extended = 2;  // a pair's best HSPs, even below the gap trigger
// A pair's band reaches this many rows beyond its chain, and this many diagonals.
constexpr size_t longest_overhang = 400;
constexpr ptrdiff_t band_margin = 24;

// The cost of going on from one HSP to a later one: a gap, and the score of their overlap.
Score link_cost(const Anchor& earlier, const Anchor& later, const Scoring& scoring) {
    const auto overlap = Score(earlier.overlap_with(later));
    return scoring.gap(earlier.gap_to(later)) +
           std::min(earlier.score * overlap / Score(earlier.length),
                    later.score * overlap / Score(later.length));
}

// Returns the score of the best chain, and leaves its HSPs in `chain`. They must come best first.
Score best_chain(Range<UngappedHsp> hsps, const Scoring& scoring, std::vector<Anchor>& chain) {
    chain.assign(1, *hsps.first);
    if (hsps.size() == 1) return chain[0].score;
    std::vector<Anchor> anchors(hsps.first, hsps.first + std::min(hsps.size(), most_chained));
    stable_sort_by(anchors, [](const Anchor& anchor) { return anchor.start.row; });
    Chainer<Score> chainer(anchors.size());
    for (const Anchor& hsp : anchors) {
        chainer.add(hsp.score);
        for (size_t index = 0; &anchors[index] != &hsp; ++index) {
            const Anchor& earlier = anchors[index];
            if (earlier.start.column < hsp.start.column && earlier.end().row < hsp.end().row &&
                earlier.end().column < hsp.end().column) {
                chainer.link(index, hsp.score - link_cost(earlier, hsp, scoring));
            }
        }
    }
    const size_t last = chainer.best();
    if (chainer.score(last) > chain[0].score) {
        chain.clear();
        for (size_t index : chainer.take(last)) chain.push_back(anchors[index]);
    }
    return chainer.score(last);
}

DiagonalBand band_around(const std::vector<Anchor>& chain, Letters query, Letters target) {
    const Cell start = chain.front().start, end = chain.back().end();
    const size_t before = std::min({start.row, start.column + band_margin, longest_overhang});
    const size_t after = std::min(
        {query.size() - end.row, target.size() - end.column + band_margin, longest_overhang});
    const auto [lowest, highest] =
        std::minmax_element(chain.begin(), chain.end(), by_key(&Anchor::diagonal));
    return {start.row - before, end.row + after, lowest->diagonal() - band_margin,
            highest->diagonal() + band_margin};
}

}  // namespace

RankedPairs::RankedPairs(const SeededSearch& search, const Sequences& targets,
                         const std::vector<const Hsps*>& found, const std::vector<size_t>& owners,
                         const std::vector<Score>& least_chain_scores, size_t most_misses)
    : search_(search),
      targets_(targets),
      owners_(owners),
      most_misses_(most_misses),
      scorer_(search.scoring()) {
    const size_t frames = search.queries().size();
    if (owners.size() != frames || least_chain_scores.size() != frames) {
        throw std::invalid_argument("each frame needs its query and its least chain score");
    }
    search.scoring().require_letters_of(targets);
    for (size_t owner : owners) {
        if (owner >= frames) throw std::out_of_range("a frame's query is not there");
        queues_.resize(std::max(queues_.size(), owner + 1));
    }
    cutoffs_.resize(queues_.size());
    std::vector<Anchor> chain;
    each_pair(found, search.queries(), targets, [&](size_t target, Range<UngappedHsp> hsps) {
        const size_t frame = hsps.first->query, first = hsps_.size();
        const Score score = best_chain(hsps, search.scoring(), chain);
        if (score < least_chain_scores[frame]) return;
        for (const UngappedHsp& hsp : hsps) {
            if (hsp.score < search.trigger(frame) && hsps_.size() - first >= always_extended) break;
            hsps_.push_back(hsp);
        }
        const DiagonalBand band = band_around(chain, search.queries()[frame], targets[target]);
        queues_[owners[frame]].push_back({score, band, target, first, hsps_.size()});
    });
    for (Queue& queue : queues_) stable_sort_by(queue, &Pair::chain_score, std::greater());
}

std::pair<Hsps, std::vector<size_t>> RankedPairs::take(const std::vector<size_t>& counts,
                                                       const std::vector<Score>& cutoffs,
                                                       Monitor& monitor) {
    if (counts.size() != queues_.size() || cutoffs.size() != queues_.size()) {
        throw std::invalid_argument("each query needs a count and a cutoff");
    }
    cutoffs_ = cutoffs;
    Hsps taken;
    std::vector<size_t> given(counts.size());
    for (size_t query = 0; query < counts.size(); ++query) {
        if (counts[query] == 0) continue;
        const auto chosen = best_of(queues_[query], counts[query], cutoffs[query]);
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

std::vector<GappedHit> RankedPairs::extend(const Hsps& taken,
                                           const std::vector<Score>& least_scores, size_t most_hits,
                                           size_t most_misses, Monitor& monitor) const {
    const auto is_done = [&](size_t frame, const std::vector<Score>& scores, size_t hits) {
        const auto is_miss = [&](Score score) { return score < cutoffs_[owners_[frame]]; };
        return hits >= most_hits ||
               (scores.size() >= most_misses &&
                std::all_of(scores.end() - most_misses, scores.end(), is_miss));
    };
    return search_.extend(targets_, {&taken}, least_scores, monitor, is_done);
}

std::vector<RankedPairs::Pair*> RankedPairs::best_of(Queue& queue, size_t count, Score cutoff) {
    std::vector<Pair*> chosen;
    if (cutoff <= 0 && queue.size() <= count) {
        for (Pair& pair : queue) {
            if (!pair.is_taken) chosen.push_back(&pair);
        }
        return chosen;
    }
    std::priority_queue<Score, std::vector<Score>, std::greater<>> best_scores;
    size_t misses = 0, longest = 0;
    bool scores_all = true;
    for (size_t index = 0; index < queue.size(); ++index) {
        Pair& pair = queue[index];
        const size_t rows = pair.band.end_row - pair.band.first_row;
        scores_all = scores_all && misses < std::max(most_misses_, index / 2);
        if (scores_all) longest = std::max(longest, rows);
        if (!pair.score) {
            // A much longer band may hide a better alignment behind a weaker chain.
            if (!scores_all && 2 * rows <= 3 * longest) continue;
            const Letters query = search_.queries()[hsps_[pair.first_hsp].query];
            pair.score =
                std::max(pair.chain_score, scorer_.score(query, targets_[pair.target], pair.band));
        }
        const bool is_full = best_scores.size() == count;
        const bool is_among_best =
            *pair.score >= cutoff && !(is_full && *pair.score <= best_scores.top());
        misses = is_among_best ? 0 : misses + 1;
        if (!is_among_best || pair.is_taken) continue;
        if (is_full) best_scores.pop();
        best_scores.push(*pair.score);
        chosen.push_back(&pair);
    }
    stable_sort_by(chosen, &Pair::score, std::greater());
    chosen.resize(best_scores.size());
    return chosen;
}

}  // namespace aligncli::similarity
