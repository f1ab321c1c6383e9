// Finds the best ungapped local score on all diagonals, as HMMER's SSV filter does (Eddy, 2011).
#include <cmath>

#include "core/arithmetic.hpp"
#include "pairwise/lanes.hpp"
#include "simd/vector.hpp"

namespace aligncli {
namespace {

using simd::Bytes;

constexpr size_t lane_count = simd::lane_count<int8_t>;
// A longer query is cut into overlapping windows, whose sums stay in registers. The cuts are the
// same for every kernel set, and so are the results.
constexpr size_t longest_window = 383, overlap = 48, length_step = 64;
constexpr Score highest_least_sum = UINT8_MAX;

// The striped profile of one query window. Lane i of vector v scores position i * vectors + v,
// counted from 1. Position 0 has the lowest score, which resets the sum that is shifted in.
class StripedWindow {
  public:
    StripedWindow(Letters window, const Scoring& scoring)
        : vectors_(round_up(window.size() + 1, length_step) / lane_count),
          scores_(scoring.alphabet_size() * vectors_, simd::broadcast<int8_t>(INT8_MIN)) {
        for (Letter letter = 0; letter < scoring.alphabet_size(); ++letter) {
            for (size_t place = 1; place <= window.size(); ++place) {
                const Score score = scoring.pair_at(window.begin() + place - 1, letter);
                scores_[letter * vectors_ + place % vectors_][place / vectors_] =
                    int8_t(std::clamp<Score>(score, INT8_MIN, INT8_MAX));
            }
        }
    }

    template <size_t Vectors = (longest_window + 1) / lane_count>
    bool reaches(Letters target, Score least_sum) const {
        if constexpr (Vectors > length_step / lane_count) {
            if (vectors_ < Vectors) {
                return reaches<Vectors - length_step / lane_count>(target, least_sum);
            }
        }
        // INT8_MIN stands for 0, so saturation restarts a sum that would become negative.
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
        // To save time, maxima are taken only in every second column, including the last.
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

std::vector<StripedWindow> windows_of(Letters query, const Scoring& scoring) {
    std::vector<StripedWindow> windows;
    for (size_t start = 0; start < query.size(); start += longest_window - overlap) {
        windows.emplace_back(query.part(start, longest_window), scoring);
        if (start + longest_window >= query.size()) break;
    }
    return windows;
}

}  // namespace

std::vector<Score> screened_local_scores(const Pairs& pairs, const Scoring& scoring,
                                         double nats_per_unit, double excess, Monitor& monitor) {
    if (scoring.alphabet_size() > profile_row_size || !(nats_per_unit > 0) ||
        !std::isfinite(excess)) {
        throw std::invalid_argument("the gapless screen does not fit the scores");
    }
    std::vector<Score> scores(pairs.size());
    for (const Pairs::Row& row : pairs.rows()) {
        const Letters query = pairs.queries()[row.query];
        const std::vector<StripedWindow> windows = windows_of(query, scoring);
        std::vector<Part> passed;
        for (size_t index = row.first_target; index < row.end_target; ++index) {
            const Letters target = pairs.targets()[index];
            const double cells = double(query.size()) * double(target.size());
            const double least = (std::log(cells + 1) + excess) / nats_per_unit;
            const auto least_sum = Score(std::clamp<double>(least, 0, highest_least_sum));
            const auto reaches = [&](const auto& window) {
                return window.reaches(target, least_sum);
            };
            if (std::any_of(windows.begin(), windows.end(), reaches)) {
                passed.emplace_back(index, 0, target.size());
            } else {
                monitor.advance(query.size() * target.size());
            }
        }
        const Sequences targets = pairs.targets().parts(passed);
        const Pairs chosen(pairs.queries(), targets, {{row.query, 0, targets.size()}});
        const std::vector<Score> found =
            align_batch(chosen, scoring, Mode::local, false, monitor).scores;
        for (size_t index = 0; index < found.size(); ++index) {
            scores[row.result(std::get<0>(passed[index]))] = found[index];
        }
    }
    return scores;
}

}  // namespace aligncli
