// Sums every diagonal of each pair, as HMMER's first filter does (Eddy, 2011).
#include "pairwise/gapless.hpp"

#include <cmath>

#include "core/arithmetic.hpp"
#include "pairwise/lanes.hpp"
#include "simd/vector.hpp"

namespace aligncli {
namespace {

using simd::Bytes;

constexpr size_t lane_count = simd::lane_count<int8_t>;
// A longer query is cut into overlapping pieces, whose sums stay in registers. The cuts are the
// same for every kernel set, and so are the results.
constexpr size_t longest_piece = 383, overlap = 48, length_step = 64;
constexpr Score highest_least_sum = UINT8_MAX;

// The scores of a piece of the query. Lane i of vector v is for its place i * vectors + v, counted
// from 1. Place 0 has the lowest score, which turns the byte that is shifted in into an empty sum.
class StripedPiece {
  public:
    StripedPiece(Letters piece, const Scoring& scoring)
        : vectors_(divide_up(piece.size() + 1, length_step) * length_step / lane_count),
          scores_(scoring.alphabet_size() * vectors_, simd::broadcast<int8_t>(INT8_MIN)) {
        for (Letter letter = 0; letter < scoring.alphabet_size(); ++letter) {
            for (size_t place = 1; place <= piece.size(); ++place) {
                const Score score = scoring.pair_at(piece.begin() + place - 1, letter);
                scores_[letter * vectors_ + place % vectors_][place / vectors_] =
                    int8_t(std::clamp<Score>(score, INT8_MIN, INT8_MAX));
            }
        }
    }

    template <size_t Vectors = (longest_piece + 1) / lane_count>
    bool reaches(Letters target, Score least_sum) const {
        if constexpr (Vectors > length_step / lane_count) {
            if (vectors_ < Vectors) {
                return reaches<Vectors - length_step / lane_count>(target, least_sum);
            }
        }
        // Sums count up from the lowest byte, so saturation restarts them where they fall below 0.
        constexpr size_t peak_count = Vectors <= 8 ? Vectors : 3;  // as registers allow
        Bytes sums[Vectors], peaks[peak_count], peak = simd::broadcast<int8_t>(INT8_MIN);
        std::fill_n(sums, Vectors, peak);
        std::fill_n(peaks, peak_count, peak);
        const auto add = [&](Letter letter) {
            const Bytes* const scores = &scores_[letter * Vectors];
            const Bytes shifted = simd::shift_up<1>(sums[Vectors - 1]);
#pragma GCC unroll 24
            for (size_t left = Vectors; left > 0; --left) {
                const size_t index = left - 1;
                sums[index] =
                    simd::saturating_add(index ? sums[index - 1] : shifted, scores[index]);
            }
        };
        // The sums are looked at after every second letter, counted from the last.
        if (target.size() % 2) add(target[0]);
        for (size_t column = target.size() % 2; column < target.size(); column += 2) {
            add(target[column]);
            add(target[column + 1]);
#pragma GCC unroll 24
            for (size_t index = 0; index < Vectors; ++index) {
                peaks[index % peak_count] = simd::max(peaks[index % peak_count], sums[index]);
            }
        }
        for (Bytes each : peaks) peak = simd::max(peak, each);
        return simd::any(peak >= int8_t(INT8_MIN + least_sum));
    }

  private:
    size_t vectors_;
    std::vector<Bytes> scores_;  // by the target's letter
};

std::vector<StripedPiece> pieces_of(Letters query, const Scoring& scoring) {
    std::vector<StripedPiece> pieces;
    for (size_t start = 0; start < query.size(); start += longest_piece - overlap) {
        pieces.emplace_back(query.part(start, longest_piece), scoring);
        if (start + longest_piece >= query.size()) break;
    }
    return pieces;
}

}  // namespace

std::vector<Score> screened_local_scores(const Pairs& pairs, const Scoring& scoring,
                                         GaplessScreen screen, Monitor& monitor) {
    if (scoring.alphabet_size() > profile_row_size || !(screen.nats_per_unit > 0) ||
        !std::isfinite(screen.excess)) {
        throw std::invalid_argument("the gapless screen does not fit the scores");
    }
    std::vector<Score> scores(pairs.size());
    for (const Pairs::Row& row : pairs.rows()) {
        const Letters query = pairs.queries()[row.query];
        const std::vector<StripedPiece> pieces = pieces_of(query, scoring);
        std::vector<Part> passed;
        for (size_t index = row.first_target; index < row.end_target; ++index) {
            const Letters target = pairs.targets()[index];
            const double cells = double(query.size()) * double(target.size());
            const double least = (std::log(cells + 1) + screen.excess) / screen.nats_per_unit;
            const auto least_sum = Score(std::clamp<double>(least, 0, highest_least_sum));
            const auto reaches = [&](const auto& piece) {
                return piece.reaches(target, least_sum);
            };
            if (std::any_of(pieces.begin(), pieces.end(), reaches)) {
                passed.emplace_back(index, 0, target.size());
            } else {
                monitor.advance(query.size() * target.size());
            }
        }
        const Sequences targets = pairs.targets().parts(passed);
        Pairs chosen(pairs.queries(), targets);
        chosen.add_row(row.query, 0, targets.size());
        const std::vector<Score> found =
            align_batch(chosen, scoring, Mode::local, false, monitor).scores;
        for (size_t index = 0; index < found.size(); ++index) {
            scores[row.result(std::get<0>(passed[index]))] = found[index];
        }
    }
    return scores;
}

}  // namespace aligncli
