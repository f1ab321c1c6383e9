// One row of Gotoh's recurrence, a column in each lane, for X-drop extension and for splicing.
#pragma once

#include "core/path.hpp"
#include "simd/prefix.hpp"

namespace aligncli::simd {

// Traceback bits: where a cell's H came from, and whether a gap that leaves it was already open.
constexpr int8_t by_down = 1, by_right = 2, down_goes_on = 4, right_goes_on = 8;

// The step into a cell with these traceback bits, given the step that leaves it.
inline Step step_into(uint8_t bits, Step leaving) {
    if (leaving == Step::down && bits & down_goes_on) return leaving;
    if (leaving == Step::right && bits & right_goes_on) return leaving;
    return bits & by_right ? Step::right : bits & by_down ? Step::down : Step::match;
}

// Whether a tie between extending a gap and opening one goes to the long gap or the short one.
enum class GapTies { long_gap, short_gap };

// Fills a row from left to right. Scores must be offset so that 0 stands for minus infinity.
template <class Lane, GapTies Ties>
class GotohRow {
  public:
    using Lanes = Vector<Lane>;

    struct Cells {
        Lanes best, next_down, bits;  // H, the next row's F, and the traceback bits
    };

    explicit GotohRow(const Scoring& scoring)
        : open_(Lane(scoring.open())), extend_(Lane(scoring.extend())) {
        for (size_t lane = 0; lane < lane_count<Lane>; ++lane) ramp_[lane] = Lane(lane * extend_);
    }

    // The next vector of cells. `pair` is the diagonal's H plus the pair's score, and `down` is F.
    Cells next(Lanes pair, Lanes down) {
        const Lanes upper = max(max(pair, down), Lanes{});
        // With the ramp added, extending is free, so E is a running maximum.
        const Lanes raised = upper + ramp_;
        const auto highest = maxima_of(raised);
        const Lanes source = max(highest.below, carried_);
        const Lanes right = source - ramp_ - Lane(open_ - extend_), best = max(upper, right);
        const Lanes extended = down - extend_, opened = best - open_;
        carried_ = max(carried_, highest.overall) - Lane(lane_count<Lane> * extend_);
        peak_ = max(peak_, pair);
        return {best, max(extended, opened),
                ((down > pair) & by_down) | ((right > upper) & by_right) |
                    (goes_on(extended, opened) & down_goes_on) |
                    (goes_on(source, raised) & right_goes_on)};
    }

    // E in the first column that is not filled yet.
    int next_right() const { return carried_[0] - open_ + extend_; }
    // The best score so far that ends in a letter pair.
    Lane peak() const { return maxima_of(peak_).overall[0]; }

  private:
    static Lanes goes_on(Lanes extended, Lanes opened) {
        return Ties == GapTies::long_gap ? extended >= opened : extended > opened;
    }

    Lane open_, extend_;
    Lanes ramp_{}, peak_{};
    Lanes carried_{};  // the best cell to the left, less the cost of extending from there
};

}  // namespace aligncli::simd
