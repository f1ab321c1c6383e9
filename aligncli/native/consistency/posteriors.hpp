// For every pair of sequences, the probability that one's letter is aligned to the other's.
#pragma once

#include "consistency/pair_model.hpp"
#include "consistency/sparse.hpp"
#include "core/monitor.hpp"
#include "core/sequences.hpp"

namespace aligncli::consistency {

// Throws unless `likely_matches` can take the sequence.
void require_fit(Letters sequence, const PairModel& model);

// The query's matches with each target that are likelier than `least`. No sequence may be empty or
// have a letter outside the model. Lanes are fullest when the targets are in order of length.
std::vector<SparseMatches> likely_matches(const PairModel& model, Letters query,
                                          const std::vector<Letters>& targets, float least,
                                          Monitor& monitor);

// A sequence of a finished alignment. A letter that it leaves out has a column beyond the last.
struct AlignedLetters {
    Letters letters;
    std::vector<uint32_t> columns;  // one for each letter
};

// For each target in turn and each of `width` columns, the probability that the target's letter
// there is aligned to the query's, as a share of `SparseMatches::certain`. It is 0 at a gap.
std::vector<uint8_t> column_posteriors(const PairModel& model, const AlignedLetters& query,
                                       const std::vector<AlignedLetters>& targets, size_t width,
                                       float least, Monitor& monitor);

// Computes and keeps the likely matches of every pair of sequences.
class Posteriors {
  public:
    // Lanes are fullest when the sequences are in order of length.
    explicit Posteriors(const Sequences& sequences);

    // Fills in the query's pairs with the sequences before it, keeping what is above `least`.
    // Queries may run on different threads.
    void compute(const PairModel& model, size_t query, float least, Monitor& monitor);

    // For each sequence before a computed query, the share of its letters that are expected to be
    // misaligned. Letters that are `unknown`, or may meet one that is, do not count.
    std::vector<double> misaligned_shares(size_t query, Letters unknown) const;

    const Sequences& sequences() const { return sequences_; }

    // Calls visit(position in one, position in other, share) for two different sequences.
    template <class Visit>
    void for_each(size_t one, size_t other, Visit visit) const {
        if (one > other) return pairs_[one][other].for_each(visit);
        pairs_[other][one].for_each(
            [&](size_t row, size_t column, int share) { visit(column, row, share); });
    }

  private:
    const Sequences& sequences_;
    std::vector<std::vector<SparseMatches>> pairs_;
};

}  // namespace aligncli::consistency
