// Walks back through the choices of a band of lanes, by the tie rule of traceback.hpp.
#pragma once

#include "pairwise/lane_trace.hpp"

namespace aligncli {

// Finds perfect pairs eight at a time, which need no look at the choices.
class PerfectRuns {
  public:
    explicit PerfectRuns(const Scoring& scoring) {
        size_t perfect = 0;
        while (perfect < scoring.alphabet_size() &&
               scoring.is_perfect(Letter(perfect), Letter(perfect))) {
            ++perfect;
        }
        if (perfect == scoring.alphabet_size()) return;
        size_t low_bits = 0;
        while (2 * low_bits + 1 < perfect) low_bits = 2 * low_bits + 1;
        doubtful_bits_ = Letter(~low_bits) * (UINT64_MAX / UINT8_MAX);
    }

    // How many pairs before the cell are sure to be perfect. The first letter must be perfect.
    size_t before(Cell cell, Letters query, Letters target) const {
        const size_t most = std::min(cell.row, cell.column);
        size_t count = 0;
        for (; count + word_bytes <= most; count += word_bytes) {
            const uint64_t rows = word_before(query, cell.row - count);
            const uint64_t columns = word_before(target, cell.column - count);
            if (const uint64_t stops = (rows ^ columns) | (rows & doubtful_bits_)) {
                return count + size_t(__builtin_clzll(stops)) / 8;
            }
        }
        return count;
    }

  private:
    static constexpr size_t word_bytes = sizeof(uint64_t);

    // The last letter is the highest byte.
    static uint64_t word_before(Letters letters, size_t end) {
        uint64_t word;
        std::memcpy(&word, letters.begin() + end - word_bytes, word_bytes);
        return word;
    }

    uint64_t doubtful_bits_ =
        0;  // in each byte, those that only a letter past the perfect ones has
};

// The traceback of one lane. Lanes take turns, so that each one's next cell has time to load.
class LaneWalk {
  public:
    LaneWalk(size_t lane, Letters query, Letters target, Trail trail)
        : lane_(lane), query_(query), target_(target), trail_(std::move(trail)) {}

    size_t lane() const { return lane_; }
    Trail& trail() { return trail_; }

    // If a walk ends elsewhere, it has come to a cell that was not kept.
    bool is_at_border() const { return trail_.cell().row == 0 || trail_.cell().column == 0; }

    // Goes on to the next cell that needs a look at its choices. Returns whether there is one.
    bool take_turn(const LaneTrace& trace, const PerfectRuns& runs) {
        if (choices_ && holds(choices_->ends_in_pair)) {
            const Cell cell = trail_.cell();
            trail_.step_back(pair_step(query_[cell.row - 1], target_[cell.column - 1]));
        } else if (choices_ && !cross_gap(trace)) {
            return false;
        }
        trail_.step_back(Step::match, runs.before(trail_.cell(), query_, target_));
        return find_choices(trace);
    }

  private:
    bool holds(simd::LaneBits bits) const { return bits >> lane_ & 1; }

    bool find_choices(const LaneTrace& trace) {
        choices_ = is_at_border() ? nullptr : trace.at(trail_.cell());
        __builtin_prefetch(choices_);
        return choices_ != nullptr;
    }

    bool cross_gap(const LaneTrace& trace) {
        const bool is_down = holds(choices_->ends_in_gap_down);
        do {
            trail_.step_back(is_down ? Step::down : Step::right);
            if (!find_choices(trace)) return false;
        } while (!holds(is_down ? choices_->opens_gap_down : choices_->opens_gap_right));
        return true;
    }

    size_t lane_;
    Letters query_, target_;
    Trail trail_;
    const Choices* choices_ = nullptr;  // of the trail's cell, after the first turn
};

// Takes each walk as far as it goes.
inline void walk_back(std::vector<LaneWalk>& walks, const LaneTrace& trace,
                      const PerfectRuns& runs) {
    std::vector<LaneWalk*> going;
    for (LaneWalk& walk : walks) going.push_back(&walk);
    while (!going.empty()) {
        const auto ends = [&](LaneWalk* walk) { return !walk->take_turn(trace, runs); };
        going.erase(std::remove_if(going.begin(), going.end(), ends), going.end());
    }
}

}  // namespace aligncli
