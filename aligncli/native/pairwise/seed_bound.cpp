// Finds the matches of the seeds, and chains them from the last row to the first.
#include "pairwise/seed_bound.hpp"

#include "core/arithmetic.hpp"
#include "kmers/kmers.hpp"

namespace aligncli {
namespace {

// Seeds are `spacer` rows apart, so a gap must span at least `bridge` rows to break two of them.
constexpr size_t spacer = 4;
constexpr Score bridge = spacer + 2;

// A seed with more matches lies in a repeat, and is left out.
constexpr size_t most_matches = 16;

// The least score that a broken seed loses: to a mismatch, to opening a gap, or to `bridge` rows in
// a free end gap.
Score seed_penalty(Tilt tilt) {
    const Scoring& scoring = tilt.scoring();
    const Score best = scoring.best_pair();
    Score penalty = std::min(tilt.gap(), bridge * best);
    for (size_t query = 0; query < scoring.alphabet_size(); ++query) {
        for (size_t target = 0; target < scoring.alphabet_size(); ++target) {
            if (query == target) continue;
            penalty = std::min(penalty, best - scoring.pair(Letter(query), Letter(target)));
        }
    }
    return penalty;
}

// Where each seed occurs. A clash of hashes adds a false match, which only loosens the bound.
std::vector<std::vector<size_t>> seed_matches(Letters rows, Letters columns, size_t size) {
    std::vector<HashedKmer> seeds;
    for (size_t row = 0; row + size <= rows.size(); row += size + spacer) {
        each_hashed_kmer(rows.part(row, size), size, [&](uint64_t hash, size_t) {
            seeds.push_back({hash, Place(seeds.size()), Place(row)});
        });
    }
    const KmerIndex index(seeds);
    std::vector<std::vector<size_t>> matches(seeds.size());
    each_hashed_kmer(columns, size, [&](uint64_t hash, size_t start) {
        for (HashedKmer seed : index.find(hash)) {
            // All seeds with this hash have the same matches, so all are over the limit.
            if (matches[seed.sequence].size() > most_matches) return;
            matches[seed.sequence].push_back(start);
        }
    });
    return matches;
}

template <class SeedChains>
auto first_from(SeedChains& chains, Score diagonal) {
    return std::partition_point(chains.begin(), chains.end(),
                                [&](const auto& chain) { return chain.diagonal < diagonal; });
}

}  // namespace

bool SeedBound::suits(Tilt tilt) {
    return !tilt.scoring().has_profiles() && seed_penalty(tilt) > 0;
}

SeedBound::SeedBound(Letters query, Letters target, Tilt tilt, Mode mode, size_t spacing,
                     Monitor& monitor)
    : is_transposed_(query.size() > target.size()),
      gain_(tilt.largest_gain()),
      penalty_(seed_penalty(tilt)),
      drop_(gain_ - (penalty_ + bridge - 1) / bridge),
      spare_row_(query_ends_are_free(mode) ? tilt.step() : 0),
      spare_column_(target_ends_are_free(mode) ? tilt.step() : 0),
      // Slack: two gaps reach any later cell, and a path may start and end inside a seed.
      allowance_(2 * tilt.gap() + 2 * penalty_) {
    if (is_transposed_) {
        std::swap(query, target);
        std::swap(spare_row_, spare_column_);
    }
    rows_ = Score(query.size());
    last_diagonal_ = Score(target.size()) - rows_;
    const size_t size = std::max<size_t>(telling_kmer_size(query, target), 2),
                 period = size + spacer;
    const size_t seeds_per_stride = divide_up(spacing, period);
    stride_ = seeds_per_stride * period;
    remaining_.resize(divide_up(query.size(), stride_) + 1);

    const auto matches = seed_matches(query, target, size);
    Remaining ahead;
    SeedChains longer;
    for (size_t seed = matches.size(); seed-- > 0;) {
        if (const auto& starts = matches[seed]; starts.size() <= most_matches) {
            ahead.penalties += penalty_;
            longer.clear();
            for (size_t start : starts) {
                const Score diagonal = Score(start) - Score(seed * period);
                longer.push_back({diagonal, best_saving(ahead.chains, diagonal) + penalty_});
            }
            for (SeedChain chain : longer) add(ahead.chains, chain);
        }
        if (seed % seeds_per_stride == 0) {
            remaining_[seed / seeds_per_stride] = ahead;
            monitor.advance(0);
        }
    }
}

Score SeedBound::most_to_come(Cell from) const {
    if (is_transposed_) std::swap(from.row, from.column);
    const Remaining& ahead = remaining_[divide_up(from.row, stride_)];
    const Score saving = best_saving(ahead.chains, Score(from.column) - Score(from.row));
    return (rows_ - Score(from.row)) * gain_ - ahead.penalties + saving + allowance_;
}

// The best saving from a cell on `diagonal`. The path can go to the last cell with no seed match,
// join a chain on a higher diagonal at no cost, or join one on a lower diagonal at `drop_` for each
// diagonal. Dominated chains are not stored, so only the two nearest need testing.
Score SeedBound::best_saving(const SeedChains& chains, Score diagonal) const {
    const Score rise = last_diagonal_ - diagonal;
    Score best = rise * (rise > 0 ? spare_column_ : drop_ - spare_row_);
    const auto higher = first_from(chains, diagonal);
    if (higher != chains.end()) best = std::max(best, higher->saving);
    if (higher != chains.begin()) {
        const SeedChain lower = *std::prev(higher);
        best = std::max(best, lower.saving - drop_ * (diagonal - lower.diagonal));
    }
    return best;
}

void SeedBound::add(SeedChains& chains, SeedChain chain) const {
    if (best_saving(chains, chain.diagonal) >= chain.saving) return;
    auto first = first_from(chains, chain.diagonal), end = first;
    while (first != chains.begin() && std::prev(first)->saving <= chain.saving) --first;
    while (end != chains.end() &&
           end->saving <= chain.saving - drop_ * (end->diagonal - chain.diagonal)) {
        ++end;
    }
    chains.insert(chains.erase(first, end), chain);
}

}  // namespace aligncli
