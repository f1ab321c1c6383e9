// The gaps along one row or one column of the table, for each shape of cost.
//
// A line is told, place by place, the score from which a gap may open there. It answers with the
// score of the best gap that ends at the next place.
#pragma once

#include "general/gap_costs.hpp"

namespace aligncli::general {

constexpr Score impossible = -4 * score_limit;

// Affine costs, after Gotoh: constant time.
struct AffineLine {
    Score next = impossible;

    void advance(size_t, Score score, const GapCosts& costs) {
        next = std::max(next - costs.last_step(), score - costs.by_length()[0]);
    }

    void clear() { next = impossible; }
    bool operator==(const AffineLine& other) const { return next == other.next; }
    static size_t bytes(const GapCosts&, size_t) { return sizeof(AffineLine); }
};

// Concave costs, after Miller and Myers: logarithmic time. An older opening loses ever less with
// each step, so once it overtakes a newer one it stays ahead. The openings that will ever lead form
// a stack.
class ConcaveLine {
  public:
    Score next = impossible;

    void advance(size_t place, Score score, const GapCosts& costs) {
        const size_t first = place + 1;
        if (leader_.last < first) pop();
        next = leader_.at(first, costs);
        const Score opened = score - costs.by_length()[0];
        if (opened <= next) return;
        next = opened;
        if (score >= leader_.score && waiting_.size() == 1) {
            leader_ = {score, place, place + costs.listed()};  // its only rival never catches up
        } else {
            take_lead(place, score, costs);
        }
    }

    void clear() {
        next = impossible;
        leader_ = none;
        waiting_.clear();
    }
    bool operator==(const ConcaveLine& other) const {
        return leader_ == other.leader_ && waiting_ == other.waiting_;
    }
    static size_t bytes(const GapCosts&, size_t) {
        return sizeof(ConcaveLine) + usual_depth * sizeof(Opening);
    }

  private:
    static constexpr size_t usual_depth = 6;

    struct Opening {
        Score score;
        size_t place, last;  // it leads up to `last`

        Score at(size_t end, const GapCosts& costs) const {
            return score - costs.of_length(end - place);
        }
        bool beats(const Opening& other, size_t end, const GapCosts& costs) const {
            return at(end, costs) > other.at(end, costs);
        }
        bool operator==(const Opening& other) const {
            return score == other.score && place == other.place && last == other.last;
        }
    };

    // Kept apart, so that the loop over the cells stays small.
    __attribute__((noinline)) void take_lead(size_t place, Score score, const GapCosts& costs) {
        Opening opening{score, place, place + 1};
        while (!waiting_.empty() && opening.beats(leader_, leader_.last, costs)) {
            opening.last = leader_.last;
            pop();
        }
        // The bottom of the stack is never dropped. Most openings lead only briefly.
        const size_t end = std::min(leader_.last, place + costs.listed());
        if (waiting_.empty()) opening.last = end;
        size_t stride = 1;
        for (; opening.last + stride <= end; stride *= 2) {
            if (!opening.beats(leader_, opening.last + stride, costs)) break;
            opening.last += stride;
        }
        while (stride /= 2) {
            const size_t later = opening.last + stride;
            if (later <= end && opening.beats(leader_, later, costs)) opening.last = later;
        }
        waiting_.push_back(leader_);
        leader_ = opening;
    }

    void pop() {
        leader_ = waiting_.back();
        waiting_.pop_back();
    }

    static constexpr Opening none{impossible, 0, SIZE_MAX};

    Opening leader_ = none;
    std::vector<Opening> waiting_;
};

// The highest of `best` and every `openings[i] - costs[i]`.
Score best_gap(Score best, const Score* openings, const Score* costs, size_t count);

// Any costs, after Waterman, Smith and Beyer: every listed length is tried. Longer gaps are affine.
class ArbitraryLine {
  public:
    Score next = impossible;

    void advance(size_t, Score score, const GapCosts& costs) {
        if (recent_.size() == costs.listed()) recent_.pop_back();
        recent_.insert(recent_.begin(), score);
        const Score* const by_length = costs.by_length();
        Score best = unlisted_ - costs.last_step();
        if (recent_.size() == costs.listed()) {
            unlisted_ = std::max(best, recent_.back() - by_length[recent_.size() - 1]);
        }
        next = best_gap(best, recent_.data(), by_length, recent_.size());
    }

    void clear() {
        next = unlisted_ = impossible;
        recent_.clear();
    }
    bool operator==(const ArbitraryLine& other) const {
        return next == other.next && unlisted_ == other.unlisted_ && recent_ == other.recent_;
    }
    static size_t bytes(const GapCosts& costs, size_t length) {
        return sizeof(ArbitraryLine) + std::min(costs.listed(), length) * sizeof(Score);
    }

  private:
    std::vector<Score> recent_;  // newest first
    Score unlisted_ = impossible;
};

}  // namespace aligncli::general
