// What an intron costs, by the bases at its two ends, and what a protein's codons score.
#pragma once

#include <array>

#include "core/scoring.hpp"
#include "kmers/kmers.hpp"

namespace aligncli::splicing {

// Whether an intron reads GT-AG on one strand of the target.
inline bool reads_gt_ag(Letters target, size_t start, size_t end, bool is_minus) {
    constexpr std::array<Letter, 4> on_plus{2, 3, 0, 2}, on_minus{1, 3, 0, 1};
    const std::array sites{target[start], target[start + 1], target[end - 2], target[end - 1]};
    return sites == (is_minus ? on_minus : on_plus);
}

// The cost of one end of an intron. Offsets count into the intron from 0, so -1 is the exon's base,
// and all bases are those of the transcript's strand.
struct SiteRule {
    // A base that is expected beside the site, and the cost of any other.
    struct Flank {
        ptrdiff_t offset;
        unsigned bases;  // one bit for each of A, C, G and T
        Score cost;
    };

    std::array<Score, 16> costs;      // by the base at offset 0, times 4, plus that at offset 1
    std::array<bool, 16> has_flanks;  // whether those count for this site
    Score other;                      // with an ambiguous base
    std::vector<Flank> flanks;
};

struct SpliceModel {
    SiteRule donor, acceptor;
    size_t shortest_intron;
};

// How DNA is read against a protein, beyond the scores of their residues.
struct CodonModel {
    std::vector<Letter> residues;               // of each codon, as `translate` takes them
    std::vector<std::array<Letter, 3>> starts;  // the codons that give M where a gene begins
    Letter methionine, stop;
    Score lacking_bases, extra_bases;  // the costs of a frameshift by one or two
    Score stop_in_gap;                 // what a stop codon adds to the cost of a gap in the protein
    Score end_bonus;  // for ATG at the protein's first M, and for a stop after its last residue
    double nats_per_point;
    bool has_introns;

    Letter residue(Letter first, Letter second, Letter third) const {
        return residues[(first * 16 + second) * 16 + third];
    }
    Letter residue(const Letter* codon) const { return residue(codon[0], codon[1], codon[2]); }
    bool is_start(Letters codon) const {
        return std::count(starts.begin(), starts.end(), std::array{codon[0], codon[1], codon[2]});
    }
    bool has_stop_at(Letters bases, size_t place) const {
        return place + 3 <= bases.size() && residue(bases.begin() + place) == stop;
    }
    // The bonus of a residue of the protein that faces this one.
    Score start_bonus(Letters protein, size_t index, Letter faced) const {
        return index == 0 && protein[0] == methionine && faced == methionine ? end_bonus : 0;
    }
};

// A model for one strand of the target as the transcript's.
class IntronCosts {
  public:
    IntronCosts(const SiteRule& donor, const SiteRule& acceptor, Letters target, bool is_minus)
        : left_(is_minus ? acceptor : donor),
          right_(is_minus ? donor : acceptor),
          target_(target),
          is_minus_(is_minus) {}

    // For an intron whose first letter is at `start`, and for one whose last is before `end`.
    Score of_start(size_t start) const { return cost(left_, ptrdiff_t(start), 1); }
    Score of_end(size_t end) const { return cost(right_, ptrdiff_t(end) - 1, -1); }

    // How many of its ends are of a kind that the model prefers.
    int usual_ends(size_t start, size_t end) const {
        return (of_start(start) < left_.other) + (of_end(end) < right_.other);
    }
    bool is_usual(size_t start, size_t end) const { return usual_ends(start, end) == 2; }

    bool is_canonical(size_t start, size_t end) const {
        return reads_gt_ag(target_, start, end, is_minus_);
    }

  private:
    static constexpr Letter unknown = dna_bases;

    Letter base_at(ptrdiff_t place) const {
        if (size_t(place) >= target_.size() || target_[place] >= unknown) return unknown;
        return is_minus_ ? Letter(3 - target_[place]) : target_[place];
    }

    Score cost(const SiteRule& rule, ptrdiff_t outermost, ptrdiff_t inwards) const {
        const Letter outer = base_at(outermost), inner = base_at(outermost + inwards);
        if (outer == unknown || inner == unknown) return rule.other;
        const size_t site = dna_bases * outer + inner;
        Score total = rule.costs[site];
        if (!rule.has_flanks[site]) return total;
        for (const auto [offset, bases, penalty] : rule.flanks) {
            total += bases >> base_at(outermost + inwards * offset) & 1 ? 0 : penalty;
        }
        return std::min(total, std::max<Score>(rule.other - 1, 0));  // so that it stays usual
    }

    const SiteRule &left_, &right_;
    Letters target_;
    bool is_minus_;
};

}  // namespace aligncli::splicing
