// Finds anchors among the k-mers that occur once in each sequence.
#include "pairwise/anchors.hpp"

#include "pairwise/kmer_hashes.hpp"

namespace aligncli {
namespace {

constexpr size_t most_kmers = 300'000;

// A sampled k-mer of either sequence.
struct Kmer {
    uint64_t hash;
    size_t place;  // the target's places follow the query's

    bool operator<(const Kmer& other) const { return hash < other.hash; }
};

// K-mers are sampled by their hash, so both sequences keep the same ones.
void add_kmers(Letters letters, size_t size, size_t offset, uint64_t threshold,
               std::vector<Kmer>& kmers) {
    uint64_t previous = 0;
    each_kmer(letters, size, [&](size_t start, uint64_t hash) {
        if (hash < threshold && hash != previous) {
            kmers.push_back({hash, offset + start + (size - 1) / 2});
        }
        previous = hash;
    });
}

std::vector<Cell> unique_matches(Letters query, Letters target, size_t least_sampling,
                                 Monitor& monitor) {
    const size_t size = kmer_size(query, target);
    const size_t sampling = std::max((query.size() + target.size()) / most_kmers, least_sampling);
    std::vector<Kmer> kmers;
    add_kmers(query, size, 0, UINT64_MAX / sampling, kmers);
    monitor.advance(0);
    add_kmers(target, size, query.size(), UINT64_MAX / sampling, kmers);
    monitor.advance(0);
    std::sort(kmers.begin(), kmers.end());
    std::vector<Cell> matches;
    for (auto first = kmers.begin(), end = first; first != kmers.end(); first = end) {
        while (end != kmers.end() && end->hash == first->hash) ++end;
        if (end - first != 2) continue;
        const auto [row, other] = std::minmax(first[0].place, first[1].place);
        if (row < query.size() && other >= query.size()) {
            matches.push_back({row, other - query.size()});
        }
    }
    std::sort(matches.begin(), matches.end(),
              [](Cell one, Cell other) { return one.row < other.row; });
    return matches;
}

// The most matches whose columns rise as their rows do, last first.
std::vector<Cell> longest_chain(const std::vector<Cell>& matches) {
    std::vector<size_t> lowest_ends, ranks;
    for (Cell match : matches) {
        const auto place = std::lower_bound(lowest_ends.begin(), lowest_ends.end(), match.column);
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
