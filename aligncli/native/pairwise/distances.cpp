// Computes the distances of a batch, with targets of similar length side by side in lanes.
#include "pairwise/distances.hpp"

#include <bitset>
#include <numeric>

#include "pairwise/bit_vectors.hpp"

namespace aligncli {
namespace {

constexpr size_t no_limit = SIZE_MAX / 8;

// Groups the targets of a batch into lanes, and runs each query past each group.
template <template <class> class Recurrence>
class BatchDistances {
  public:
    BatchDistances(const Pairs& pairs, size_t limit, FreePairs free_pairs, Monitor& monitor)
        : pairs_(pairs),
          limit_(std::min(limit, no_limit)),
          free_pairs_(std::move(free_pairs)),
          monitor_(monitor) {}

    std::vector<size_t> compute() {
        if (pairs_.size() == 0) return {};
        const size_t target_count = pairs_.end_target() - pairs_.first_target();
        // Lanes pay only where most queries meet most targets.
        if (4 * pairs_.size() < pairs_.rows().size() * target_count) {
            return pairs_.map([&](Letters query, Letters target) {
                single_.assign(&target, 1, free_pairs_);
                monitor_.advance(query.size() * target.size());
                return single_.distances(query, limit_, monitor_)[0];
            });
        }
        const Sequences& targets = pairs_.targets();
        std::vector<size_t> order(target_count);
        std::iota(order.begin(), order.end(), pairs_.first_target());
        std::stable_sort(order.begin(), order.end(), [&](size_t one, size_t other) {
            return targets[one].size() < targets[other].size();
        });
        results_.resize(pairs_.size());
        for (size_t first = 0, count; first < order.size(); first += count) {
            const size_t longest = 2 * targets[order[first]].size() + 64;
            count = 1;
            while (count < group_.capacity && first + count < order.size() &&
                   targets[order[first + count]].size() <= longest) {
                ++count;
            }
            count == 1 ? compare(single_, &order[first], 1) : compare(group_, &order[first], count);
        }
        return std::move(results_);
    }

  private:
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
    PatternGroup<Recurrence, uint64_t> single_;
    PatternGroup<Recurrence, simd::Vector<uint64_t>> group_;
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
    return BatchDistances<MyersWord>(pairs, limit, possible_in(pairs, free_pairs), monitor)
        .compute();
}

std::vector<size_t> indel_distances(const Pairs& pairs, Monitor& monitor) {
    return BatchDistances<LcsWord>(pairs, no_limit, {}, monitor).compute();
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

Path ungapped_path(Letters query, Letters target) {
    require_equal_length(query, target);
    Trail trail({query.size(), target.size()});
    for (size_t index = query.size(); index-- > 0;) {
        trail.step_back(pair_step(query[index], target[index]));
    }
    return trail.path();
}

}  // namespace aligncli
