// What one alignment shows of its target: its edits, and the stretches that it covers.
#pragma once

#include "core/path.hpp"
#include "pileup/target.hpp"

namespace aligncli::pileup {

constexpr int phred_offset = 33;

// The bases that each letter may stand for, one bit each.
class Codes {
  public:
    explicit Codes(Letters masks);

    // N, and the codes for three bases, which say too little.
    Letters unknowns() const { return {is_unknown_.data(), is_unknown_.size()}; }
    bool is_mixed(Letter letter) const { return __builtin_popcount(masks_[letter]) == 2; }
    // A mixed base of the sample is a finding, but a code of the reference allows all its bases.
    bool differ(Letter query, Letter target) const;

  private:
    std::array<uint8_t, 256> masks_{}, is_unknown_{};
};

struct WeighedEdit : Edit {
    int weight;
    int weight_in_depth;  // what its read adds at its start, where another edit would count it
    bool is_near_unknown;
};

// Places of the target that a read shows. Its `row` is where their qualities start, if they do.
struct Stretch {
    static constexpr size_t no_row = SIZE_MAX;

    Position start, end;
    size_t row;
    int weight;  // of each place, without a row
};

// Keeps its memory from one alignment to the next.
class Walk {
  public:
    explicit Walk(const Codes& codes) : codes_(codes) {}

    // The letters are only the aligned ones, on the target's strand. There may be no qualities.
    void take(const Path& path, Letters query, Letters qualities, const Target& target,
              int plain_weight);

    // Leaves out the ends of a read, if they have an edit.
    void drop_unsure_ends();

    std::vector<WeighedEdit> edits;  // with gaps leftmost
    std::vector<Stretch> stretches;

  private:
    int quality(size_t row) const { return qualities_[row] - phred_offset; }
    int base_quality(size_t row) const;
    int gap_quality(const Edit& gap, size_t row, const Target& target) const;
    bool is_caused_by_unknowns(const Edit& edit, size_t row, Position start) const;
    void leave_out(const std::vector<std::pair<Position, Position>>& unclear);

    const Codes& codes_;
    Letters query_, qualities_;
    Bases spanned_;
    Position start_ = 0, end_ = 0;
};

}  // namespace aligncli::pileup
