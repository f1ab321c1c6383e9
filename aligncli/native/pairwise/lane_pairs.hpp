// The pairs that share a vector, one in each byte.
#pragma once

#include "pairwise/lane_trace.hpp"
#include "pairwise/mode.hpp"

namespace aligncli {

constexpr size_t band_lanes = simd::vector_bytes;

// The pair in one lane.
struct LanePair {
    Letters query, target;
    Score score = 0;  // in a band: tilted, at `end()`, of the best path that has been found
    BestEnd best;     // in a whole table

    // A pair that would end within a strip of a band is lengthened by perfect pairs.
    size_t padding() const { return (strip_rows - query.size() % strip_rows) % strip_rows; }
    Cell end() const { return {query.size() + padding(), target.size() + padding()}; }
    Score last_diagonal() const { return Score(target.size()) - Score(query.size()); }
};

// The letters of all lanes, place by place, as a kind of scores takes them.
template <class Scores>
class LaneLetters {
  public:
    void lay_out(const std::vector<LanePair*>& pairs, Cell last, const Scores& scores) {
        transpose(pairs, &LanePair::query, last.row, scores, queries);
        transpose(pairs, &LanePair::target, last.column, scores, targets);
    }

    std::vector<simd::UnsignedBytes> queries, targets;

  private:
    void transpose(const std::vector<LanePair*>& pairs, Letters LanePair::* side, size_t length,
                   const Scores& scores, std::vector<simd::UnsignedBytes>& symbols) {
        const size_t stride = (length / simd::section_bytes + 1) * simd::section_bytes;
        padded_.assign(band_lanes * stride, scores.padding());
        for (size_t lane = 0; lane < pairs.size(); ++lane) {
            const Letters letters = pairs[lane]->*side;
            std::copy(letters.begin(), letters.end(), &padded_[lane * stride]);
        }
        if (symbols.size() < stride) symbols.resize(stride);
        for (size_t first = 0; first < length; first += simd::section_bytes) {
            const simd::Columns columns =
                simd::transposed([&](size_t lane) { return &padded_[lane * stride + first]; });
            for (size_t index = 0; index < columns.size(); ++index) {
                symbols[first + index] = scores.symbols(columns[index]);
            }
        }
    }

    std::vector<Letter> padded_;
};

}  // namespace aligncli
