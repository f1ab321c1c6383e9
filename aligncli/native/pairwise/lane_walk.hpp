// The traceback of the lane kernel, with the tie rule of traceback.hpp.
#pragma once

#include "pairwise/lane_trace.hpp"

namespace aligncli {

// Finds runs of perfect matches, eight letters at a time. They need no traceback bits.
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

    // How many pairs before a cell are sure to be perfect.
    size_t before(size_t row, size_t column, Letters query, Letters target) const {
        const size_t most = has_any_ ? std::min(row, column) : 0;
        size_t count = 0;
        for (; count + word_bytes <= most; count += word_bytes) {
            const uint64_t rows = word_before(query, row - count);
            const uint64_t columns = word_before(target, column - count);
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
    // In each byte, the bits that mark a code as possibly imperfect, such as N.
    uint64_t doubtful_bits_ = 0;
};

// The traceback of one lane. The lanes are interleaved, so that each one's prefetch can complete.
class LaneWalk {
  public:
    // What the walks of a group have in common.
    struct Shared {
        const LaneTrace& trace;
        const Scoring& scoring;
        bool is_local;  // then the traceback stops when its remaining score is 0
        PerfectRuns runs{scoring};
    };

    LaneWalk(const Shared& shared, LanePair& pair, size_t bit, Trail trail)
        : shared_(shared),
          pair_(pair),
          query_(pair.query),
          target_(pair.target),
          bit_(bit),
          trail_(std::move(trail)),
          score_(pair.best.score) {}

    LanePair& pair() const { return pair_; }
    Trail& trail() { return trail_; }

    // Whether the traceback is complete. If not, it left the stored cells or began at a wrong end.
    bool is_at_start() const {
        return shared_.is_local ? score_ == 0 : trail_.row() == 0 || trail_.column() == 0;
    }

    // Traces back until the next bits lie in another cache line. Returns false when it has stopped.
    bool resume() {
        if (gap_length_ > 0) return cross_gap();
        // Within a strip, the `ends_` bits of a diagonal are adjacent.
        while (holds(choices_->ends_in_pair)) {
            take_pair();
            if (!goes_on() || shared_.trace.ending(trail_.row(), trail_.column()) != --choices_) {
                return find_ending();
            }
        }
        gap_is_down_ = holds(choices_->ends_in_gap_down);
        return lengthen_gap() || end_gap();
    }

    // Skips perfect matches, and prefetches the next cell's bits. Returns whether there are any.
    bool find_ending() {
        if (size_t count = shared_.runs.before(trail_.row(), trail_.column(), query_, target_)) {
            if (shared_.is_local) {
                const Score each = shared_.scoring.best_pair();
                count = std::min(count, size_t(std::max<Score>(score_, 0) / each));
                score_ -= Score(count) * each;
            }
            trail_.step_back(Step::match, count);
        }
        choices_ = goes_on() ? shared_.trace.ending(trail_.row(), trail_.column()) : nullptr;
        __builtin_prefetch(choices_);
        return choices_ != nullptr;
    }

  private:
    bool holds(simd::LaneBits bits) const { return bits >> bit_ & 1; }
    bool goes_on() const { return !shared_.is_local || score_ > 0; }

    void take_pair() {
        const Letter* const query = query_.begin() + trail_.row() - 1;
        const Letter target = target_[trail_.column() - 1];
        trail_.step_back_over_pair(*query, target);
        if (shared_.is_local) score_ -= shared_.scoring.pair_at(query, target);
    }

    // Returns whether the choices of the cell before the gap were kept.
    bool lengthen_gap() {
        ++gap_length_;
        choices_ = shared_.trace.openings(trail_.row() - (gap_is_down_ ? gap_length_ : 0),
                                          trail_.column() - (gap_is_down_ ? 0 : gap_length_));
        __builtin_prefetch(choices_);
        return choices_ != nullptr;
    }

    bool cross_gap() {
        while (!holds(gap_is_down_ ? choices_->opens_gap_down : choices_->opens_gap_right)) {
            const Choices* const beside = choices_ - 1;
            if (!lengthen_gap()) break;
            if (choices_ != beside) return true;
        }
        return end_gap();
    }

    bool end_gap() {
        trail_.step_back(gap_is_down_ ? Step::down : Step::right, gap_length_);
        score_ += shared_.scoring.gap(std::exchange(gap_length_, 0));
        return choices_ && find_ending();
    }

    const Shared& shared_;
    LanePair& pair_;
    Letters query_, target_;
    size_t bit_;
    Trail trail_;
    Score score_;
    const Choices* choices_ = nullptr;  // the bits that `resume` reads first
    size_t gap_length_ = 0;             // of the current gap, not yet added to the trail
    bool gap_is_down_ = false;
};

// Takes each walk as far as it goes.
[[gnu::noinline]] inline void walk_back(std::vector<LaneWalk>& walks) {
    std::array<LaneWalk*, byte_lanes> going;
    auto end = going.begin();
    for (LaneWalk& walk : walks) {
        if (walk.find_ending()) *end++ = &walk;
    }
    while (end != going.begin()) {
        end = std::remove_if(going.begin(), end, [](LaneWalk* walk) { return !walk->resume(); });
    }
}

}  // namespace aligncli
