// The likely matches of one pair of sequences, in four bytes each.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace aligncli::consistency {

// A list of letter pairs, each with its posterior probability.
class SparseMatches {
  public:
    static constexpr size_t longest_sequence = UINT16_MAX;
    // Probabilities are kept as whole shares of this.
    static constexpr int certain = UINT8_MAX;

    // Matches come as the backward pass finds them: from the last row to the first.
    void add(size_t row, size_t column, int share) {
        if (entries_.empty()) top_row_ = row_ = row;
        for (; row_ - row > UINT8_MAX; row_ -= UINT8_MAX) entries_.push_back({0, UINT8_MAX, 0});
        entries_.push_back({uint16_t(column), uint8_t(row_ - row), uint8_t(share)});
        row_ = row;
    }

    void clear() { entries_.clear(); }

    template <class Visit>
    void for_each(Visit visit) const {
        size_t row = top_row_;
        for (const Entry entry : entries_) {
            row -= entry.rows_down;
            if (entry.share != 0) visit(row, size_t{entry.column}, int{entry.share});
        }
    }

  private:
    struct Entry {
        uint16_t column;
        uint8_t rows_down, share;
    };

    std::vector<Entry> entries_;
    size_t top_row_ = 0, row_ = 0;
};

}  // namespace aligncli::consistency
