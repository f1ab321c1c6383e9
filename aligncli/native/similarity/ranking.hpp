// Ranks the targets of each query, so that only the best need be aligned.
#pragma once

#include "similarity/band_score.hpp"
#include "similarity/hits.hpp"

namespace aligncli::similarity {

// Hands out the pairs of each query, the most promising first. A query's frames rank together.
//
// A pair promises the score of the best chain of its ungapped HSPs. In that order, pairs get a
// gapped score in a band around their chain, until many in a row have failed to be among the best.
// After that, only those are scored that have room for a much longer alignment.
class RankedPairs {
  public:
    // For each frame, `owners` has its query, and `least_promises` what a pair must promise. The
    // search and the targets must outlast it.
    RankedPairs(const SeededSearch& search, const Sequences& targets,
                const std::vector<const Hsps*>& found, const std::vector<size_t>& owners,
                const std::vector<Score>& least_promises, size_t patience);

    // The HSPs of up to so many more pairs of each query, of those that reach its least score,
    // and how many pairs each got.
    std::pair<Hsps, std::vector<size_t>> take(const std::vector<size_t>& counts,
                                              const std::vector<Score>& least_scores,
                                              Monitor& monitor);

  private:
    struct Pair {
        Score promise;
        Band band;
        size_t target, first_hsp, end_hsp;
        std::optional<Score> score = {};
        bool is_taken = false;
    };
    using Queue = std::vector<Pair>;  // by their promise

    std::vector<Pair*> best_of(Queue& queue, size_t count, Score least);

    const SeededSearch& search_;
    const Sequences& targets_;
    size_t patience_;
    BandScorer scorer_;
    std::vector<UngappedHsp> hsps_;
    std::vector<Queue> queues_;
};

}  // namespace aligncli::similarity
