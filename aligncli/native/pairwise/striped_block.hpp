// A block of query rows in Farrar's striped order, with its scores against each target letter.
//
// Each lane holds a run of consecutive rows, and vector `segment` holds row `segment` of every run.
// A cell and the one above it are therefore never in the same vector.
#pragma once

#include <bitset>
#include <vector>

#include "pairwise/tilt.hpp"
#include "simd/vector.hpp"

namespace aligncli {

template <class Lane>
class StripedBlock {
  public:
    using Lanes = simd::Vector<Lane>;
    static constexpr size_t lane_count = simd::lane_count<Lane>;

    explicit StripedBlock(Tilt tilt) : tilt_(tilt) {}

    // Keeps the scores if the rows are the same, as when one query meets many targets.
    void assign(Letters rows) {
        if (std::equal(rows.begin(), rows.end(), letters_.begin(), letters_.end())) return;
        const size_t segments = (rows.size() + lane_count - 1) / lane_count;
        letters_.assign(rows.begin(), rows.end());
        ready_.reset();
        if (segments == segments_) return;
        segments_ = segments;
        scores_.resize(std::max(scores_.size(), segments * tilt_.scoring().alphabet_size()));
        places_.clear();
        for (size_t lane = 0; lane < lane_count; ++lane) {
            for (size_t segment = 0; segment < segments; ++segment) {
                places_.push_back(uint32_t(segment * lane_count + lane));
            }
        }
    }

    size_t rows() const { return letters_.size(); }
    size_t padded_rows() const { return places_.size(); }
    size_t segments() const { return segments_; }

    // Where a row lies in a striped column that is read as plain numbers.
    size_t place(size_t row) const { return places_[row]; }
    Lane& at(Lanes* column, size_t row) const {
        return reinterpret_cast<Lane*>(column)[place(row)];
    }
    Lane at(const Lanes* column, size_t row) const {
        return reinterpret_cast<const Lane*>(column)[place(row)];
    }

    const Lanes* scores(Letter target) {
        if (!ready_[target]) prepare(target);
        return &scores_[target * segments_];
    }

  private:
    __attribute__((noinline)) void prepare(Letter target) {
        Lane by_letter[256];
        for (size_t letter = 0; letter < tilt_.scoring().alphabet_size(); ++letter) {
            by_letter[letter] = Lane(tilt_.pair(Letter(letter), target));
        }
        Lanes* column = &scores_[target * segments_];
        std::fill_n(column, segments_, Lanes{});
        for (size_t row = 0; row < rows(); ++row) at(column, row) = by_letter[letters_[row]];
        ready_[target] = true;
    }

    Tilt tilt_;
    std::vector<Letter> letters_;
    size_t segments_ = 0;
    std::vector<uint32_t> places_;
    std::vector<Lanes> scores_;
    std::bitset<256> ready_;
};

}  // namespace aligncli
