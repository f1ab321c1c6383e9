// Moves the gaps of a finished alignment to the left end of the runs and repeats that they lie in.
//
// A gap moves one column left when the letter before it crosses to its other end. One sweep from
// right to left carries each gap as far as it can go, together with the equal gaps that it meets.
#include <array>
#include <functional>
#include <map>

#include "progressive/rows.hpp"

namespace aligncli::progressive {
namespace {

bool is_letter(Letter cell) {
    return cell != gap;
}

// How many rows have each known letter, and how many a gap between two letters, in one column.
class Tally {
  public:
    Tally(const int32_t* counts, size_t letters) : counts_(counts), letters_(letters) {
        for (size_t letter = 0; letter < letters; ++letter) known_ += counts[letter];
    }

    int64_t known() const { return known_; }
    int64_t gaps() const { return counts_[letters_]; }
    int64_t others_than(Letter letter) const { return known_ - counts_[letter]; }

    // Whether one letter is the commonest in both columns.
    bool repeats(const Tally& other) const {
        if (known_ == 0 || other.known_ == 0) return false;
        const int32_t most = highest(), other_most = other.highest();
        for (size_t letter = 0; letter < letters_; ++letter) {
            if (counts_[letter] == most && other.counts_[letter] == other_most) return true;
        }
        return false;
    }

  private:
    int32_t highest() const { return *std::max_element(counts_, counts_ + letters_); }

    const int32_t* counts_;
    size_t letters_;
    int64_t known_ = 0;
};

// Carries the gaps of all rows to the left, one column at a time.
class GapShifter {
  public:
    GapShifter(const std::vector<Letters>& rows, const std::vector<size_t>& block_sizes,
               Letters unknown)
        : width_(width_of(rows)), gaps_from_(width_) {
        for (Letter letter : unknown) is_unknown_[letter] = true;
        for (Letters row : rows) add_row(row);
        counts_.resize(width_ * (letters_ + 1));
        for (size_t row = 0; row < rows_.size(); ++row) {
            const auto [first, end] = spans_[row];
            for (size_t column = first; column < end; ++column) count(row, column, 1);
        }
        for (size_t size : block_sizes) add_block(size);
        if (block_starts_.back() != rows.size()) throw std::invalid_argument("a row has no block");
    }

    std::vector<Row> run(Monitor& monitor) {
        for (size_t start = width_; start-- > 1;) {
            // Longer gaps go first, which makes way for those that lie within them.
            std::map<size_t, Blocks, std::greater<>> by_end;
            for (uint32_t block : gaps_from_[start]) {
                const size_t end = next_letter(block, start);
                if (end < width_) by_end[end].push_back(block);
            }
            for (const auto& [end, blocks] : by_end) shift(blocks, start, end);
            monitor.advance(0);
        }
        return std::move(rows_);
    }

  private:
    using Blocks = std::vector<uint32_t>;

    void add_row(Letters given) {
        const Row& row = rows_.emplace_back(given.begin(), given.end());
        spans_.emplace_back(std::find_if(row.begin(), row.end(), is_letter) - row.begin(),
                            row.rend() - std::find_if(row.rbegin(), row.rend(), is_letter));
        Letter above_highest = 0;  // a gap wraps round to zero
        for (Letter cell : row) above_highest = std::max(above_highest, Letter(cell + 1));
        letters_ = std::max<size_t>(letters_, above_highest);
    }

    void add_block(size_t size) {
        const size_t block = block_starts_.size() - 1, first = block_starts_.back();
        if (size == 0 || size > rows_.size() - first) {
            throw std::invalid_argument("the blocks do not fit the rows");
        }
        block_starts_.push_back(first + size);
        Row least = rows_[first];
        for (size_t row = first + 1; row < first + size; ++row) {
            std::transform(least.begin(), least.end(), rows_[row].begin(), least.begin(),
                           [](Letter one, Letter other) { return std::min(one, other); });
        }
        for (size_t column = 1; column < width_; ++column) {
            if (least[column] == gap && least[column - 1] != gap) {
                gaps_from_[column].push_back(block);
            }
        }
    }

    // The first column from `start` on in which the block has a letter, or else the width.
    size_t next_letter(size_t block, size_t start) const {
        size_t end = width_;
        for (size_t row = block_starts_[block]; row < block_starts_[block + 1]; ++row) {
            const Letter* const cells = rows_[row].data();
            end = std::find_if(cells + start, cells + end, is_letter) - cells;
        }
        return end;
    }

    void count(size_t row, size_t column, int32_t change) {
        const Letter cell = rows_[row][column];
        const bool is_inside = spans_[row].first <= column && column < spans_[row].second;
        if (cell == gap ? !is_inside : is_unknown_[cell]) return;
        counts_[column * (letters_ + 1) + std::min<size_t>(cell, letters_)] += change;
    }

    Tally tally(size_t column) const { return {&counts_[column * (letters_ + 1)], letters_}; }

    // The blocks all have a gap from `start` to `end`, and it moves in all of them or in none.
    void shift(const Blocks& blocks, size_t start, size_t end) {
        std::vector<size_t> rows;
        for (uint32_t block : blocks) {
            for (size_t row = block_starts_[block]; row < block_starts_[block + 1]; ++row) {
                rows.push_back(row);
            }
        }
        // The gap may end in columns that are only a few other rows' insertion.
        const size_t from = start - 1;
        size_t to = end - 1;
        if (!move_if_no_worse(rows, from, to)) {
            while (to > start && is_insertion(to, rows.size())) --to;
            if (to == end - 1 || !move_if_no_worse(rows, from, to)) return;
        }
        for (uint32_t block : blocks) {
            if (from > 0 && next_letter(block, from - 1) < from) gaps_from_[from].push_back(block);
        }
    }

    bool is_insertion(size_t column, size_t own_gaps) const {
        const Tally rows = tally(column);
        return rows.gaps() - int64_t(own_gaps) > rows.known();
    }

    bool move_if_no_worse(const std::vector<size_t>& rows, size_t from, size_t to) {
        for (size_t row : rows) {
            for (size_t column : {from, to}) count(row, column, -1);
        }
        const bool moves = fit_as_well(rows, from, to);
        for (size_t row : rows) {
            if (moves) std::swap(rows_[row][from], rows_[row][to]);
            for (size_t column : {from, to}) count(row, column, 1);
        }
        return moves;
    }

    // Whether the letters cross a repeat of the other rows, and meet no more gaps and mismatches.
    bool fit_as_well(const std::vector<size_t>& rows, size_t from, size_t to) const {
        const Tally source = tally(from), destination = tally(to);
        int64_t more_conflicts = 0, mismatches = 0;
        bool are_all_unknown = true;
        for (size_t row : rows) {
            const Letter letter = rows_[row][from];
            if (letter == gap) continue;
            more_conflicts += destination.gaps() - source.gaps();
            if (is_unknown_[letter]) continue;
            more_conflicts += destination.others_than(letter) - source.others_than(letter);
            mismatches += destination.others_than(letter);
            are_all_unknown = false;
        }
        // Letters that had a column to themselves may also join their like.
        const bool join_their_like = source.known() == 0 && mismatches == 0;
        return more_conflicts <= 0 &&
               (are_all_unknown || join_their_like || source.repeats(destination));
    }

    const size_t width_;
    size_t letters_ = 0;
    std::array<bool, 256> is_unknown_{};
    std::vector<Row> rows_;
    std::vector<std::pair<size_t, size_t>> spans_;  // of each row's letters, as they were given
    std::vector<size_t> block_starts_{0};
    std::vector<int32_t> counts_;    // by column, then by letter, with the gap last
    std::vector<Blocks> gaps_from_;  // by column: the blocks in which a gap starts there
};

}  // namespace

std::vector<Row> with_gaps_leftmost(const std::vector<Letters>& rows,
                                    const std::vector<size_t>& block_sizes, Letters unknown,
                                    Monitor& monitor) {
    return GapShifter(rows, block_sizes, unknown).run(monitor);
}

}  // namespace aligncli::progressive
