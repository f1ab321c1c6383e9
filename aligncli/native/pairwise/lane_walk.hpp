// Walks back through the choices of the lanes, by the tie rule of traceback.hpp.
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
    // In each byte, the bits that only a letter past the perfect ones has.
    uint64_t doubtful_bits_ = 0;
};

// The traceback of one lane. Lanes take turns, so that each one's next cell has time to load.
class LaneWalk {
  public:
    // What the walks of a group have in common.
    struct Table {
        const LaneTrace& trace;
        const Scoring& scoring;
        bool is_local;  // then a walk starts where nothing is left of its score
        PerfectRuns runs{scoring};
    };

    LaneWalk(const Table& table, LanePair& pair, size_t bit, Trail trail)
        : table_(table),
          pair_(pair),
          query_(pair.query),
          target_(pair.target),
          bit_(bit),
          trail_(std::move(trail)),
          score_(pair.best.score) {}

    LanePair& pair() const { return pair_; }
    Trail& trail() { return trail_; }

    // If a walk ends elsewhere, it has come to a cell that was not kept, or began at a wrong one.
    bool is_at_start() const {
        return table_.is_local ? score_ == 0 : trail_.row() == 0 || trail_.column() == 0;
    }

    // Goes on until it needs choices that lie elsewhere in memory. Returns whether it does.
    bool take_turn() {
        if (gap_length_ > 0) return cross_gap();
        // The endings of a strip's diagonal lie side by side.
        while (holds(choices_->ends_in_pair)) {
            take_pair();
            if (!goes_on() || table_.trace.ending(trail_.row(), trail_.column()) != --choices_) {
                return find_ending();
            }
        }
        gap_is_down_ = holds(choices_->ends_in_gap_down);
        return lengthen_gap() || end_gap();
    }

    // Goes to the next cell that needs a look at its choices. Returns whether there is one.
    bool find_ending() {
        if (size_t count = table_.runs.before(trail_.row(), trail_.column(), query_, target_)) {
            if (table_.is_local) {
                const Score each = table_.scoring.best_pair();
                count = std::min(count, size_t(std::max<Score>(score_, 0) / each));
                score_ -= Score(count) * each;
            }
            trail_.step_back(Step::match, count);
        }
        choices_ = goes_on() ? table_.trace.ending(trail_.row(), trail_.column()) : nullptr;
        __builtin_prefetch(choices_);
        return choices_ != nullptr;
    }

  private:
    bool holds(simd::LaneBits bits) const { return bits >> bit_ & 1; }
    bool goes_on() const { return !table_.is_local || score_ > 0; }

    void take_pair() {
        const Letter* const query = query_.begin() + trail_.row() - 1;
        const Letter target = target_[trail_.column() - 1];
        trail_.step_back_over_pair(*query, target);
        if (table_.is_local) score_ -= table_.scoring.pair_at(query, target);
    }

    // Returns whether the choices of the cell before the gap were kept.
    bool lengthen_gap() {
        ++gap_length_;
        choices_ = table_.trace.openings(trail_.row() - (gap_is_down_ ? gap_length_ : 0),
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
        score_ += table_.scoring.gap(std::exchange(gap_length_, 0));
        return choices_ && find_ending();
    }

    const Table& table_;
    LanePair& pair_;
    Letters query_, target_;
    size_t bit_;
    Trail trail_;
    Score score_;
    const Choices* choices_ = nullptr;  // that the next turn begins with
    size_t gap_length_ = 0;             // of the gap that it is in, which the trail lacks so far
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
        end = std::remove_if(going.begin(), end, [](LaneWalk* walk) { return !walk->take_turn(); });
    }
}

}  // namespace aligncli
