// Finds anchors among the k-mers that occur once in each sequence.
#include "pairwise/anchors.hpp"

#include <utility>

#include "pairwise/kmer_hashes.hpp"

namespace aligncli {
namespace {

constexpr size_t most_kmers = 300'000;

// The sampled k-mers of the query, in the order of their rows, with their places in the target.
class SharedKmers {
  public:
    explicit SharedKmers(size_t expected) : slots_(4 * expected + 1, 0) {}

    void add_row(uint64_t hash, size_t row) {
        uint32_t& slot = slot_for(hash);
        if (slot) {
            kmers_[slot - 1].is_repeated = true;
        } else if (2 * kmers_.size() + 2 < slots_.size()) {
            kmers_.push_back({hash, {row, no_column}, false});
            slot = uint32_t(kmers_.size());
        }
    }

    void add_column(uint64_t hash, size_t column) {
        if (const uint32_t slot = slot_for(hash)) {
            Kmer& kmer = kmers_[slot - 1];
            kmer.is_repeated |= std::exchange(kmer.cell.column, column) != no_column;
        }
    }

    std::vector<Cell> unique_matches() const {
        std::vector<Cell> matches;
        for (const Kmer& kmer : kmers_) {
            if (!kmer.is_repeated && kmer.cell.column != no_column) matches.push_back(kmer.cell);
        }
        return matches;
    }

  private:
    static constexpr size_t no_column = SIZE_MAX;

    struct Kmer {
        uint64_t hash;
        Cell cell;
        bool is_repeated;
    };

    uint32_t& slot_for(uint64_t hash) {
        size_t index = (hash * hash_multiplier >> 32) * slots_.size() >> 32;
        while (slots_[index] && kmers_[slots_[index] - 1].hash != hash) {
            if (++index == slots_.size()) index = 0;
        }
        return slots_[index];
    }

    std::vector<uint32_t> slots_;  // one more than the number of a k-mer, or zero
    std::vector<Kmer> kmers_;
};

// Calls `visit(hash, middle)` for one k-mer in `sampling`. They are chosen by their hash, so both
// sequences keep the same ones.
template <class Visit>
void each_sampled_kmer(Letters letters, size_t size, size_t sampling, Visit visit) {
    const uint64_t threshold = UINT64_MAX / sampling;
    uint64_t previous = 0;
    each_kmer(letters, size, [&](size_t start, uint64_t hash) {
        if (hash < threshold && hash != previous) visit(hash, start + (size - 1) / 2);
        previous = hash;
    });
}

std::vector<Cell> unique_matches(Letters query, Letters target, size_t least_sampling,
                                 Monitor& monitor) {
    const size_t size = kmer_size(query, target);
    const size_t sampling = std::max((query.size() + target.size()) / most_kmers, least_sampling);
    SharedKmers shared(query.size() / sampling + 64);
    each_sampled_kmer(query, size, sampling,
                      [&](uint64_t hash, size_t row) { shared.add_row(hash, row); });
    monitor.advance(0);
    each_sampled_kmer(target, size, sampling,
                      [&](uint64_t hash, size_t column) { shared.add_column(hash, column); });
    monitor.advance(0);
    return shared.unique_matches();
}

// The most matches whose columns rise as their rows do, last first.
std::vector<Cell> longest_chain(const std::vector<Cell>& matches) {
    std::vector<size_t> lowest_ends, ranks;
    for (Cell match : matches) {
        // In a similar pair, nearly every match extends the longest chain.
        const bool extends = !lowest_ends.empty() && lowest_ends.back() < match.column;
        const auto place =
            extends ? lowest_ends.end()
                    : std::lower_bound(lowest_ends.begin(), lowest_ends.end(), match.column);
        ranks.push_back(place - lowest_ends.begin());
        lowest_ends.resize(std::max(lowest_ends.size(), ranks.back() + 1));
        lowest_ends[ranks.back()] = match.column;
    }
    std::vector<Cell> chain;
    for (size_t index = matches.size(); index-- > 0;) {
        if (ranks[index] + chain.size() + 1 == lowest_ends.size()) chain.push_back(matches[index]);
    }
    return chain;
}

}  // namespace

std::vector<Cell> anchors(Letters query, Letters target, size_t spacing, Monitor& monitor,
                          size_t least_sampling) {
    const std::vector<Cell> chain =
        longest_chain(unique_matches(query, target, least_sampling, monitor));
    std::vector<Cell> spaced, supported;
    for (auto cell = chain.rbegin(); cell != chain.rend(); ++cell) {
        if (spaced.empty() || cell->row >= spaced.back().row + spacing) spaced.push_back(*cell);
    }
    // A chance k-mer is not near the diagonal of a neighbour.
    const auto leads_to_next = [&](size_t index) {
        if (index + 1 >= spaced.size()) return false;
        const size_t rows = spaced[index + 1].row - spaced[index].row;
        const size_t columns = spaced[index + 1].column - spaced[index].column;
        return std::max(rows, columns) - std::min(rows, columns) <= spacing / 4;
    };
    for (size_t index = 0; index < spaced.size(); ++index) {
        if (leads_to_next(index) || (index > 0 && leads_to_next(index - 1))) {
            supported.push_back(spaced[index]);
        }
    }
    return supported;
}

}  // namespace aligncli
