// Scores many targets at once, in 8-bit lanes.
// The method is Rognes's SWIPE: when a target ends, its lane goes straight on to the next.
#include "pairwise/local_lanes.hpp"

#include <array>
#include <numeric>

#include "core/arithmetic.hpp"
#include "pairwise/tiled.hpp"
#include "simd/vector.hpp"

namespace aligncli {
namespace {

using simd::Bytes;

constexpr size_t lane_count = simd::lane_count<int8_t>;
constexpr size_t stride = 4;  // columns filled in one pass down the query
constexpr Letter padding = simd::lookup_size - 1;
constexpr size_t letters_per_packing = 1 << 19;  // stays in the second-level cache
constexpr size_t longest_query = 1 << 16;
constexpr Score largest_lane_score = 48;  // any more leaves too little room to be of use
constexpr Score unknown = -1;

// Targets laid end to end in lanes, each starting on a multiple of `stride`.
class PackedTargets {
  public:
    struct Ending {
        size_t pass, lane, target;
    };

    PackedTargets(const Sequences& targets, size_t first, size_t end) {
        const auto passes_of = [&](size_t target) {
            return divide_up(targets[target].size(), stride);
        };
        std::vector<size_t> order(end - first);
        std::iota(order.begin(), order.end(), first);
        std::sort(order.begin(), order.end(),
                  [&](size_t one, size_t other) { return passes_of(one) > passes_of(other); });
        size_t remaining = 0;
        for (size_t target : order) remaining += passes_of(target);

        std::array<size_t, lane_count> filled{};
        for (size_t target : order) {
            const size_t passes = passes_of(target);
            // A target far longer than the rest would leave the other lanes idle.
            if (passes == 0 || (endings.empty() && 2 * passes * lane_count > 3 * remaining)) {
                remaining -= passes;
                continue;
            }
            const size_t lane = std::min_element(filled.begin(), filled.end()) - filled.begin();
            const size_t start = filled[lane] * stride;
            filled[lane] += passes;
            endings.push_back({filled[lane] - 1, lane, target});
            if (filled[lane] * stride > columns.size()) {
                columns.resize(filled[lane] * stride, simd::broadcast<int8_t>(padding));
            }
            Letter* place = reinterpret_cast<Letter*>(&columns[start]) + lane;
            for (Letter letter : targets[target]) {
                *place = letter;
                place += lane_count;
            }
        }
        std::sort(endings.begin(), endings.end(),
                  [](const Ending& one, const Ending& other) { return one.pass < other.pass; });
    }

    std::vector<Bytes> columns;
    std::vector<Ending> endings;
};

// Runs the Smith-Waterman recurrence for one query over packed targets.
class LaneScorer {
  public:
    static bool suits(const Scoring& scoring) {
        return scoring.alphabet_size() <= padding && scoring.best_pair() <= largest_lane_score;
    }

    explicit LaneScorer(const Scoring& scoring)
        : alphabet_size_(scoring.alphabet_size()),
          open_(simd::broadcast(narrow(scoring.open()))),
          extend_(simd::broadcast(narrow(scoring.extend()))),
          safe_limit_(narrow(INT8_MAX - std::max<Score>(scoring.best_pair(), 0))) {
        for (size_t query = 0; query < alphabet_size_; ++query) {
            tables_[query].fill(-INT8_MAX);
            for (size_t target = 0; target < alphabet_size_; ++target) {
                tables_[query][target] = narrow(scoring.pair(Letter(query), Letter(target)));
            }
        }
    }

    // Calls `report(target, score)` for each target whose score stayed within the lanes.
    template <class Report>
    void scan(Letters query, const PackedTargets& packed, Monitor& monitor, Report report) {
        rows_.assign(query.size(), Row{});
        std::array<bool, padding> used{};
        for (Letter letter : query) used[letter] = true;
        Bytes peak{}, continuing{};
        auto ending = packed.endings.begin();
        for (size_t pass = 0; pass < packed.columns.size() / stride; ++pass) {
            for (size_t letter = 0; letter < alphabet_size_; ++letter) {
                if (!used[letter]) continue;
                for (size_t column = 0; column < stride; ++column) {
                    profile_[letter][column] = simd::lookup(tables_[letter].data(),
                                                            packed.columns[pass * stride + column]);
                }
            }
            peak = fill(query, peak & continuing, continuing);
            continuing = simd::broadcast<int8_t>(-1);
            for (; ending != packed.endings.end() && ending->pass == pass; ++ending) {
                if (peak[ending->lane] <= safe_limit_) report(ending->target, peak[ending->lane]);
                continuing[ending->lane] = 0;
            }
            if (pass % 64 == 63) monitor.advance(64 * stride * lane_count * query.size());
        }
    }

  private:
    struct Row {
        Bytes best, gap_right;
    };

    // Clamping a cost changes nothing: 127 already wipes out any score that a lane holds.
    static int8_t narrow(Score score) {
        return int8_t(std::clamp<Score>(score, -INT8_MAX, INT8_MAX));
    }

    // Sums may wrap, but only after the peak has passed the safe limit, where it then stays.
    Bytes fill(Letters query, Bytes peak, Bytes continuing) {
        const Bytes open = open_, extend = extend_;
        Bytes diagonal[stride] = {}, gap_down[stride] = {};
        Row* row = rows_.data();
        for (Letter letter : query) {
            const Bytes* const pair_scores = profile_[letter];
            Bytes left = row->best & continuing, gap_right = row->gap_right & continuing;
#pragma GCC unroll 4
            for (size_t column = 0; column < stride; ++column) {
                Bytes best = simd::wrapping_add(diagonal[column], pair_scores[column]);
                peak = simd::max(peak, best);
                // Gap scores stop at zero, which gives the cell its floor too.
                best = simd::max(simd::max(best, gap_down[column]), gap_right);
                const Bytes opened = simd::subtract_to_zero(best, open);
                gap_right = simd::max(simd::wrapping_subtract(gap_right, extend), opened);
                gap_down[column] =
                    simd::max(simd::wrapping_subtract(gap_down[column], extend), opened);
                diagonal[column] = left;
                left = best;
            }
            *row++ = {left, gap_right};
        }
        return peak;
    }

    size_t alphabet_size_;
    Bytes open_, extend_;
    int8_t safe_limit_;
    std::array<int8_t, simd::lookup_size> tables_[padding];
    Bytes profile_[padding][stride];
    std::vector<Row> rows_;
};

void score_in_lanes(const Pairs& pairs, const Scoring& scoring, Monitor& monitor,
                    std::vector<Score>& scores) {
    LaneScorer scorer(scoring);
    const Sequences& targets = pairs.targets();
    size_t remaining = 0;
    for (size_t target = pairs.first_target(); target < pairs.end_target(); ++target) {
        remaining += targets[target].size();
    }
    const size_t share = remaining / (remaining / letters_per_packing + 1) + 1;
    for (size_t first = pairs.first_target(), end; first < pairs.end_target(); first = end) {
        end = first;
        for (size_t letters = 0; end < pairs.end_target() && letters < share; ++end) {
            letters += targets[end].size();
        }
        const PackedTargets packed(targets, first, end);
        for (const Pairs::Row& row : pairs.rows()) {
            const Letters query = pairs.queries()[row.query];
            const size_t wanted_first = std::max(row.first_target, first);
            const size_t wanted_end = std::min(row.end_target, end);
            if (query.size() > longest_query || wanted_first + (end - first) / 3 >= wanted_end) {
                continue;
            }
            scorer.scan(query, packed, monitor, [&](size_t target, Score score) {
                if (row.holds(target)) scores[row.result(target)] = score;
            });
        }
    }
}

}  // namespace

std::vector<Score> local_scores(const Pairs& pairs, const Scoring& scoring, Monitor& monitor) {
    TiledAligner aligner(scoring, Mode::local, monitor);
    std::vector<Score> scores(pairs.size(), unknown);
    if (LaneScorer::suits(scoring)) score_in_lanes(pairs, scoring, monitor, scores);
    auto known = scores.begin();
    return pairs.map([&](Letters query, Letters target) {
        const Score score = *known++;
        return score == unknown ? aligner.best_end(query, target).score : score;
    });
}

}  // namespace aligncli
