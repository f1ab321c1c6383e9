// Whether the reads that have an allele are enough, beside the others and the sample's errors.
#pragma once

#include <optional>

#include "pileup/counts.hpp"

namespace aligncli::pileup {

// In the order of Python's `VERDICTS`.
enum class Verdict { pass, mixed, low_quality, conflict, repeat, near_unknown };

// An edit, and what all the reads say at its place.
struct Allele : Edit {
    std::array<double, 2> support{}, depth{};  // by strand
    double reference = 0;                      // the reads that have no edit there
    double other = 0;                          // those of the commonest other edit
    Position other_shift = 0;
    double weight = 0, against = 0;
    double doubtful = 0;
    bool is_near_unknown = false;
    double scale = 1;  // the reads that each of these stands for

    double reads() const { return support[0] + support[1]; }
    double total() const { return depth[0] + depth[1]; }
    double rival() const { return std::max(reference, other); }
    bool is_major() const { return reads() > rival(); }
};

// The errors of one sample: substitutions by their neighbours as they were read, and gaps by their
// size and the length of the repeat that they lie in.
class ErrorRates {
  public:
    // Where the reads do not lie deep, every difference is taken for an error.
    void learn(const Target& target, const Counts& counts, bool are_deep);
    void finish();  // once all targets are learnt
    double overall() const { return all_errors_ / bases_; }
    // How far the errors of an allele's kind favour some places beyond what their context explains,
    // as the correlation between two reads. Real nanopore reads have much, and simulated ones none.
    double dispersion(const Allele& allele) const;

    // The share of the reads of one strand that would have an allele, were its rival the truth.
    double of_allele(const Allele& allele, bool is_minus, const Target& target) const;
    // The share of all reads that would have its rival, were the allele the truth.
    double of_rival(const Allele& allele, const Target& target) const;

  private:
    static constexpr Position gap_sizes = 3, longest_repeat = 40;

    struct Rate {
        double errors = 0, chances = 0;
    };

    double of_gap(Position shift, Position repeat, Rate own) const;

    std::array<std::array<double, dna_bases>, 64> substitutions_{};
    std::array<double, 64> triplets_{};
    // Of deletions and insertions, by size and repeat. Both have the same places.
    std::array<std::array<double, longest_repeat + 1>, gap_sizes> gaps_[2]{}, repeats_{};
    double bases_ = 0, substituted_ = 0, all_errors_ = 0;
    // Of substitutions and short gaps: the errors, and the sum over them of the share of the other
    // reads that have the same.
    std::array<double, 2> repeatable_{}, repeated_{}, dispersions_{};
};

struct Judge {
    int min_quality;
    double min_frequency;
    double reference_length;
    std::optional<ErrorRates> errors;  // if the reads lie deep enough to show them

    // The reads that it takes to show a place.
    uint32_t least_depth() const;
    // There is none for an allele that is just an error.
    std::optional<Verdict> verdict(const Allele& allele, const Target& target) const;
    // The same for a breakpoint, at which some reads leave the reference and others go on.
    std::optional<Verdict> verdict(double leaving, double spanning) const;
    // The chance that errors give an allele so many reads. There must be error rates.
    double chance_of(const Allele& allele, const Target& target) const;

  private:
    std::optional<Verdict> by_weight(const Allele& allele) const;
    std::optional<Verdict> by_errors(const Allele& allele, std::array<double, 2> rates,
                                     double rival_rate, double dispersion) const;
};

}  // namespace aligncli::pileup
