// Seed and extend, from k-mers to alignments that share no pair of letters.
#pragma once

#include <variant>

#include "kmers/kmers.hpp"
#include "similarity/extension.hpp"
#include "similarity/seeding.hpp"

namespace aligncli::similarity {

// A gapped alignment of one query with one target.
struct GappedHit {
    size_t query, target;
    Alignment alignment;
};

// Ungapped HSPs, grouped by target.
struct Hsps {
    using OfTarget = std::pair<size_t, std::vector<UngappedHsp>>;

    std::vector<OfTarget> by_target;
    size_t work = 0;  // see `Seeding::work`
};

// Calls `visit(target, hsps)` with the HSPs of each pair, best first.
void each_pair(const std::vector<const Hsps*>& found, const Sequences& queries,
               const Sequences& targets,
               const std::function<void(size_t, Range<UngappedHsp>)>& visit);

// Whether to leave a pair's other HSPs unextended. It gets the query, the scores of the pair's
// gapped extensions so far, and how many of those are kept.
using PairIsDone = std::function<bool(size_t, const std::vector<Score>&, size_t)>;

// The kind of seed. `monostate` stands for exact words of DNA.
using SeedKind = std::variant<std::monostate, Neighbourhood, SpacedSeeds>;

// The two stages of BLAST for a group of queries: ungapped HSPs, then gapped extension. They are
// separate calls so that threads can share the seeding of a long target.
class SeededSearch {
  public:
    SeededSearch(const Sequences& queries, const Sequences& masked_queries, Scoring scoring,
                 size_t kmer_size, SeedKind seeds, Score ungapped_x_drop, XDropRange x_drops,
                 std::vector<Score> triggers);

    // The HSPs within the targets or some parts of them, at their places in the whole targets.
    // More than `most` end it with std::bad_alloc.
    Hsps find_hsps(const Sequences& targets, const std::optional<std::vector<Part>>& parts,
                   size_t most, Monitor& monitor) const;

    // The gapped alignments that grow from HSPs. Those below their query's entry in
    // `least_scores` are not returned, which has no effect on the others.
    std::vector<GappedHit> extend(const Sequences& targets, const std::vector<const Hsps*>& found,
                                  const std::vector<Score>& least_scores, Monitor& monitor,
                                  const PairIsDone& is_done = {}) const;

    const Sequences& queries() const { return queries_; }
    const Scoring& scoring() const { return scoring_; }
    Score ungapped_x_drop() const { return ungapped_x_drop_; }
    Score trigger(size_t query) const { return triggers_[query]; }

  private:
    bool is_dna() const { return std::holds_alternative<std::monostate>(seeds_); }

    const Sequences &queries_, &masked_queries_;
    Scoring scoring_;
    size_t kmer_size_;
    SeedKind seeds_;
    Score ungapped_x_drop_;
    XDropRange x_drops_;
    std::vector<Score> triggers_;
    std::vector<std::vector<size_t>> repeated_kmers_;
};

}  // namespace aligncli::similarity
