// What a sequence must lose to letters, such as N, that cannot earn the best score of a pair.
//
// A bound that credits every letter with the best score would let the band of a long pair widen
// with each unknown base.
#pragma once

#include <vector>

#include "core/arithmetic.hpp"
#include "core/scoring.hpp"

namespace aligncli {

// Sums of the losses along one sequence.
class Shortfall {
  public:
    Shortfall() = default;

    // `by_letter` says how far each letter's best partner leaves it below the best pair.
    Shortfall(Letters letters, const std::vector<Score>& by_letter) {
        Score sum = 0;
        for (size_t start = 0; start <= letters.size(); start += spacing) {
            sums_.push_back(sum);
            for (Letter letter : letters.part(start, spacing)) {
                sum += by_letter[letter];
                largest_ = std::max(largest_, by_letter[letter]);
            }
        }
    }

    // The least that the letters from `start` to `end` lose, if `unpaired` of them are in no pair.
    Score between(size_t start, size_t end, Score unpaired) const {
        const size_t first = divide_up(start, spacing), last = end / spacing;
        if (largest_ == 0 || first >= last) return 0;
        return std::max<Score>(sums_[last] - sums_[first] - unpaired * largest_, 0);
    }

  private:
    static constexpr size_t spacing = 64;  // between stored sums; the letters left over are free

    std::vector<Score> sums_;
    Score largest_ = 0;
};

}  // namespace aligncli
