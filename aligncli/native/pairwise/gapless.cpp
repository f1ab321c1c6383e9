// Sums every diagonal of each pair, as HMMER's first filter does (Eddy, 2011).
#include "pairwise/gapless.hpp"

#include <cmath>

#include "pairwise/local_lanes.hpp"
#include "simd/circular_profile.hpp"

namespace aligncli {
namespace {

using simd::Bytes, simd::CircularProfile;

constexpr size_t lane_count = simd::lane_count<int8_t>, most_vectors = 4;
// Higher sums may run on past the end of the query, so they all pass.
constexpr Score highest_least_sum = INT8_MAX;

// The highest sums on some vectors of diagonals, which start from `row` on.
template <size_t Vectors>
Bytes peaks_of(const CircularProfile& profile, Letters target, size_t row) {
    Bytes sums[Vectors], peaks[Vectors];
    for (size_t index = 0; index < Vectors; ++index) sums[index] = peaks[index] = profile.zero();
    for (const Letter* letter = target.begin(); letter != target.end(); row = 0) {
        const size_t count = std::min(profile.period() - row, size_t(target.end() - letter));
#pragma GCC unroll 2
        for (size_t step = 0; step < count; ++step) {
            const int8_t* const scores = profile.scores(letter[step], row + step);
#pragma GCC unroll 4
            for (size_t index = 0; index < Vectors; ++index) {
                sums[index] =
                    simd::saturating_add(sums[index], simd::load(scores + index * lane_count));
                peaks[index] = simd::max(peaks[index], sums[index]);
            }
        }
        letter += count;
    }
    for (size_t index = 1; index < Vectors; ++index) peaks[0] = simd::max(peaks[0], peaks[index]);
    return peaks[0];
}

bool reaches(const CircularProfile& profile, Letters target, Score least_sum) {
    constexpr decltype(&peaks_of<1>) by_width[] = {peaks_of<1>, peaks_of<2>, peaks_of<3>,
                                                   peaks_of<most_vectors>};
    const Bytes least = simd::broadcast(int8_t(INT8_MIN + least_sum));
    for (size_t row = 0; row < profile.period(); row += most_vectors * lane_count) {
        const size_t vectors = std::min((profile.period() - row) / lane_count, most_vectors);
        if (simd::any(by_width[vectors - 1](profile, target, row) >= least)) return true;
    }
    return false;
}

}  // namespace

std::vector<Score> screened_local_scores(const Pairs& pairs, const Scoring& scoring,
                                         GaplessScreen screen, Monitor& monitor) {
    if (scoring.alphabet_size() > simd::lookup_size || !(screen.nats_per_unit > 0) ||
        !std::isfinite(screen.excess)) {
        throw std::invalid_argument("the gapless screen does not fit the scores");
    }
    std::vector<Score> scores(pairs.size());
    for (const Pairs::Row& row : pairs.rows()) {
        const Letters query = pairs.queries()[row.query];
        const CircularProfile profile(query.size(), lane_count, most_vectors * lane_count,
                                      scoring.alphabet_size(), [&](size_t place, Letter letter) {
                                          return scoring.pair_at(&query.begin()[place], letter);
                                      });
        std::vector<Part> passed;
        for (size_t index = row.first_target; index < row.end_target; ++index) {
            const Letters target = pairs.targets()[index];
            const double cells = double(query.size()) * double(target.size());
            const double least = (std::log(cells + 1) + screen.excess) / screen.nats_per_unit;
            if (reaches(profile, target, Score(std::clamp<double>(least, 0, highest_least_sum)))) {
                passed.emplace_back(index, 0, target.size());
            } else {
                monitor.advance(query.size() * target.size());
            }
        }
        const Sequences targets = pairs.targets().parts(passed);
        Pairs chosen(pairs.queries(), targets);
        chosen.add_row(row.query, 0, targets.size());
        const std::vector<Score> found = local_scores(chosen, scoring, monitor);
        for (size_t index = 0; index < found.size(); ++index) {
            scores[row.result(std::get<0>(passed[index]))] = found[index];
        }
    }
    return scores;
}

}  // namespace aligncli
