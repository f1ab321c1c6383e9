// A few reads are weighed by their qualities. Many are counted, and tested against their errors.
#include "pileup/judge.hpp"

#include <cmath>

#include "pileup/tuning.hpp"

namespace aligncli::pileup {
namespace {

// A more frequent edit is taken to be real, and teaches nothing about errors.
constexpr double most_substitution_share = 0.5, most_gap_share = 0.7;

// The base at a place with its neighbours, as one strand reads them.
std::optional<size_t> triplet_at(const Target& target, Position place, bool is_minus) {
    size_t triplet = 0;
    for (const Position offset : {-1, 0, 1}) {
        const Letter letter = target[is_minus ? place - offset : place + offset];
        if (letter >= dna_bases) return {};
        triplet = triplet * dna_bases + (is_minus ? dna_bases - 1 - letter : letter);
    }
    return triplet;
}

// The bases of the target that repeat a gap's letters, or 0 if it has no copy there.
Position repeat_at(const Edit& gap, const Target& target) {
    const Position repeat = gap.end - gap.start + target.room_to_slide(gap);
    return repeat < gap.size() ? 0 : repeat;
}

// The chance of `count` or more successes in `trials`: binomial, or with dispersion beta-binomial.
double tail(double count, double trials, double rate, double dispersion = 0) {
    if (count <= rate * trials) return 1;  // as nothing is asked of such chances
    int sign;  // lgamma itself writes a global, which threads would share
    const auto log_gamma = [&](double number) { return lgamma_r(number, &sign); };
    const auto log_beta = [&](double one, double other) {
        return log_gamma(one) + log_gamma(other) - log_gamma(one + other);
    };
    const double size = 1 / std::max(dispersion, 1e-6), alpha = rate * size, beta = size - alpha;
    double term = std::exp(log_beta(count + alpha, trials - count + beta) - log_beta(alpha, beta) -
                           log_beta(count + 1, trials - count + 1)) /
                  (trials + 1);
    double sum = 0;
    for (; count <= trials && term > 1e-6 * sum; ++count) {
        sum += term;
        term *= (trials - count) / (count + 1) * (count + alpha) / (trials - count - 1 + beta);
    }
    return sum;
}

double with_margin(double rate) {
    return std::min({2 * rate, rate + most_excess_rate, 0.9});
}

double pooled_chance(const Allele& allele, std::array<double, 2> rates, double dispersion) {
    const double expected = rates[0] * allele.depth[0] + rates[1] * allele.depth[1];
    // Realigning gathers all the errors near a gap into one allele, however rare its exact form.
    const double rate =
        std::max(with_margin(expected / allele.total()), allele.is_gap() * dispersion);
    return tail(allele.reads(), allele.total(), rate, dispersion);
}

// Whether one strand has far too few of its reads, and no more than errors give.
bool is_one_sided(const Allele& allele, std::array<double, 2> rates) {
    for (const bool strand : {false, true}) {
        const double reads = allele.support[strand], depth = allele.depth[strand];
        const double elsewhere =
            std::min(allele.support[!strand] / std::max(allele.depth[!strand], 1.0), 0.5);
        if (reads < elsewhere * depth / 4 + rates[strand] * depth &&
            tail(depth - reads, depth, 1 - elsewhere) < strand_chance) {
            return true;
        }
    }
    return false;
}

}  // namespace

void ErrorRates::learn(const Target& target, const Counts& counts, bool are_deep) {
    const uint32_t least = are_deep ? least_deep : 1;
    counts.each_run([&](Position start, Position end, Tally tally) {
        for (Position place = start; tally.count() >= least && place < end; ++place) {
            bases_ += tally.count();
            for (const bool is_minus : {false, true}) {
                if (const auto triplet = triplet_at(target, place, is_minus)) {
                    triplets_[*triplet] += tally.reads[is_minus];
                }
            }
            for (Position size = 1; size <= gap_sizes; ++size) {
                repeats_[size - 1][0] += tally.count();
                if (target[place - 1] == target[place - 1 + size]) continue;  // not leftmost
                Position repeat = size;
                while (repeat < longest_repeat &&
                       target[place + repeat] == target[place + repeat - size]) {
                    ++repeat;
                }
                repeats_[size - 1][repeat] += tally.count();
            }
        }
    });
    counts.each_edit([&](const CountedEdit& edit) {
        const double reads = edit.tally.count(), depth = counts.at(edit.start).count();
        const double most = edit.is_gap() ? most_gap_share : most_substitution_share;
        if (depth < least || (depth >= least_deep && reads >= most * depth)) return;
        all_errors_ += reads;
        if (depth >= least_deep && edit.size() <= gap_sizes) {
            repeatable_[edit.is_gap()] += reads;
            repeated_[edit.is_gap()] += reads * (reads - 1) / (depth - 1);
        }
        if (edit.is_gap() && edit.size() <= gap_sizes) {
            const Position repeat = std::min(repeat_at(edit, target), longest_repeat);
            gaps_[edit.shift() > 0][edit.size() - 1][repeat] += reads;
        }
        if (edit.is_gap() || Letter(edit.letters[0]) >= dna_bases) return;
        substituted_ += reads;
        for (const bool is_minus : {false, true}) {
            const Letter base = is_minus ? dna_bases - 1 - edit.letters[0] : edit.letters[0];
            if (const auto triplet = triplet_at(target, edit.start, is_minus)) {
                substitutions_[*triplet][base] += edit.tally.reads[is_minus];
            }
        }
    });
}

// Real minor alleles repeat too, so accurate reads cannot have much dispersion.
void ErrorRates::finish() {
    std::array<double, 2> by_context{};
    const auto add = [&](bool is_gap, double errors, double chances) {
        by_context[is_gap] += errors * errors / std::max(chances, 1.0);
    };
    for (size_t triplet = 0; triplet < triplets_.size(); ++triplet) {
        for (double errors : substitutions_[triplet]) add(false, errors, triplets_[triplet]);
    }
    for (const auto& kind : gaps_) {
        for (Position size = 0; size < gap_sizes; ++size) {
            for (Position at = 0; at <= longest_repeat; ++at)
                add(true, kind[size][at], repeats_[size][at]);
        }
    }
    for (const bool is_gap : {false, true}) {
        const double excess = (repeated_[is_gap] - by_context[is_gap]) / (repeatable_[is_gap] + 1);
        dispersions_[is_gap] = std::clamp(dispersion_margin * excess, 0.0, overall());
    }
}

double ErrorRates::dispersion(const Allele& allele) const {
    const Position beyond = std::max(allele.size() - long_gap, Position{0});
    return dispersions_[allele.is_gap()] * std::pow(longer_gap_factor, beyond);
}

// A plasmid has few long repeats, so each length starts from the rate of the one before. A place's
// own reads are left out, or it would explain itself.
double ErrorRates::of_gap(Position shift, Position repeat, Rate own) const {
    const Position size = std::min(std::abs(shift), gap_sizes);
    const auto &errors = gaps_[shift > 0][size - 1], &chances = repeats_[size - 1];
    const Position first = repeat < size && shift > 0 ? 0 : size;
    const Position last = first ? std::clamp(repeat, size, longest_repeat) : 0;
    double rate = least_error_rate;
    for (Position at = first; at <= last; ++at) {
        const Rate spare = at == last && std::abs(shift) == size ? own : Rate{};
        const double prior = at == first ? rate : rate * gap_growth[size - 1];
        const double seen = (std::max(errors[at] - spare.errors, 0.0) + gap_prior * prior) /
                            (std::max(chances[at] - spare.chances, 0.0) + gap_prior);
        rate = std::clamp(seen, rate, highest_gap_rate[size - 1]);
    }
    return std::max(rate * std::pow(longer_gap_factor, std::abs(shift) - size), least_error_rate);
}

double ErrorRates::of_allele(const Allele& allele, bool is_minus, const Target& target) const {
    const Position rival_shift = allele.other > allele.reference ? allele.other_shift : 0;
    const double share = allele.reads() / allele.total();
    if (allele.shift() != rival_shift) {
        const Position repeat = allele.is_gap() ? repeat_at(allele, target) : 0;
        const double own =
            share < most_gap_share && !rival_shift ? allele.reads() * allele.scale : 0;
        // Any few lost or added bases nearby bring a read closer to a gap of several.
        const Position size = std::abs(allele.shift() - rival_shift);
        const double nearby =
            (size > 1) * nearby_gap_share * overall() * std::pow(longer_gap_factor, size - 2);
        return std::max(nearby, of_gap(allele.shift() - rival_shift, repeat + rival_shift,
                                       {own, rival_shift ? 0 : allele.total() * allele.scale}));
    }
    const double mean = substituted_ / (dna_bases - 1) / bases_;
    const auto triplet = triplet_at(target, allele.start, is_minus);
    if (allele.is_gap() || !triplet || Letter(allele.letters[0]) >= dna_bases) {
        return std::max(mean, least_error_rate);
    }
    const Letter base = is_minus ? dna_bases - 1 - allele.letters[0] : allele.letters[0];
    const double own =
        share < most_substitution_share ? allele.support[is_minus] * allele.scale : 0;
    const double errors = std::max(substitutions_[*triplet][base] - own, 0.0),
                 chances =
                     std::max(triplets_[*triplet] - allele.depth[is_minus] * allele.scale, 0.0);
    return std::max((errors + substitution_prior * mean) / (chances + substitution_prior),
                    least_error_rate);
}

// Any error near an allele lets the aligner take the reference's bases.
double ErrorRates::of_rival(const Allele& allele, const Target& target) const {
    const Position rival_shift = allele.other > allele.reference ? allele.other_shift : 0;
    const double any = std::max(overall(), least_error_rate);
    const bool is_replacement =
        std::min(allele.end - allele.start, Position(allele.letters.size())) >= long_gap;
    if (is_replacement) return notable_chance;  // no few errors undo so many edits
    if (allele.shift() == rival_shift) return any;
    const Position repeat = allele.is_gap() ? repeat_at(allele, target) : 0;
    return any + of_gap(rival_shift - allele.shift(), repeat + allele.shift(), {});
}

uint32_t Judge::least_depth() const {
    return errors && errors->overall() > noisy_rate ? least_noisy_depth : 1;
}

double Judge::chance_of(const Allele& allele, const Target& target) const {
    return pooled_chance(
        allele, {errors->of_allele(allele, false, target), errors->of_allele(allele, true, target)},
        errors->dispersion(allele));
}

std::optional<Verdict> Judge::verdict(const Allele& allele, const Target& target) const {
    if (allele.total() < least_depth() && allele.size() < long_gap) return {};
    const auto found =
        !errors ? by_weight(allele)
                : by_errors(allele,
                            {errors->of_allele(allele, false, target),
                             errors->of_allele(allele, true, target)},
                            errors->of_rival(allele, target), errors->dispersion(allele));
    // The errors in a long repeat add up, and mostly shorten it.
    if (found && errors && allele.is_gap() &&
        allele.size() < errors->overall() * repeat_at(allele, target)) {
        return Verdict::conflict;
    }
    if (!found || allele.reads() - allele.doubtful >= least_sure_share * allele.reads())
        return found;
    return allele.is_near_unknown ? Verdict::near_unknown : Verdict::repeat;
}

std::optional<Verdict> Judge::verdict(double leaving, double spanning) const {
    Allele allele{};
    allele.support[0] = leaving, allele.depth[0] = leaving + spanning, allele.reference = spanning;
    allele.weight = std::max(plain_weight, min_quality) * leaving;
    allele.against = std::max(plain_weight, min_quality) * spanning;
    // Chimeras seldom meet at one place.
    return errors ? by_errors(allele, {notable_chance, notable_chance}, notable_chance, 0)
                  : by_weight(allele);
}

std::optional<Verdict> Judge::by_weight(const Allele& allele) const {
    const double weight = allele.weight, against = allele.against;
    if ((against && weight * outvoted <= against) ||
        (weight < min_quality && min_quality <= against)) {
        return {};
    }
    if (weight < min_quality) return Verdict::low_quality;
    const bool has_no_lead = weight - against < min_quality && min_quality <= against;
    return against && (weight <= majority * against || has_no_lead) ? Verdict::conflict
                                                                    : Verdict::pass;
}

std::optional<Verdict> Judge::by_errors(const Allele& allele, std::array<double, 2> rates,
                                        double rival_rate, double dispersion) const {
    const double total = allele.total(), chance = pooled_chance(allele, rates, dispersion);
    const auto is_minority = [&](double reads, double own_chance) {
        return reads >= std::max(least_minority, min_frequency * total) &&
               own_chance * reference_length < minority_chance;
    };
    if (!allele.is_major()) {
        if (is_minority(allele.reads(), chance) && !is_one_sided(allele, rates)) {
            return Verdict::mixed;
        }
        // A place where most reads differ is the reference's only if errors explain them well.
        const bool is_unsettled =
            2 * allele.reference < total + (total < least_deep) && allele.reads() >= allele.other &&
            (allele.reference <= allele.reads() || total < least_deep || chance < notable_chance);
        return is_unsettled ? std::optional(Verdict::conflict) : std::nullopt;
    }
    if (chance > majority_chance || allele.weight < min_quality) {
        return allele.reads() == total ? Verdict::low_quality : Verdict::conflict;
    }
    if (is_one_sided(allele, rates)) return Verdict::conflict;
    const double rival = allele.rival();
    if (is_minority(rival, tail(rival, total, with_margin(rival_rate), dispersion)))
        return Verdict::mixed;
    // Too few reads may be against it to prove a mixture, and too many to be errors.
    const bool is_contested = 3 * rival >= total && rival > 1 &&
                              tail(rival, total, with_margin(rival_rate)) < strand_chance;
    return is_contested ? Verdict::conflict : Verdict::pass;
}

}  // namespace aligncli::pileup
