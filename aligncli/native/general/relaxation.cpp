// Fits a straight line under the gap costs, and divides all scores by a common unit.
#include "general/relaxation.hpp"

#include <numeric>

#include "core/cigar.hpp"

namespace aligncli::general {
namespace {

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

}  // namespace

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

Score true_score(const Problem& problem, const Path& path) {
    Score score = 0;
    auto [row, column] = path.start;
    for (auto [step, length] : runs_of(path.cigar)) {
        if (step == Step::down) {
            score -= problem.gaps.of_length(length) + problem.query_sums[row + length] -
                     problem.query_sums[row];
            row += length;
        } else if (step == Step::right) {
            score -= problem.gaps.of_length(length) + problem.target_sums[column + length] -
                     problem.target_sums[column];
            column += length;
        } else {
            for (; length > 0; --length) {
                score += problem.scoring.pair(problem.query[row++], problem.target[column++]);
            }
        }
    }
    return score;
}

}  // namespace aligncli::general
