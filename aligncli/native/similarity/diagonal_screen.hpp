// Finds the protein seeds of a few short queries, with no table of the targets.
//
// Each lane runs an ungapped local alignment along one diagonal, like HMMER's SSV filter, and seeds
// are sought only near high scores. The query wraps around, so that a lane runs along all the
// targets without a restart.
#pragma once

#include "similarity/seed_rule.hpp"

namespace aligncli::similarity {

// Screens every diagonal of one query.
class DiagonalScreen {
  public:
    // The query is padded to this length and repeated, so a diagonal that leaves its end re-enters
    // at its start. This many diagonals are scanned for each target letter.
    static size_t period_of(size_t length) { return divide_up(length + 1, narrow) * narrow; }

    DiagonalScreen(const SeedRule& rule, size_t query, size_t length, Monitor& monitor)
        : rule_(rule),
          monitor_(monitor),
          start_(rule.queries.start(query)),
          length_(length),
          period_(period_of(length)),
          row_size_(period_ + wide + steps),
          least_sum_(std::clamp<Score>(rule.neighbourhood.screens[query], 0, highest_least_sum)),
          profile_(simd::lookup_size * row_size_, INT8_MIN) {
        for (size_t place = 0; place < row_size_; ++place) {
            if (place % period_ >= length) continue;
            const auto& scores = rule.scores[rule.queries.letters()[start_ + place % period_]];
            for (size_t letter = 0; letter < scores.size(); ++letter) {
                profile_[letter * row_size_ + place] = scores[letter];
            }
        }
    }

    // Adds the seeds in joined targets, some of them twice. Gives up, with false, when there are
    // more than `limit`.
    bool collect(Letters targets, size_t limit, std::vector<Seed>& seeds) const {
        for (size_t first = 0; first < period_ && seeds.size() <= limit; first += wide) {
            if (first + wide <= period_) {
                scan<wide / lane_count>(targets, first, limit, seeds);
            } else {
                scan<narrow / lane_count>(targets, first, limit, seeds);
            }
        }
        monitor_.advance(targets.size() * length_);
        return seeds.size() <= limit;
    }

  private:
    using Bytes = simd::Bytes;
    static constexpr size_t lane_count = simd::lane_count<int8_t>;
    static constexpr size_t narrow = 2 * lane_count, wide = 2 * narrow;  // diagonals in one scan
    // The scores are checked every so many letters. The remainder at the end holds only spacers.
    static constexpr size_t steps = Joined::margin;
    // A cap that suits bytes. If both flanks together reach a higher score, one alone reaches this.
    static constexpr Score highest_least_sum = INT8_MAX / 2;

    // Sums the diagonals that start from `row` on, along all the targets.
    template <size_t Vectors>
    void scan(Letters targets, size_t row, size_t limit, std::vector<Seed>& seeds) const {
        // Sums count up from the lowest byte, so saturation restarts them where they fall below 0.
        const Bytes zero = simd::broadcast<int8_t>(INT8_MIN);
        const Bytes least = simd::broadcast(int8_t(INT8_MIN + least_sum_));
        Bytes sums[Vectors];
        for (Bytes& sum : sums) sum = zero;
        for (size_t column = 0; column + steps <= targets.size(); column += steps) {
            Bytes peaks[Vectors], highest = zero;
            for (Bytes& peak : peaks) peak = zero;
            const int8_t* const rows = profile_.data() + row;
#pragma GCC unroll 16
            for (size_t step = 0; step < steps; ++step) {
                const int8_t* const scores = rows + targets[column + step] * row_size_ + step;
#pragma GCC unroll 4
                for (size_t index = 0; index < Vectors; ++index) {
                    sums[index] =
                        simd::saturating_add(sums[index], simd::load(scores + index * lane_count));
                    peaks[index] = simd::max(peaks[index], sums[index]);
                }
            }
            for (Bytes peak : peaks) highest = simd::max(highest, peak);
            if (simd::any(highest >= least)) {
                for (size_t index = 0; index < Vectors; ++index) {
                    simd::each_true_lane(peaks[index] >= least, [&](size_t lane) {
                        add_seeds_near(targets, row + index * lane_count + lane, column, seeds);
                    });
                }
                if (seeds.size() > limit) return;
            }
            row = row + steps < period_ ? row + steps : row + steps - period_;
        }
    }

    // Adds the seeds that reach, with their flanks, into the `steps` cells from this one on.
    void add_seeds_near(Letters targets, size_t row, size_t column,
                        std::vector<Seed>& seeds) const {
        const size_t back = std::min(flank + rule_.kmer_size, column);
        const size_t end = std::min(column + steps + flank, targets.size() - flank);
        row = (row + period_ - back) % period_;
        for (column -= back; column < end; ++column, row = row + 1 < period_ ? row + 1 : 0) {
            const Letter* const kmer = targets.begin() + column;
            if (row < length_ && rule_.is_seed(start_ + row, kmer) &&
                !rule_.continues_run(start_ + row, kmer)) {
                seeds.emplace_back(start_ + row, column);
            }
        }
        monitor_.advance(0);
    }

    const SeedRule& rule_;
    Monitor& monitor_;
    size_t start_, length_, period_, row_size_;
    Score least_sum_;
    std::vector<int8_t> profile_;  // a query profile: a row for each target letter
};

}  // namespace aligncli::similarity
