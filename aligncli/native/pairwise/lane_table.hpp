// Fills the whole table for as many pairs as a vector has bytes, where a path's ends are free.
//
// Such a path may stop wherever its score is best, so lanes hold scores and not their differences.
// Those take 16 bits: the even lanes are in one vector, and the odd ones in another.
#pragma once

#include "pairwise/lane_pairs.hpp"

namespace aligncli {

// The longest sequence whose scores fit the lanes, or 0 if a pair's score does not fit a byte.
inline size_t longest_for_tables(const Scoring& scoring) {
    const Score raise = 2 * scoring.open(), best = std::max<Score>(scoring.best_pair(), 0);
    if (scoring.worst_pair() + raise < 0 || best + raise > UINT8_MAX) return 0;
    return size_t((INT16_MAX - 4 * UINT8_MAX) / (best + 2 * scoring.extend() + 1));
}

// Fills one group of pairs after another, and keeps its memory between them.
template <class Scores>
class LaneTable {
  public:
    LaneTable(const Scores& scores, const Scoring& scoring, Mode mode)
        : scores_(scores), scoring_(scoring), mode_(mode) {}

    // Gives each pair its best score. In a local alignment with several best cells, the end is the
    // first row and the first column that have one, which may not be one itself.
    void fill(const std::vector<LanePair*>& pairs, Cell last, LaneTrace* trace) {
        start(pairs, last);
        if (trace) trace->reset(last.row * last.column);
        Choices* strip = nullptr;
        for (size_t row = 0; row < last.row; ++row) {
            if (trace && row % strip_rows == 0) strip = trace->add_strip(0, last.column);
            if (mode_ == Mode::local) {
                trace ? fill_row<true, true>(row, strip + row % strip_rows)
                      : fill_row<true, false>(row, nullptr);
            } else {
                trace ? fill_row<false, true>(row, strip + row % strip_rows)
                      : fill_row<false, false>(row, nullptr);
                offer_ends(pairs, row + 1);
            }
        }
        if (mode_ == Mode::local) find_peaks(pairs);
    }

  private:
    using Bytes = simd::UnsignedBytes;
    using Half = simd::Vector<int16_t>;
    using Wide = std::array<Half, 2>;

    struct Column {
        Wide best, gap_down, peak;
        Bytes is_real;  // in the lanes whose targets reach this far
    };

    static Wide all(Score score) {
        return {simd::broadcast(int16_t(score)), simd::broadcast(int16_t(score))};
    }
    static Score at(const Wide& wide, size_t lane) { return wide[lane % 2][lane / 2]; }

    // The lanes in which one side has more than so many letters.
    static Bytes reaching(const Wide& lengths, size_t place) {
        const Half even = lengths[0] > int16_t(place), odd = lengths[1] > int16_t(place);
        return Bytes((even & 0xFF) | (odd & int16_t{~0xFF}));
    }

    void start(const std::vector<LanePair*>& pairs, Cell last) {
        letters_.lay_out(pairs, last, scores_);
        Wide target_lengths = query_lengths_ = all(0);
        for (size_t lane = 0; lane < pairs.size(); ++lane) {
            LanePair& pair = *pairs[lane];
            pair.best = best_border_end(pair.query.size(), pair.target.size(), scoring_, mode_);
            query_lengths_[lane % 2][lane / 2] = int16_t(pair.query.size());
            target_lengths[lane % 2][lane / 2] = int16_t(pair.target.size());
        }
        columns_.resize(last.column);
        for (size_t column = 0; column < last.column; ++column) {
            const Score border = target_ends_are_free(mode_) ? 0 : -scoring_.gap(column + 1);
            columns_[column] = {all(border), all(border - scoring_.open()), all(0),
                                reaching(target_lengths, column)};
        }
        peak_ = peak_row_ = all(0);
    }

    Score left_border(size_t row) const {
        return query_ends_are_free(mode_) ? 0 : -scoring_.gap(row);
    }

    // Gotoh's recurrence. Pair scores come raised by two gap openings, and beyond a pair's end they
    // are as low as that allows.
    template <bool IsLocal, bool KeepsChoices>
    void fill_row(size_t row, Choices* choices) {
        const Half open = simd::broadcast(int16_t(scoring_.open())), raise = open + open;
        const Half extend = simd::broadcast(int16_t(scoring_.extend()));
        const auto pair_scores = scores_.row(letters_.queries[row]);
        const Bytes is_real = reaching(query_lengths_, row);
        const Bytes* target = letters_.targets.data();
        Wide diagonal = all(left_border(row)), right = all(left_border(row + 1) - scoring_.open());
        Wide peak = all(0);
        for (Column& column : columns_) {
            const auto raised =
                simd::Vector<uint16_t>(pair_scores(*target++) & column.is_real & is_real);
            const Wide gains{Half(raised & 0xFF) - raise, Half(raised >> 8) - raise};
            const Wide down = column.gap_down;
            Wide pair, best, opened, next_down;
#pragma GCC unroll 2
            for (size_t half = 0; half < 2; ++half) {
                pair[half] = diagonal[half] + gains[half];
                Half upper = simd::max(pair[half], down[half]);
                if constexpr (IsLocal) {
                    upper = simd::max(upper, Half{});
                    peak[half] = simd::max(peak[half], upper);
                    column.peak[half] = simd::max(column.peak[half], upper);
                }
                best[half] = simd::max(upper, right[half]);
                opened[half] = best[half] - open;
                right[half] = simd::max(right[half] - extend, opened[half]);
                column.gap_down[half] = next_down[half] =
                    simd::max(down[half] - extend, opened[half]);
                diagonal[half] = column.best[half];
                column.best[half] = best[half];
            }
            if constexpr (KeepsChoices) {
                __builtin_prefetch(choices + LaneTrace::written_ahead, 1);
                simd::store_equal_bits(choices->ends_in_pair, best, pair);
                simd::store_equal_bits(choices->ends_in_gap_down, best, down);
                simd::store_equal_bits(choices->opens_gap_down, next_down, opened);
                simd::store_equal_bits(choices->opens_gap_right, right, opened);
                choices += strip_rows;
            }
        }
        for (size_t half = 0; IsLocal && half < 2; ++half) {
            peak_row_[half] =
                peak[half] > peak_[half] ? Half{} + int16_t(row + 1) : peak_row_[half];
            peak_[half] = simd::max(peak_[half], peak[half]);
        }
    }

    void offer_ends(const std::vector<LanePair*>& pairs, size_t row) {
        for (size_t lane = 0; lane < pairs.size(); ++lane) {
            LanePair& pair = *pairs[lane];
            const size_t rows = pair.query.size(), columns = pair.target.size();
            if (row > rows || (row < rows && !query_ends_are_free(mode_))) continue;
            const size_t first = row == rows && target_ends_are_free(mode_) ? 1 : columns;
            for (size_t column = first; column <= columns; ++column) {
                pair.best.offer(at(columns_[column - 1].best, lane), {row, column});
            }
        }
    }

    void find_peaks(const std::vector<LanePair*>& pairs) {
        Wide peak_column = all(0);
        for (size_t column = columns_.size(); column > 0; --column) {
            for (size_t half = 0; half < 2; ++half) {
                const Half is_peak = columns_[column - 1].peak[half] == peak_[half];
                peak_column[half] = is_peak ? Half{} + int16_t(column) : peak_column[half];
            }
        }
        for (size_t lane = 0; lane < pairs.size(); ++lane) {
            const Cell cell{size_t(at(peak_row_, lane)), size_t(at(peak_column, lane))};
            pairs[lane]->best.offer(at(peak_, lane), cell);
        }
    }

    Scores scores_;
    const Scoring& scoring_;
    Mode mode_;

    LaneLetters<Scores> letters_;
    std::vector<Column> columns_;  // entry i is of column i + 1, in the row that was filled last
    Wide query_lengths_{}, peak_{}, peak_row_{};
};

}  // namespace aligncli
