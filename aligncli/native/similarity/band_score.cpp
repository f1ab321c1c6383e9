// Fills a band row by row, with one diagonal in each 16-bit lane.
#include "similarity/band_score.hpp"

#include "core/arithmetic.hpp"
#include "simd/vector.hpp"

namespace aligncli::similarity {
namespace {

using Lanes = simd::Vector<int16_t>;

constexpr size_t lane_count = simd::lane_count<int16_t>;
constexpr size_t width_step = 32;  // for every kernel set, so that all give the same scores
constexpr Score largest_step = 100;
constexpr int16_t highest_sum = INT16_MAX - INT8_MAX;
constexpr Letter outside = simd::lookup_size - 1;

}  // namespace

BandScorer::BandScorer(const Scoring& scoring)
    : divisor_(std::max({scoring.best_pair(), scoring.open(), Score{0}}) / largest_step + 1),
      open_(Lane(scoring.open() / divisor_)),
      extend_(Lane(std::min(scoring.extend(), scoring.open()) / divisor_)) {
    static_assert(std::tuple_size_v<ByteScores> == simd::lookup_size);
    if (scoring.alphabet_size() > outside) throw std::invalid_argument("too many letters to rank");
    scores_ = byte_scores(scoring, divisor_);
}

Score BandScorer::score(Letters query, Letters target, DiagonalBand band) {
    const size_t width = round_up(size_t(band.highest - band.lowest + 1), width_step);
    const size_t rows = band.end_row - band.first_row;
    // Letters are in the high bytes, so that a shift gives their scores with the sign.
    letters_.assign(rows + width, outside << 8);
    const ptrdiff_t origin = ptrdiff_t(band.first_row) + band.lowest;
    const ptrdiff_t end = std::min(origin + ptrdiff_t(rows + width), ptrdiff_t(target.size()));
    for (ptrdiff_t column = std::max<ptrdiff_t>(origin, 0); column < end; ++column) {
        letters_[column - origin] = Lane(target[column] << 8);
    }
    // A gap moves to the next diagonal with each row. Offsetting its array by the row does that
    // without shifting any lanes.
    best_.assign(width, 0);
    gap_down_.assign(rows + width, 0);
    gap_right_.assign(rows + width, 0);
    const Lanes open = simd::broadcast(open_), extend = simd::broadcast(extend_);
    Lanes peak{};
    for (size_t row = 0; row < rows; ++row) {
        const int8_t* const scores = scores_[query[band.first_row + row]].data();
        const Lane* const letters = &letters_[row];
        Lane *const best = best_.data(), *const downs = &gap_down_[row];
        Lane* const rights = &gap_right_[rows - row];
        for (size_t lane = 0; lane < width; lane += lane_count) {
            const Lanes pair =
                Lanes(simd::lookup(scores, simd::Bytes(simd::load(letters + lane)))) >> 8;
            const Lanes down = simd::load(downs + lane), right = simd::load(rights + lane);
            const Lanes sum = simd::min(simd::load(best + lane) + pair, Lanes{} + highest_sum);
            const Lanes cell = simd::max(simd::max(sum, Lanes{}), simd::max(down, right));
            peak = simd::max(peak, cell);
            simd::store(best + lane, cell);
            simd::store(downs + lane, simd::max(down - extend, cell - open));
            simd::store(rights + lane, simd::max(right, cell - open));
        }
    }
    return simd::largest(peak) * divisor_;
}

}  // namespace aligncli::similarity
