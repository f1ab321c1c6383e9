// Ranks the targets of each query, so that only the best need be aligned.
#pragma once

#include "similarity/band_score.hpp"
#include "similarity/hits.hpp"

namespace aligncli::similarity {

// Hands out the targets of each query, best first, for as long as they reach the query's cutoff.
// ranked.py sets the cutoffs, and decides when a query is done. A query's frames rank together.
//
// Pairs are sorted by chain score. In that order they get a banded score, which is the estimate
// that is compared with the cutoff.
class RankedPairs {
  public:
    // For each frame, `owners` has its query, and `least_chain_scores` what a pair's chain needs.
    // Banded scoring stops after `most_misses` pairs in a row that are not among the best. The
    // search and the targets must outlast it.
    RankedPairs(const SeededSearch& search, const Sequences& targets,
                const std::vector<const Hsps*>& found, const std::vector<size_t>& owners,
                const std::vector<Score>& least_chain_scores, size_t most_misses);

    // The HSPs of up to `counts` more pairs of each query, and how many pairs each got.
    std::pair<Hsps, std::vector<size_t>> take(const std::vector<size_t>& counts,
                                              const std::vector<Score>& cutoffs, Monitor& monitor);

    // Extends what `take` last gave. A pair is left after `most_hits` alignments, or after
    // `most_misses` in a row below its query's cutoff.
    std::vector<GappedHit> extend(const Hsps& taken, const std::vector<Score>& least_scores,
                                  size_t most_hits, size_t most_misses, Monitor& monitor) const;

  private:
    struct Pair {
        Score chain_score;
        DiagonalBand band;
        size_t target, first_hsp, end_hsp;
        std::optional<Score> score = {};
        bool is_taken = false;
    };
    using Queue = std::vector<Pair>;  // by chain score, best first

    std::vector<Pair*> best_of(Queue& queue, size_t count, Score cutoff);

    const SeededSearch& search_;
    const Sequences& targets_;
    std::vector<size_t> owners_;
    std::vector<Score> cutoffs_;
    size_t most_misses_;
    BandScorer scorer_;
    std::vector<UngappedHsp> hsps_;
    std::vector<Queue> queues_;
};

}  // namespace aligncli::similarity
