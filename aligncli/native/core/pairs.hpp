// A batch of pairs: each row sets one query against a range of targets.
#pragma once

#include <vector>

#include "core/sequences.hpp"

namespace aligncli {

// Says which queries meet which targets. The sequences must outlive it.
class Pairs {
  public:
    // One query and its targets.
    struct Row {
        size_t query, first_target, end_target;
        size_t first_result;  // results are listed row by row

        bool holds(size_t target) const { return first_target <= target && target < end_target; }
        size_t result(size_t target) const { return first_result + target - first_target; }
    };

    // For each row, its query, its first target and the target after its last.
    using Ranges = std::vector<std::tuple<size_t, size_t, size_t>>;

    Pairs(const Sequences& queries, const Sequences& targets, const Ranges& ranges = {})
        : queries_(queries), targets_(targets), first_target_(targets.size()) {
        for (const auto& [query, first, end] : ranges) add_row(query, first, end);
    }

    void add_row(size_t query, size_t first_target, size_t end_target) {
        if (query >= queries_.size() || first_target > end_target || end_target > targets_.size()) {
            throw std::out_of_range("a pair names a sequence that is not there");
        }
        rows_.push_back({query, first_target, end_target, size_});
        size_ += end_target - first_target;
        first_target_ = std::min(first_target_, first_target);
        end_target_ = std::max(end_target_, end_target);
    }

    const Sequences& queries() const { return queries_; }
    const Sequences& targets() const { return targets_; }
    const std::vector<Row>& rows() const { return rows_; }
    size_t size() const { return size_; }

    // The smallest range that holds the targets of every row, in some order of their lengths.
    template <class Order>
    std::vector<size_t> targets_by_length(Order order) const {
        std::vector<size_t> sorted = counting(first_target_, end_target_);
        stable_sort_by(sorted, [&](size_t target) { return targets_[target].size(); }, order);
        return sorted;
    }
    size_t target_count() const { return end_target_ - first_target_; }

    // The results of `function(query, target)`, in order.
    template <class Function>
    auto map(Function function) const {
        std::vector<decltype(function(Letters{}, Letters{}))> results;
        results.reserve(size_);
        for (const Row& row : rows_) {
            for (size_t target = row.first_target; target < row.end_target; ++target) {
                results.push_back(function(queries_[row.query], targets_[target]));
            }
        }
        return results;
    }

  private:
    const Sequences& queries_;
    const Sequences& targets_;
    std::vector<Row> rows_;
    size_t size_ = 0;
    size_t first_target_, end_target_ = 0;
};

}  // namespace aligncli
