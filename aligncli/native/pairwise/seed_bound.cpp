// Finds the matches of the seeds, and chains them from the last row to the first.
#include "pairwise/seed_bound.hpp"

#include <unordered_map>

#include "core/arithmetic.hpp"
#include "pairwise/kmer_hashes.hpp"

namespace aligncli {
namespace {

// The rows between two seeds. A gap that breaks both must then be long enough to pay for both.
constexpr size_t spacer = 4;
constexpr Score bridge = spacer + 2;

// A seed with more matches lies in a repeat, and is left out.
constexpr size_t most_matches = 16;

// The least that a mismatch or a gap loses. Rows that a free end leaves out must pay it too.
Score toll_of(Tilt tilt) {
    const Scoring& scoring = tilt.scoring();
    const Score best = scoring.best_pair();
    Score toll = std::min(tilt.gap(), bridge * best);
    for (size_t query = 0; query < scoring.alphabet_size(); ++query) {
        for (size_t target = 0; target < scoring.alphabet_size(); ++target) {
            if (query == target) continue;
            toll = std::min(toll, best - scoring.pair(Letter(query), Letter(target)));
        }
    }
    return toll;
}

// Where each seed occurs. A clash of hashes adds a false match, which only loosens the bound.
class SeedMatches {
  public:
    SeedMatches(Letters rows, Letters columns, size_t size, Monitor& monitor) {
        for (size_t row = 0; row + size <= rows.size(); row += size + spacer) {
            each_kmer(rows.part(row, size), size,
                      [&](size_t, uint64_t hash) { hashes_.push_back(hash); });
        }
        // Most k-mers are no seed, and a table of bits says so sooner than the map.
        int bits = 6;
        while ((size_t{1} << bits) < 32 * hashes_.size()) ++bits;
        std::vector<bool> may_be_seed(size_t{1} << bits);
        starts_.reserve(hashes_.size());
        for (uint64_t hash : hashes_) {
            may_be_seed[hash >> (64 - bits)] = true;
            starts_.try_emplace(hash);
        }
        monitor.advance(0);
        each_kmer(columns, size, [&](size_t start, uint64_t hash) {
            if (!may_be_seed[hash >> (64 - bits)]) return;
            const auto found = starts_.find(hash);
            if (found != starts_.end() && found->second.size() <= most_matches) {
                found->second.push_back(start);
            }
        });
        monitor.advance(0);
    }

    size_t seeds() const { return hashes_.size(); }
    const std::vector<size_t>& of(size_t seed) const { return starts_.at(hashes_[seed]); }

  private:
    std::vector<uint64_t> hashes_;
    std::unordered_map<uint64_t, std::vector<size_t>> starts_;
};

template <class Chains>
auto first_from(Chains& chains, Score diagonal) {
    return std::partition_point(chains.begin(), chains.end(),
                                [&](const auto& chain) { return chain.diagonal < diagonal; });
}

}  // namespace

bool SeedBound::suits(Tilt tilt) {
    return !tilt.scoring().has_profiles() && toll_of(tilt) > 0;
}

SeedBound::SeedBound(Letters query, Letters target, Tilt tilt, Mode mode, size_t spacing,
                     Monitor& monitor)
    : is_transposed_(query.size() > target.size()),
      gain_(tilt.largest_gain()),
      toll_(toll_of(tilt)),
      drop_(gain_ - (toll_ + bridge - 1) / bridge),
      spare_row_(query_ends_are_free(mode) ? tilt.step() : 0),
      spare_column_(target_ends_are_free(mode) ? tilt.step() : 0),
      // Two gaps lead to any later cell, and a path may begin and end inside a seed.
      allowance_(2 * tilt.gap() + 2 * toll_) {
    if (is_transposed_) {
        std::swap(query, target);
        std::swap(spare_row_, spare_column_);
    }
    rows_ = Score(query.size());
    last_diagonal_ = Score(target.size()) - rows_;
    const size_t size = std::max<size_t>(kmer_size(query, target), 2), period = size + spacer;
    const size_t seeds_per_stride = divide_up(spacing, period);
    stride_ = seeds_per_stride * period;
    outlooks_.resize(divide_up(query.size(), stride_) + 1);

    const SeedMatches matches(query, target, size, monitor);
    Outlook outlook;
    Chains longer;
    for (size_t seed = matches.seeds(); seed-- > 0;) {
        if (const auto& starts = matches.of(seed); starts.size() <= most_matches) {
            outlook.tolls += toll_;
            longer.clear();
            for (size_t start : starts) {
                const Score diagonal = Score(start) - Score(seed * period);
                longer.push_back({diagonal, best_saving(outlook.chains, diagonal) + toll_});
            }
            for (Chain chain : longer) add(outlook.chains, chain);
        }
        if (seed % seeds_per_stride == 0) {
            outlooks_[seed / seeds_per_stride] = outlook;
            monitor.advance(0);
        }
    }
}

Score SeedBound::most_to_come(Cell from) const {
    if (is_transposed_) std::swap(from.row, from.column);
    const Outlook& outlook = outlooks_[divide_up(from.row, stride_)];
    const Score saving = best_saving(outlook.chains, Score(from.column) - Score(from.row));
    return (rows_ - Score(from.row)) * gain_ - outlook.tolls + saving + allowance_;
}

// A path may go straight to the end, rise to a chain for free, or drop to one.
Score SeedBound::best_saving(const Chains& chains, Score diagonal) const {
    const Score rise = last_diagonal_ - diagonal;
    Score best = rise * (rise > 0 ? spare_column_ : drop_ - spare_row_);
    const auto higher = first_from(chains, diagonal);
    if (higher != chains.end()) best = std::max(best, higher->saving);
    if (higher != chains.begin()) {
        const Chain lower = *std::prev(higher);
        best = std::max(best, lower.saving - drop_ * (diagonal - lower.diagonal));
    }
    return best;
}

void SeedBound::add(Chains& chains, Chain chain) const {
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
