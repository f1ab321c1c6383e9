// Walks back through the choices of a band of lanes, by the tie rule of traceback.hpp.
#pragma once

#include <optional>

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
        has_any_ = perfect > 0;
        if (perfect == scoring.alphabet_size()) return;
        size_t low_bits = 0;
        while (2 * low_bits + 1 < perfect) low_bits = 2 * low_bits + 1;
        doubtful_bits_ = Letter(~low_bits) * (UINT64_MAX / UINT8_MAX);
    }

    // How many pairs before the cell are sure to be perfect.
    size_t before(Cell cell, Letters query, Letters target) const {
        const size_t most = has_any_ ? std::min(cell.row, cell.column) : 0;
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

    bool has_any_;
    // In each byte, the bits that only a letter past the perfect ones has.
    uint64_t doubtful_bits_ = 0;
};

// The traceback of one lane. Lanes take turns, so that each one's next cell has time to load.
class LaneWalk {
  public:
    // A local alignment starts where nothing is left of `local_score`.
    LaneWalk(size_t lane, size_t bit, Letters query, Letters target, Trail trail,
             std::optional<Score> local_score = {})
        : lane_(lane),
          bit_(bit),
          query_(query),
          target_(target),
          trail_(std::move(trail)),
          is_local_(local_score.has_value()),
          score_(local_score.value_or(0)) {}

    size_t lane() const { return lane_; }
    Trail& trail() { return trail_; }

    // If a walk ends elsewhere, it has come to a cell that was not kept, or began at a wrong one.
    bool is_at_start() const { return is_local_ ? score_ == 0 : is_at_border(); }

    // Goes on to the next cell that needs a look at its choices. Returns whether there is one.
    bool take_turn(const LaneTrace& trace, const PerfectRuns& runs, const Scoring& scoring) {
        if (choices_ && holds(choices_->ends_in_pair)) {
            const Letter query = query_[trail_.cell().row - 1],
                         target = target_[trail_.cell().column - 1];
            trail_.step_back(pair_step(query, target));
            if (is_local_) score_ -= scoring.pair(query, target);
        } else if (choices_ && !cross_gap(trace, scoring)) {
            return false;
        }
        size_t count = runs.before(trail_.cell(), query_, target_);
        if (is_local_ && count) {
            count = std::min(count, size_t(std::max<Score>(score_, 0) / scoring.best_pair()));
            score_ -= Score(count) * scoring.best_pair();
        }
        trail_.step_back(Step::match, count);
        return !(is_local_ && score_ <= 0) && find_choices(trace);
    }

  private:
    bool holds(simd::LaneBits bits) const { return bits >> bit_ & 1; }
    bool is_at_border() const { return trail_.cell().row == 0 || trail_.cell().column == 0; }

    bool find_choices(const LaneTrace& trace) {
        choices_ = is_at_border() ? nullptr : trace.at(trail_.cell());
        __builtin_prefetch(choices_);
        return choices_ != nullptr;
    }

    bool cross_gap(const LaneTrace& trace, const Scoring& scoring) {
        const bool is_down = holds(choices_->ends_in_gap_down);
        Cell cell = trail_.cell();
        size_t length = 0;
        do {
            --(is_down ? cell.row : cell.column), ++length;
            choices_ = cell.row && cell.column ? trace.at(cell) : nullptr;
        } while (choices_ &&
                 !holds(is_down ? choices_->opens_gap_down : choices_->opens_gap_right));
        trail_.step_back(is_down ? Step::down : Step::right, length);
        score_ += scoring.gap(length);
        return choices_ != nullptr;
    }

    size_t lane_, bit_;
    Letters query_, target_;
    Trail trail_;
    bool is_local_;
    Score score_;
    const Choices* choices_ = nullptr;  // of the trail's cell, after the first turn
};

// Takes each walk as far as it goes.
inline void walk_back(std::vector<LaneWalk>& walks, const LaneTrace& trace,
                      const Scoring& scoring) {
    const PerfectRuns runs(scoring);
    std::vector<LaneWalk*> going;
    for (LaneWalk& walk : walks) going.push_back(&walk);
    while (!going.empty()) {
        const auto ends = [&](LaneWalk* walk) { return !walk->take_turn(trace, runs, scoring); };
        going.erase(std::remove_if(going.begin(), going.end(), ends), going.end());
    }
}

}  // namespace aligncli
