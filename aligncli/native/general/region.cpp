// Relaxes the scoring, and reads the bounds of a region from the tiles of a sweep.
#include "general/region.hpp"

#include <cmath>
#include <numeric>

#include "core/cigar.hpp"
#include "pairwise/sweep.hpp"

namespace aligncli::general {
namespace {

constexpr size_t fewest_boxes = 16;
// Each tile is read right after it is filled, so it should fit the second-level cache.
constexpr size_t tile_bytes = 256 << 10, narrowest_tile = 32;
constexpr Score largest_relaxed_score = 1 << 20;
// Gap costs that would divide the unit of the letter scores further than this are rounded down.
constexpr Score finest_division = 20;

Score cheapest_letter(const Problem& problem) {
    Score least = score_limit;
    for (const std::vector<Score>* sums : {&problem.query_sums, &problem.target_sums}) {
        for (size_t place = 1; place < sums->size(); ++place) {
            least = std::min(least, (*sums)[place] - (*sums)[place - 1]);
        }
    }
    return least;
}

// The least that a gap can cost, from length 1 to where the costs go on in a straight line.
std::vector<Score> least_costs(const Problem& problem) {
    const size_t longest = std::max(problem.query.size(), problem.target.size());
    const Score letter = cheapest_letter(problem);
    std::vector<Score> costs;
    for (size_t length = 1; length <= std::min(problem.gaps.listed(), longest) + 1; ++length) {
        costs.push_back(problem.gaps.of_length(length) + Score(length) * letter);
    }
    return costs;
}

// The most by which the rest of a gap can cost less than `extend` for each letter.
Score largest_saving(const std::vector<Score>& costs, Score extend) {
    Score highest = costs[0], saving = 0;
    for (size_t index = 1; index < costs.size(); ++index) {
        const Score excess = costs[index] - Score(index) * extend;
        highest = std::max(highest, excess);
        saving = std::max(saving, highest - excess);
    }
    return saving;
}

// Fits a straight line under the gap costs, and divides all scores by a common unit. There is none
// for profiles, or for scores that are too large for narrow lanes.
std::optional<Relaxation> relax(const Problem& problem) {
    const Scoring& scoring = problem.scoring;
    if (scoring.has_profiles()) return std::nullopt;
    const std::vector<Score> costs = least_costs(problem);
    Score open = *std::min_element(costs.begin(), costs.end());
    Score extend = std::clamp<Score>(costs.back() - costs[costs.size() - 2], 0, open);
    for (size_t index = 1; index < costs.size(); ++index) {
        extend = std::min(extend, (costs[index] - open) / Score(index));
    }

    const size_t letters = scoring.alphabet_size();
    std::vector<Score> pairs(scoring.row(0), scoring.row(0) + letters * letters);
    Score pair_unit = 0;
    for (Score score : pairs) pair_unit = std::gcd(pair_unit, score);
    Score unit = std::max<Score>(pair_unit, 1);
    for (Score cost : {extend, open}) {
        const Score finer = std::gcd(unit, cost);
        if (problem.gaps.shape() == Shape::affine || pair_unit / finer <= finest_division) {
            unit = finer;
        }
    }
    for (Score& score : pairs) score /= unit;
    open /= unit;
    extend /= unit;
    const Score largest_pair = std::max(scoring.best_pair(), -scoring.worst_pair()) / unit;
    if (std::max(largest_pair, open) > largest_relaxed_score) return std::nullopt;
    return Relaxation{Scoring(std::move(pairs), letters, open, extend), unit,
                      (open - extend) * unit + largest_saving(costs, extend * unit)};
}

// The score of a path under the problem's own costs.
Score true_score(const Problem& problem, const Path& path) {
    Score score = 0;
    Cell cell = path.start;
    for (const auto [step, length] : runs_of(path.cigar)) {
        const Cell end = cell.after(step, length);
        if (is_indel(step))
            score -= problem.gaps.of_length(length) + problem.letter_costs(cell, end);
        for (size_t at = 0; !is_indel(step) && at < length; ++at) {
            score += problem.scoring.pair(problem.query[cell.row + at],
                                          problem.target[cell.column + at]);
        }
        cell = end;
    }
    return score;
}

std::vector<Letter> reversed(Letters letters) {
    return {std::make_reverse_iterator(letters.end()), std::make_reverse_iterator(letters.begin())};
}

// The highest score in each lane over some columns of a tile. All are tilted like the lane's first
// row in the first of these columns.
template <class Lane>
simd::Vector<Lane> highest(const TileFiller<Lane>& tile, size_t first, size_t end, Lane step) {
    const size_t segments = tile.block().segments();
    simd::Vector<Lane> peak{}, column_tilt{};
    for (size_t column = first; column < end; ++column, column_tilt += step) {
        simd::Vector<Lane> tilt = column_tilt;
        for (size_t segment = 0; segment < segments; ++segment, tilt += step) {
            peak = simd::max(peak, tile.cells(segment, column + 1) - tilt);
        }
    }
    return peak;
}

}  // namespace

std::optional<Region> Region::find(const Problem& problem, size_t box_side, size_t memory,
                                   Monitor& monitor) {
    const size_t cells = problem.query.size() * problem.target.size();
    if (box_side == 0 || cells / box_side / box_side < fewest_boxes) return std::nullopt;
    std::optional<Relaxation> relaxation = relax(problem);
    if (!relaxation) return std::nullopt;

    TileLimits limits;
    limits.checkpoint_bytes = memory;
    const Path guess = TiledAligner(relaxation->scoring, problem.mode, monitor, limits)
                           .align(problem.query, problem.target)
                           .path;
    Score least = true_score(problem, guess);
    if (problem.mode == Mode::local) least = std::max<Score>(least, 0);

    const size_t affordable_boxes = std::max(memory / sizeof(Score), fewest_boxes);
    box_side = std::max(box_side, size_t(std::sqrt(cells / affordable_boxes)));
    Region region(problem, std::move(*relaxation), least, box_side);
    const std::vector<Letter> query = reversed(problem.query), target = reversed(problem.target);
    if (region.sweep<int16_t>(query, target, monitor) ||
        region.sweep<int32_t>(query, target, monitor)) {
        return region;
    }
    return std::nullopt;
}

template <class Lane>
bool Region::sweep(Letters reversed_query, Letters reversed_target, Monitor& monitor) try {
    const Tilt tilt(relaxation_.scoring);
    TileLimits limits;
    limits.column_bytes = box_width_ * sizeof(simd::Vector<Lane>);
    limits.tile_bytes = std::max(tile_bytes, narrowest_tile * limits.column_bytes);
    TileFiller<Lane> filler(tilt, problem_.mode);
    Monitor uncounted;
    const auto tiling =
        Tiling::within<Lane>(limits, tilt, problem_.mode, reversed_query, reversed_target);
    Sweep<Lane> tiles(filler, tiling, limits, uncounted);
    // A lane holds a run of rows, and these make one box.
    box_height_ = tiles.height() / simd::lane_count<Lane>;
    require_lane_holds<Lane>(tilt.zero({box_height_, box_width_}));
    strips_.assign(divide_up(reversed_target.size(), box_width_), {});
    tiles.watch([&](Cell origin, size_t width, const TileFiller<Lane>& tile) {
        const size_t run = tile.block().segments(), end_row = origin.row + tile.block().rows();
        for (size_t first = 0, end; first < width; first = end) {
            const size_t column = origin.column + first, strip = column / box_width_;
            end = std::min((strip + 1) * box_width_ - origin.column, width);
            const auto peak = highest(tile, first, end, Lane(tilt.step()));
            for (size_t lane = 0, row = origin.row; row < end_row; ++lane, row += run) {
                const Score bound = tile.base() + peak[lane] - tilt.zero({row + 1, column + 1});
                note(strips_[strip], {row, std::min(row + run, end_row)}, bound * relaxation_.unit);
            }
        }
        monitor.advance(0);
    });
    // The quotient is rounded towards zero, and no relaxed score lies between the two.
    tiles.find_end(least_ / relaxation_.unit, Pass::main, nullptr);
    return true;
} catch (LanesTooNarrow) {
    return false;
}

void Region::note(Strip& strip, Rows rows, Score bound) {
    // The last block of rows has shorter runs, which may straddle two boxes.
    for (size_t box = rows.first / box_height_; box * box_height_ < rows.end; ++box) {
        strip.raise(box, bound);
    }
    if (bound >= least_) strip.reaching = strip.reaching.with(rows);
}

// Blocks come in order, so no box lies before the first that was raised.
void Region::Strip::raise(size_t box, Score bound) {
    if (bounds.empty()) first_box = box;
    const size_t index = box - first_box;
    while (bounds.size() <= index) bounds.push_back(impossible);
    bounds[index] = std::max(bounds[index], bound);
}

Score Region::most_to_come(Cell cell) const {
    const size_t rows = problem_.query.size() - cell.row;
    const size_t columns = problem_.target.size() - cell.column;
    if (rows == 0 || columns == 0) {
        if (problem_.may_end(cell)) return 0;
        return -relaxation_.scoring.gap(rows + columns) * relaxation_.unit;
    }
    const Strip& strip = strips_[(columns - 1) / box_width_];
    const size_t box = (rows - 1) / box_height_;
    const bool is_swept = box >= strip.first_box && box - strip.first_box < strip.bounds.size();
    return is_swept ? strip.bounds[box - strip.first_box] : impossible;
}

Rows Region::starts(size_t column) const {
    const size_t rows = problem_.query.size(), columns = problem_.target.size() - column;
    if (!problem_.may_start({1, column})) {
        return problem_.may_start({0, column}) && admits({0, column}, 0) ? Rows{0, 1} : Rows{};
    }
    if (column == 0 || least_ <= 0) return {0, rows + 1};
    if (columns == 0) return {};
    const Rows reaching = strips_[(columns - 1) / box_width_].reaching;
    return {rows - reaching.end, rows - reaching.first};
}

}  // namespace aligncli::general
