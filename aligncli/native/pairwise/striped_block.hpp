// A block of query rows in Farrar's striped order, with its scores against each target letter.
//
// Each lane holds a run of consecutive rows, and vector `segment` holds row `segment` of every run.
// A cell and the one above it are therefore never in the same vector.
#pragma once

#include <bitset>
#include <vector>

#include "core/arithmetic.hpp"
#include "pairwise/tilt.hpp"
#include "simd/vector.hpp"

namespace aligncli {

template <class Lanes>
simd::LaneOf<Lanes> striped_row(const std::vector<Lanes>& column, size_t row) {
    return column[row % column.size()][row / column.size()];
}

// The query profile of a block of rows, built for each target letter when it is first needed.
template <class Lane>
class StripedBlock {
  public:
    using Lanes = simd::Vector<Lane>;
    static constexpr size_t lane_count = simd::lane_count<Lane>;

    explicit StripedBlock(Tilt tilt) : tilt_(tilt) {}

    // Keeps the scores if the rows are the same, as when one query meets many targets.
    void assign(Letters rows) {
        const bool is_elsewhere = tilt_.scoring().has_profiles() && rows.begin() != first_row_;
        first_row_ = rows.begin();
        if (!is_elsewhere && std::equal(rows.begin(), rows.end(), letters_.begin(), letters_.end()))
            return;
        const size_t segments = divide_up(rows.size(), lane_count);
        letters_.assign(rows.begin(), rows.end());
        ready_.reset();
        segments_ = segments;
        scores_.resize(std::max(scores_.size(), segments * tilt_.scoring().alphabet_size()));
        striped_.assign(segments, simd::broadcast(padding));
        scatter(striped_.data(), [&](size_t row) { return rows[row]; });
    }

    size_t rows() const { return letters_.size(); }
    size_t padded_rows() const { return segments_ * lane_count; }
    size_t segments() const { return segments_; }

    // Where a row lies in a striped column that is read as plain numbers.
    size_t place(size_t row) const {
        const uint32_t lane = uint32_t(row) / uint32_t(segments_);
        return (row - lane * segments_) * lane_count + lane;
    }
    Lane& at(Lanes* column, size_t row) const {
        return reinterpret_cast<Lane*>(column)[place(row)];
    }
    Lane at(const Lanes* column, size_t row) const {
        return reinterpret_cast<const Lane*>(column)[place(row)];
    }

    // Fills `column` from the rows of a taller one, from `first` on. The padding repeats the last.
    void restripe(const std::vector<Lanes>& taller, size_t first,
                  std::vector<Lanes>& column) const {
        column.assign(segments_, simd::broadcast(striped_row(taller, first + rows() - 1)));
        const Lane* const source = reinterpret_cast<const Lane*>(taller.data());
        const size_t end = taller.size() * lane_count;
        size_t from = first % taller.size() * lane_count + first / taller.size();
        scatter(column.data(), [&](size_t) {
            const Lane value = source[from];
            from += lane_count;
            if (from >= end) from -= end - 1;  // on to the top of the next lane
            return value;
        });
    }

    const Lanes* scores(Letter target) {
        if (!ready_[target]) prepare(target);
        return &scores_[target * segments_];
    }

  private:
    static constexpr Lane padding = 256;  // no letter; it scores zero

    // Sets each row, in order, to `value_of(row)`.
    template <class Function>
    void scatter(Lanes* column, Function value_of) const {
        const size_t count = rows(), segments = segments_;
        Lane* lane = reinterpret_cast<Lane*>(column);
        for (size_t first = 0; first < count; first += segments, ++lane) {
            const size_t length = std::min(segments, count - first);
            for (size_t step = 0; step < length; ++step) {
                lane[step * lane_count] = value_of(first + step);
            }
        }
    }

    __attribute__((noinline)) void prepare(Letter target) {
        const Scoring& scoring = tilt_.scoring();
        Lanes* column = &scores_[target * segments_];
        ready_[target] = true;
        if (scoring.is_match_mismatch()) {
            const Lanes match = simd::broadcast(Lane(scoring.best_pair() + 2 * tilt_.step()));
            const Lanes mismatch = simd::broadcast(Lane(scoring.worst_pair() + 2 * tilt_.step()));
            for (Lanes letters : striped_) {
                *column++ = (letters == Lane(target) ? match : mismatch) & (letters != padding);
            }
            return;
        }
        if (scoring.has_profiles()) {
            std::fill_n(column, segments_, Lanes{});
            scatter(column, [&](size_t row) { return tilt_.pair_at(first_row_ + row, target); });
            return;
        }
        Lane by_letter[padding + 1];
        by_letter[padding] = 0;
        for (size_t letter = 0; letter < scoring.alphabet_size(); ++letter) {
            by_letter[letter] = Lane(tilt_.pair(Letter(letter), target));
        }
        const Lane* const letters = reinterpret_cast<const Lane*>(striped_.data());
        for (size_t place = 0; place < padded_rows(); ++place) {
            reinterpret_cast<Lane*>(column)[place] = by_letter[letters[place]];
        }
    }

    Tilt tilt_;
    std::vector<Letter> letters_;
    const Letter* first_row_ = nullptr;
    size_t segments_ = 0;
    std::vector<Lanes> striped_, scores_;
    std::bitset<256> ready_;
};

}  // namespace aligncli
