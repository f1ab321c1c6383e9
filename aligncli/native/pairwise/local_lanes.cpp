// Scores many targets at once, in 8-bit lanes.
// The method is Rognes's SWIPE: when a target ends, its lane goes straight on to the next.
#include "pairwise/local_lanes.hpp"

#include <array>
#include <queue>

#include "core/arithmetic.hpp"
#include "pairwise/tiled.hpp"
#include "simd/byte_lanes.hpp"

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

// Targets laid end to end in one row of letters for each lane, each on a multiple of `stride`.
class PackedTargets {
  public:
    struct Ending {
        size_t pass, lane, target;
    };

    // Replaces the targets, and keeps the memory.
    void pack(const Sequences& targets, size_t first, size_t end) {
        assign_lanes(targets, first, end);
        passes = endings.empty() ? 0 : endings.back().pass + 1;
        row_size_ = divide_up(passes * stride, simd::section_bytes) * simd::section_bytes;
        rows_.assign(lane_count * row_size_, padding);
        for (const auto& [pass, lane, target] : endings) {
            const Letters letters = targets[target];
            const size_t start = (pass + 1 - passes_of(letters)) * stride;
            std::copy(letters.begin(), letters.end(), &rows_[lane * row_size_ + start]);
        }
    }

    // The letters of all lanes, from a multiple of `simd::section_bytes` on.
    simd::Columns columns(size_t first) const {
        return simd::transposed([&](size_t lane) { return &rows_[lane * row_size_ + first]; });
    }

    size_t passes = 0;
    std::vector<Ending> endings;  // in the order of their passes

  private:
    static size_t passes_of(Letters target) { return divide_up(target.size(), stride); }

    // Each target goes to the lane that comes free first. Long ones go before short ones, by their
    // power of two, so that the lanes end close together.
    void assign_lanes(const Sequences& targets, size_t first, size_t end) {
        std::array<std::vector<size_t>, 64> by_leading_zeros;
        size_t remaining = 0;
        for (size_t target = first; target < end; ++target) {
            const size_t length = passes_of(targets[target]);
            if (length > 0) by_leading_zeros[__builtin_clzll(length)].push_back(target);
            remaining += length;
        }
        endings.clear();
        const auto ends_later = [](const Ending& one, const Ending& other) {
            return one.pass > other.pass;
        };
        std::priority_queue<Ending, std::vector<Ending>, decltype(ends_later)> running(ends_later);
        for (const std::vector<size_t>& alike : by_leading_zeros) {
            for (size_t target : alike) {
                const size_t length = passes_of(targets[target]);
                if (running.size() == lane_count) {
                    endings.push_back(running.top());
                    running.pop();
                    running.push({endings.back().pass + length, endings.back().lane, target});
                } else if (2 * length * lane_count <= 3 * remaining) {
                    running.push({length - 1, running.size(), target});
                } else {
                    remaining -= length;  // so long a target would leave the other lanes idle
                }
            }
        }
        for (; !running.empty(); running.pop()) endings.push_back(running.top());
    }

    size_t row_size_ = 0;
    std::vector<Letter> rows_;
};

// Runs the Smith-Waterman recurrence for one query over packed targets.
class LaneScorer {
  public:
    static bool suits(const Scoring& scoring) {
        return scoring.alphabet_size() <= padding && scoring.best_pair() <= largest_lane_score;
    }

    explicit LaneScorer(const Scoring& scoring)
        : scoring_(scoring),
          alphabet_size_(scoring.alphabet_size()),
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
        std::vector<Letter> used;
        for (Letter letter = 0; letter < alphabet_size_ && !scoring_.has_profiles(); ++letter) {
            if (std::count(query.begin(), query.end(), letter)) used.push_back(letter);
        }
        Bytes peak{}, continuing{};
        auto ending = packed.endings.begin();
        simd::Columns columns{};
        for (size_t pass = 0; pass < packed.passes; ++pass) {
            const size_t first = pass * stride % columns.size();
            if (first == 0) columns = packed.columns(pass * stride);
            Bytes targets[stride];
            std::copy_n(&columns[first], stride, targets);
            for (Letter letter : used) {
                const Table table = tables_[letter];
                for (size_t column = 0; column < stride; ++column) {
                    profile_[letter][column] = simd::lookup(table.data(), targets[column]);
                }
            }
            const auto by_matrix = [&](const Letter& letter, size_t column) {
                return profile_[letter][column];
            };
            const auto by_profile = [&](const Letter& letter, size_t column) {
                return simd::lookup(scoring_.profile_row(&letter), targets[column]);
            };
            peak = scoring_.has_profiles() ? fill(query, by_profile, peak & continuing, continuing)
                                           : fill(query, by_matrix, peak & continuing, continuing);
            continuing = simd::broadcast<int8_t>(-1);
            for (; ending != packed.endings.end() && ending->pass == pass; ++ending) {
                if (peak[ending->lane] <= safe_limit_) report(ending->target, peak[ending->lane]);
                continuing[ending->lane] = 0;
            }
            if (pass % 64 == 63) monitor.advance(64 * stride * lane_count * query.size());
        }
    }

  private:
    using Table = std::array<int8_t, simd::lookup_size>;
    struct Row {
        Bytes best, gap_right;
    };

    // Clamping a cost changes nothing: 127 already wipes out any score that a lane holds.
    static int8_t narrow(Score score) {
        return int8_t(std::clamp<Score>(score, -INT8_MAX, INT8_MAX));
    }

    // Sums may wrap, but only after the peak has passed the safe limit, where it then stays.
    template <class PairScores>
    Bytes fill(Letters query, PairScores pair_scores, Bytes peak, Bytes continuing) {
        const Bytes open = open_, extend = extend_;
        Bytes diagonal[stride] = {}, gap_down[stride] = {};
        Row* row = rows_.data();
        for (const Letter& letter : query) {
            Bytes left = row->best & continuing, gap_right = row->gap_right & continuing;
#pragma GCC unroll 4
            for (size_t column = 0; column < stride; ++column) {
                Bytes best = simd::wrapping_add(diagonal[column], pair_scores(letter, column));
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

    const Scoring& scoring_;
    size_t alphabet_size_;
    Bytes open_, extend_;
    int8_t safe_limit_;
    Table tables_[padding];
    Bytes profile_[padding][stride];
    std::vector<Row> rows_;
};

void score_in_lanes(const Pairs& pairs, const Scoring& scoring, Monitor& monitor,
                    std::vector<Score>& scores) {
    LaneScorer scorer(scoring);
    PackedTargets packed;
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
        packed.pack(targets, first, end);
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
