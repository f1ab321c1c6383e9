// The scores of a query that is read as a circle, so that a lane can follow one diagonal after
// another along any length of target.
#pragma once

#include <algorithm>
#include <vector>

#include "core/arithmetic.hpp"
#include "core/scoring.hpp"
#include "simd/vector.hpp"

namespace aligncli::simd {

// For each target letter, its scores around the circle. The places beyond the query end any sum.
class CircularProfile {
  public:
    // The length of the circle, which is the cost of a target letter.
    static size_t period_of(size_t length, size_t multiple) {
        return divide_up(length + 1, multiple) * multiple;
    }

    // Scores can be read for `overrun` places past the end of the circle.
    template <class PairScore>
    CircularProfile(size_t length, size_t multiple, size_t overrun, size_t letters,
                    PairScore pair_score)
        : period_(period_of(length, multiple)),
          row_size_(period_ + overrun),
          scores_(lookup_size * row_size_, INT8_MIN) {
        for (size_t place = 0; place < row_size_; ++place) {
            if (place % period_ >= length) continue;
            for (Letter letter = 0; letter < letters; ++letter) {
                const Score score = pair_score(place % period_, letter);
                scores_[letter * row_size_ + place] =
                    int8_t(std::clamp<Score>(score, INT8_MIN, INT8_MAX));
            }
        }
    }

    // Sums count up from the lowest byte, so saturation restarts them where they fall below 0.
    static Bytes zero() { return broadcast<int8_t>(INT8_MIN); }

    size_t period() const { return period_; }

    const int8_t* scores(Letter letter, size_t place) const {
        return scores_.data() + letter * row_size_ + place;
    }

  private:
    size_t period_, row_size_;
    std::vector<int8_t> scores_;
};

}  // namespace aligncli::simd
