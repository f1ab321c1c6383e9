// Gap costs of any shape: one part by the gap's length, and one for each letter in it.
#pragma once

#include "core/scoring.hpp"

namespace aligncli::general {

// What the caller promises of the costs by length. It decides the recurrence.
enum class Shape { affine, concave, arbitrary };

// The cost of a gap, by its length and by its letters.
class GapCosts {
  public:
    // `by_length` starts at length 1. Past its end, its last step repeats.
    GapCosts(Shape shape, std::vector<Score> by_length, std::vector<Score> query_letters,
             std::vector<Score> target_letters)
        : shape_(shape),
          by_length_(std::move(by_length)),
          query_letters_(std::move(query_letters)),
          target_letters_(std::move(target_letters)) {
        if (by_length_.empty() || (shape == Shape::affine && by_length_.size() > 2)) {
            throw std::invalid_argument("the costs by length do not have that shape");
        }
        const Score largest_letter = std::max(largest(query_letters_), largest(target_letters_));
        largest_listed_ = largest(by_length_);
        step_ = by_length_.back() - (listed() > 1 ? by_length_[listed() - 2] : 0);
        if (step_ < 0) throw std::invalid_argument("the last step cannot fall");
        largest_step_ = step_ + largest_letter;
    }

    Shape shape() const { return shape_; }
    size_t listed() const { return by_length_.size(); }
    const Score* by_length() const { return by_length_.data(); }
    Score last_step() const { return step_; }
    bool is_linear() const { return shape_ == Shape::affine && by_length_[0] == step_; }

    Score of_length(size_t length) const {
        if (length <= listed()) return by_length_[length - 1];
        return by_length_.back() + Score(length - listed()) * step_;
    }

    // What the letters before each place would cost in a gap.
    std::vector<Score> query_sums(Letters query) const { return sums(query, query_letters_); }
    std::vector<Score> target_sums(Letters target) const { return sums(target, target_letters_); }

    void require_no_overflow(size_t columns) const {
        if (largest_listed_ + largest_step_ > score_limit / Score(columns + 1)) {
            throw std::overflow_error("the gap costs are too large for sequences of this length");
        }
    }

  private:
    static Score largest(const std::vector<Score>& costs) {
        Score most = 0;
        for (Score cost : costs) {
            if (cost < 0) throw std::invalid_argument("gap costs cannot be negative");
            most = std::max(most, cost);
        }
        if (most > score_limit) throw std::overflow_error("a gap cost is too large");
        return most;
    }

    static std::vector<Score> sums(Letters letters, const std::vector<Score>& costs) {
        std::vector<Score> totals{0};
        totals.reserve(letters.size() + 1);
        for (Letter letter : letters) totals.push_back(totals.back() + costs.at(letter));
        return totals;
    }

    Shape shape_;
    std::vector<Score> by_length_, query_letters_, target_letters_;
    Score step_, largest_listed_, largest_step_;
};

}  // namespace aligncli::general
