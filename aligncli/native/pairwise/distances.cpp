// Computes the distances of a batch, with targets of similar length side by side in lanes.
#include "pairwise/distances.hpp"

#include <bitset>

#include "core/cigar.hpp"
#include "pairwise/bit_slices.hpp"
#include "pairwise/bit_vectors.hpp"

namespace aligncli {
namespace {

constexpr size_t no_limit = SIZE_MAX / 8;

// Groups the targets of a batch into lanes, and runs each query past each group.
template <template <class> class Word, class SlicedCell>
class BatchDistances {
  public:
    BatchDistances(const Pairs& pairs, size_t limit, FreePairs free_pairs, Monitor& monitor)
        : pairs_(pairs),
          limit_(std::min(limit, no_limit)),
          free_pairs_(std::move(free_pairs)),
          monitor_(monitor) {}

    std::vector<size_t> compute() {
        if (pairs_.size() == 0) return {};
        // Lanes are faster only if at least a quarter of all query-target pairs are wanted.
        if (4 * pairs_.size() < pairs_.rows().size() * pairs_.target_count()) {
            return pairs_.map([&](Letters query, Letters target) {
                monitor_.advance(query.size() * target.size());
                return single_distance(query, target);
            });
        }
        const Sequences& targets = pairs_.targets();
        const std::vector<size_t> order = pairs_.targets_by_length(std::less());
        results_.resize(pairs_.size());
        for (size_t first = 0, count; first < order.size(); first += count) {
            const size_t* const members = &order[first];
            const size_t shortest = targets[*members].size();
            const auto count_up_to = [&](size_t longest, size_t capacity) {
                const size_t* const end = members + std::min(capacity, order.size() - first);
                const auto fits = [&](size_t target) { return targets[target].size() <= longest; };
                return size_t(std::partition_point(members, end, fits) - members);
            };
            count =
                count_up_to(std::min(shortest + shortest / 4 + 32, most_slices / alphabet_size()),
                            Sliced::capacity);
            if (count >= Sliced::capacity / 2 && pairs_.rows().size() >= fewest_sliced_queries) {
                compare_sliced(members, count);
                continue;
            }
            count = count_up_to(2 * shortest + 64, group_.capacity);
            count == 1 ? compare(single_, members, 1) : compare(group_, members, count);
        }
        return std::move(results_);
    }

  private:
    using Sliced = SlicedPatterns<SlicedCell>;

    // Bit-slicing is faster if half its lanes are used, its match table has at most `most_slices`
    // entries, and enough queries share that table.
    static constexpr size_t most_slices = 1 << 16, fewest_sliced_queries = 4;
    // Up to this many unfinished pairs are quicker one by one than in another bit-sliced pass.
    static constexpr size_t most_stragglers = 16;

    size_t alphabet_size() const {
        return std::max(pairs_.queries().alphabet_size(), pairs_.targets().alphabet_size());
    }

    // The largest distance in these lanes, but for a few outliers that should not widen the band.
    static size_t nearly_largest(const typename Sliced::Distances& distances,
                                 std::vector<size_t> lanes) {
        const auto chosen = lanes.begin() + std::min(most_stragglers / 4, lanes.size() - 1);
        const auto distance = [&](size_t lane) { return distances[lane]; };
        std::nth_element(lanes.begin(), chosen, lanes.end(), by_key(distance, std::greater()));
        return distances[*chosen];
    }

    void compare_sliced(const size_t* members, size_t count) {
        std::vector<Letters> patterns;
        for (size_t lane = 0; lane < count; ++lane) {
            patterns.push_back(pairs_.targets()[members[lane]]);
        }
        sliced_.assign(patterns, alphabet_size(), free_pairs_);
        std::vector<size_t> lanes;
        size_t expected = 0;
        for (const Pairs::Row& row : pairs_.rows()) {
            lanes.clear();
            for (size_t lane = 0; lane < count; ++lane) {
                if (row.holds(members[lane])) lanes.push_back(lane);
            }
            if (lanes.empty()) continue;
            const Letters query = pairs_.queries()[row.query];
            const auto distances = sliced_distances(query, patterns, lanes, expected);
            size_t cells = 0;
            for (size_t lane : lanes) {
                results_[row.result(members[lane])] = distances[lane];
                cells += query.size() * patterns[lane].size();
            }
            const size_t needed = nearly_largest(distances, lanes);
            expected = expected ? std::min((3 * expected + needed) / 4, 2 * needed) : needed;
            monitor_.advance(cells);
        }
    }

    // The band grows until it provably holds an optimal path in nearly all of the given lanes.
    typename Sliced::Distances sliced_distances(Letters query, const std::vector<Letters>& patterns,
                                                std::vector<size_t> lanes, size_t expected) {
        typename Sliced::Distances distances{};
        const auto length = [&](size_t lane) { return patterns[lane].size(); };
        for (size_t bound = expected; lanes.size() > most_stragglers;) {
            const size_t shortest = length(lanes.front()), longest = length(lanes.back());
            const size_t least = EditBand::least_bound(query.size(), shortest, longest);
            bound = std::min(std::max(bound, least + 32), limit_);
            const EditBand band(bound, query.size(), shortest, longest);
            const auto found = sliced_.within(band, query);
            for (size_t lane : lanes) distances[lane] = found[lane];
            const auto is_proven = [&](size_t lane) {
                return found[lane] <= band.cost_of_leaving(length(lane));
            };
            erase_if(lanes, is_proven);
            if (bound == limit_ || lanes.empty()) return distances;
            bound = std::min(nearly_largest(found, lanes), 8 * bound);
            monitor_.advance(0);
        }
        for (size_t lane : lanes) distances[lane] = single_distance(query, patterns[lane]);
        return distances;
    }

    size_t single_distance(Letters query, Letters target) {
        single_.assign(&target, 1, free_pairs_);
        return single_.distances(query, limit_, monitor_)[0];
    }

    template <class Group>
    void compare(Group& group, const size_t* members, size_t count) {
        Letters patterns[Group::capacity];
        for (size_t lane = 0; lane < count; ++lane)
            patterns[lane] = pairs_.targets()[members[lane]];
        group.assign(patterns, count, free_pairs_);
        for (const Pairs::Row& row : pairs_.rows()) {
            const auto wanted = [&](size_t target) { return row.holds(target); };
            if (std::none_of(members, members + count, wanted)) continue;
            const Letters query = pairs_.queries()[row.query];
            const auto distances = group.distances(query, limit_, monitor_);
            size_t cells = 0;
            for (size_t lane = 0; lane < count; ++lane) {
                if (!wanted(members[lane])) continue;
                results_[row.result(members[lane])] = distances[lane];
                cells += query.size() * patterns[lane].size();
            }
            monitor_.advance(cells);
        }
    }

    const Pairs& pairs_;
    size_t limit_;
    FreePairs free_pairs_;
    Monitor& monitor_;
    PatternGroup<Word, uint64_t> single_;
    PatternGroup<Word, simd::Vector<uint64_t>> group_;
    Sliced sliced_;
    std::vector<size_t> results_;
};

FreePairs possible_in(const Pairs& pairs, const FreePairs& free_pairs) {
    FreePairs possible;
    for (const auto& [query, target] : free_pairs) {
        if (query < pairs.queries().alphabet_size() && target < pairs.targets().alphabet_size()) {
            possible.emplace_back(query, target);
        }
    }
    return possible;
}

void require_equal_length(Letters query, Letters target) {
    if (query.size() != target.size()) throw std::invalid_argument("the lengths differ");
}

}  // namespace

std::vector<size_t> edit_distances(const Pairs& pairs, size_t limit, const FreePairs& free_pairs,
                                   Monitor& monitor) {
    return BatchDistances<MyersWord, EditCell>(pairs, limit, possible_in(pairs, free_pairs),
                                               monitor)
        .compute();
}

std::vector<size_t> indel_distances(const Pairs& pairs, Monitor& monitor) {
    return BatchDistances<LcsWord, LcsCell>(pairs, no_limit, {}, monitor).compute();
}

std::vector<size_t> hamming_distances(const Pairs& pairs, const FreePairs& free_pairs) {
    const FreePairs possible = possible_in(pairs, free_pairs);
    std::vector<std::bitset<256>> is_free(256);
    for (const auto& [query, target] : possible) is_free[query][target] = query != target;
    return pairs.map([&](Letters query, Letters target) {
        require_equal_length(query, target);
        size_t distance = 0;
        for (size_t at = 0; at < query.size(); ++at) distance += query[at] != target[at];
        if (possible.empty()) return distance;
        for (size_t at = 0; at < query.size(); ++at) distance -= is_free[query[at]][target[at]];
        return distance;
    });
}

std::vector<Path> ungapped_paths(const Pairs& pairs) {
    return pairs.map([](Letters query, Letters target) {
        require_equal_length(query, target);
        return Route{{}, {{Step::match, query.size()}}}.path(query, target);
    });
}

}  // namespace aligncli
