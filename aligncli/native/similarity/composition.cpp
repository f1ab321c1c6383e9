// Finds the null score of each aligned pair, from the composition and the repeats around it.
#include "similarity/composition.hpp"

#include <cmath>

#include "core/cigar.hpp"
#include "simd/vector.hpp"

namespace aligncli::similarity {
namespace {

using simd::Bytes;

constexpr size_t lane_count = simd::lane_count<int8_t>;
constexpr int32_t even_odds = 1 << 10;
constexpr double highest_odds = 1 << 10;
constexpr size_t widest_reach = 256, pairs_at_once = 128;
constexpr Score largest_score = 60;  // two of these fit in a lane
// The target's repeat score counts up to this many times the query's, since two diverged copies of
// a repeat seldom keep its period equally well.
constexpr double query_slack = 2;

// The letters from `first` to `end` with a margin on each side, filled up where there are none.
std::vector<Letter> with_margins(Letters letters, size_t first, size_t end, size_t margin,
                                 Letter filler) {
    std::vector<Letter> copy(end - first + 2 * margin, filler);
    const size_t before = std::min(first, margin);
    const Letters part = letters.part(first - before, before + end - first + margin);
    std::copy(part.begin(), part.end(), copy.begin() + (margin - before));
    return copy;
}

// A score for each shift of an alignment, from the widest backwards to the widest forwards.
struct Shifted {
    static constexpr size_t part_count = Rescorer::shift_count / lane_count;
    Bytes parts[part_count];
};

// The scores that one row of a table gives to the letters around a place.
Shifted shifted_scores(const int8_t* scores, const Letter* place) {
    const auto* const letters = reinterpret_cast<const int8_t*>(place - Rescorer::widest_shift);
    Shifted shifted;
    for (size_t part = 0; part < Shifted::part_count; ++part) {
        shifted.parts[part] = simd::lookup(scores, simd::load(letters + part * lane_count));
    }
    return shifted;
}

// The best sum of consecutive terms.
struct BestPart {
    double ending_here = 0, best = 0;

    void add(double term) {
        ending_here = std::max(ending_here + term, 0.0);
        best = std::max(best, ending_here);
    }
};

}  // namespace

// The scores and the odds at each place of a part of the query, and in a margin on each side.
class Rescorer::QueryRows {
  public:
    struct Row {
        const int8_t* scores;
        const Odds* odds;
    };

    QueryRows(const Rescorer& rescorer, Letters query, size_t first, size_t end, size_t margin)
        : rescorer_(rescorer),
          margin_(margin),
          letters_(with_margins(query, first, end, margin, outside)) {
        const Scoring& scoring = rescorer.scoring_;
        own_odds_.reserve(scoring.has_profiles() ? letters_.size() : 0);
        rows_.reserve(letters_.size());
        for (size_t at = 0; at < letters_.size(); ++at) {
            const Letter letter = letters_[at];
            rows_.push_back({rescorer.scores_[letter].data(), &rescorer.odds_[letter]});
            if (!scoring.has_profiles() || letter == outside) continue;
            const int8_t* const scores = scoring.profile_row(query.begin() + (first + at - margin));
            Odds& odds = own_odds_.emplace_back(rescorer.odds_[outside]);
            for (size_t code = 0; code < rescorer.model_.letters; ++code) {
                odds[code] = rescorer.odds_by_score_[uint8_t(scores[code])];
            }
            rows_.back() = {scores, &odds};
        }
    }

    const Row* first() const { return &rows_[margin_]; }

    // The scores of a target letter with the rows around one.
    Shifted scores_around(const Row* row, Letter letter) const {
        if (!rescorer_.scoring_.has_profiles()) {
            // Matrices that have statistics are symmetric.
            return shifted_scores(rescorer_.scores_[letter].data(), &letters_[row - rows_.data()]);
        }
        Shifted scores{};
        const auto longest = ptrdiff_t(rescorer_.model_.longest_period);
        for (ptrdiff_t shift = -longest; shift <= longest; ++shift) {
            const size_t index = widest_shift + shift;
            scores.parts[index / lane_count][index % lane_count] = row[shift].scores[letter];
        }
        return scores;
    }

  private:
    const Rescorer& rescorer_;
    size_t margin_;
    std::vector<Letter> letters_;
    std::vector<Odds> own_odds_;
    std::vector<Row> rows_;
};

// A place in the query and one in the target, with the letters around each.
class Rescorer::Window {
  public:
    Window(const QueryRows::Row* row, const Letter* letter, ptrdiff_t reach)
        : row_(row), letter_(letter), reach_(reach) {
        for (ptrdiff_t offset = -reach; offset <= reach; ++offset) {
            for (size_t code = 0; code < code_count; ++code)
                sums_[code] += (*row[offset].odds)[code];
            ++counts_[letter[offset]];
        }
    }

    const QueryRows::Row* row() const { return row_; }
    const Letter* letter() const { return letter_; }
    int32_t own_odds() const { return (*row_->odds)[*letter_]; }

    // The summed odds of each letter of the pair against the window around the other.
    int32_t summed_odds() const {
        int32_t sum = sums_[*letter_];
        for (size_t code = 0; code < code_count; ++code) sum += counts_[code] * (*row_->odds)[code];
        return sum;
    }

    void advance_in_query() {
        const Odds &leaving = *row_[-reach_].odds, &entering = *row_[reach_ + 1].odds;
        for (size_t code = 0; code < code_count; code += simd::lane_count<int32_t>) {
            simd::store(&sums_[code], simd::load(&sums_[code]) + simd::load(&entering[code]) -
                                          simd::load(&leaving[code]));
        }
        ++row_;
    }

    void advance_in_target() {
        // Two single stores would stall the vector load of `summed_odds`.
        const int32_t leaving = letter_[-reach_], entering = letter_[reach_ + 1];
        for (int32_t code = 0; code < int32_t(code_count); ++code) {
            counts_[code] += (code == entering) - (code == leaving);
        }
        ++letter_;
    }

  private:
    const QueryRows::Row* row_;
    const Letter* letter_;
    ptrdiff_t reach_;
    Odds sums_{}, counts_{};
};

// Detects tandem repeats by Viterbi's algorithm. Each lane is a state: the alignment shifted by one
// period along one sequence. It holds its score relative to the best state.
class Rescorer::Repeats {
  public:
    explicit Repeats(const NullModel& model)
        : entering_(simd::broadcast(int8_t(-model.repeat_cost))) {
        for (size_t index = 0; index < shift_count; ++index) {
            const size_t period = std::abs(ptrdiff_t(index) - ptrdiff_t(widest_shift));
            const bool is_used = period > 0 && period <= model.longest_period;
            ceilings_[index / lane_count][index % lane_count] = is_used ? INT8_MAX : INT8_MIN;
        }
        for (Bytes& lanes : behind_) lanes = entering_;
    }

    // How much more of the next pair's score a repeat explains than its composition does.
    int8_t excess(const Shifted& gains, int8_t by_composition) {
        Bytes highest{};
        for (size_t part = 0; part < part_count; ++part) {
            const Bytes sums = simd::saturating_add(simd::max(behind_[part], entering_),
                                                    gains.parts[part] - by_composition);
            behind_[part] = simd::min(sums, ceilings_[part]);
            highest = simd::max(highest, behind_[part]);
        }
        if (!simd::any(highest)) return 0;
        const int8_t lead = simd::largest(highest);
        for (Bytes& lanes : behind_) lanes = simd::saturating_add(lanes, Bytes{} - lead);
        return lead;
    }

  private:
    static constexpr size_t part_count = Shifted::part_count;

    Bytes entering_, behind_[part_count], ceilings_[part_count] = {};
};

Rescorer::Rescorer(const Scoring& scoring, double gap_open, double gap_extend,
                   const NullModel& model)
    : scoring_(scoring),
      model_(model),
      alphabet_size_(scoring.alphabet_size()),
      gap_open_(gap_open),
      gap_extend_(gap_extend) {
    if (alphabet_size_ > outside || model.letters > alphabet_size_) {
        throw std::invalid_argument("rescoring needs a small alphabet with all its plain letters");
    }
    if (!(model.nats_per_unit > 0) || model.reach == 0 || model.reach > widest_reach ||
        model.longest_period > widest_shift || model.repeat_cost < 0 || !(model.tolerance >= 0) ||
        model.repeat_cost > largest_score) {
        throw std::invalid_argument("the null model is out of range");
    }
    static_assert(code_count == simd::lookup_size);
    const auto odds_of = [&](Score score) {
        const double odds = std::min(std::exp(model.nats_per_unit * score), highest_odds);
        return std::max(1, int32_t(std::lround(even_odds * odds)));
    };
    for (size_t byte = 0; byte < 256; ++byte) odds_by_score_[byte] = odds_of(int8_t(byte));
    for (size_t query = 0; query < code_count; ++query) {
        for (size_t target = 0; target < code_count; ++target) {
            const size_t code = std::max(query, target);
            const Score score = code < alphabet_size_ ? scoring.pair(Letter(query), Letter(target))
                                                      : scoring.worst_pair();
            scores_[query][target] = int8_t(std::clamp(score, -largest_score, largest_score));
            odds_[query][target] = odds_of(code < model.letters ? score : 0);
        }
    }
}

Rescored Rescorer::rescore(Letters query, Letters target, Cell start, std::string_view cigar,
                           Monitor& monitor) const {
    const Route route{start, runs_of(paired_cigar(cigar))};
    const Cell end = route.end();
    if (std::max(start.row, end.row) > query.size() ||
        std::max(start.column, end.column) > target.size()) {
        throw std::invalid_argument("an alignment runs past the end of its sequences");
    }
    const size_t margin = std::max(model_.reach, widest_shift) + 1;
    const QueryRows rows(*this, query, start.row, end.row, margin);
    const auto columns = with_margins(target, start.column, end.column, margin, outside);
    Window window(rows.first(), &columns[margin], model_.reach);
    Repeats in_query(model_), in_target(model_);
    double query_excess = 0, target_excess = 0, subtracted_excess = 0;
    double remainder = 0;  // of the null scores, as the lanes of `Repeats` hold whole numbers
    const float per_sum = 1.0f / (2 * even_odds * (2 * model_.reach + model_.counts_own_pair));
    const double units_per_nat = 1 / model_.nats_per_unit;

    BestPart plain, corrected;
    for (const auto [step, length] : route.runs) {
        monitor.advance(0);
        if (is_indel(step)) {
            const double cost = gap_open_ + (length - 1) * gap_extend_;
            plain.add(-cost);
            corrected.add(-cost);
            for (size_t count = 0; count < length; ++count) {
                step == Step::down ? window.advance_in_query() : window.advance_in_target();
            }
            continue;
        }
        // Three short loops keep their vectors in registers, which the logarithm's call would not.
        for (size_t done = 0; done < length; done += pairs_at_once) {
            const size_t count = std::min(pairs_at_once, length - done);
            const QueryRows::Row* row = window.row();
            const Letter* letter = window.letter();
            std::array<float, pairs_at_once> nats;
            for (size_t at = 0; at < count; ++at) {
                const int32_t own = model_.counts_own_pair ? 0 : 2 * window.own_odds();
                nats[at] = (window.summed_odds() - own) * per_sum;
                window.advance_in_query();
                window.advance_in_target();
            }
            for (size_t at = 0; at < count; ++at) nats[at] = std::log(nats[at]);
            for (size_t at = 0; at < count; ++at, ++row, ++letter) {
                double null_score = nats[at] * units_per_nat;
                null_score -= std::min(std::max(null_score, 0.0), model_.tolerance);
                remainder += null_score;
                const auto whole =
                    int8_t(std::clamp(int64_t(remainder), -largest_score, largest_score));
                remainder -= whole;
                query_excess += in_query.excess(rows.scores_around(row, *letter), whole);
                target_excess += in_target.excess(shifted_scores(row->scores, letter), whole);
                const double excess = std::min(target_excess, query_slack * query_excess);
                null_score += model_.repeat_weight * (excess - subtracted_excess);
                subtracted_excess = excess;
                plain.add(row->scores[*letter]);
                corrected.add(row->scores[*letter] - null_score);
            }
        }
    }
    return {plain.best, corrected.best};
}

void Rescorer::require_letters_of(const Sequences& queries, const Sequences& targets) const {
    scoring_.require_letters_of(queries);
    scoring_.require_letters_of(targets);
    scoring_.require_rows_for(queries);
}

}  // namespace aligncli::similarity
