// A fair sample of the reads on one target, kept as their edits so that they can be realigned.
#pragma once

#include <deque>

#include "pileup/counts.hpp"

namespace aligncli::pileup {

struct KeptRead {
    uint32_t start, length;
    bool is_minus, is_repeat;
    uint8_t weight;
    float priority = 0;  // a hash from 0 to 1. Where the depth is too high, only the lowest count
    std::string script = {};
};

// What a read has in a window of the target.
struct Excerpt {
    Bases letters;
    Position longest_gap, edited_bases;
    const KeptRead* read;
};

class KeptReads {
  public:
    explicit KeptReads(double most_depth) : most_depth_(most_depth) {}

    // The counts must have this read already.
    void offer(KeptRead read, const std::vector<WeighedEdit>& edits, const Counts& counts);
    // Must come between the last offer and the first question.
    void sort();
    size_t bytes() const { return reads_.size() * sizeof(KeptRead) + script_bytes_; }

    // The sampled reads that span a window. Each stands for `scale` reads.
    struct Sample {
        std::vector<Excerpt> excerpts;
        double scale;
    };
    Sample spanning(Position start, Position end, const Target& target, const Counts& counts) const;

  private:
    bool is_wanted(const KeptRead& read, const Counts& counts) const;

    double most_depth_;
    size_t offered_ = 0, script_bytes_ = 0, thinned_bytes_ = 1 << 20;
    std::deque<KeptRead> reads_;
};

}  // namespace aligncli::pileup
