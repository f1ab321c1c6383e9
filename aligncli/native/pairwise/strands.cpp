// Shared k-mers settle the strand of most related pairs. The others get a local score.
#include "pairwise/strands.hpp"

#include <cmath>
#include <cstring>
#include <map>
#include <utility>

#include "kmers/kmers.hpp"
#include "pairwise/lanes.hpp"
#include "similarity/masking.hpp"

namespace aligncli {
namespace {

constexpr Score match = 2, mismatch = -3, gap_open = 7, gap_extend = 2;
constexpr double karlin_k = 0.41;
// A hit must score as much as this many matches, so that short examples keep their strand.
constexpr size_t shortest_match = 16;
// The lenient E-value applies to a hit over most of the shorter sequence, such as a primer.
constexpr double strict_evalue = 1e-6, lenient_evalue = 1e-2, most_of_a_sequence = 0.75;
// Biased composition inflates gapped scores more than ungapped statistics predict, so the bias is
// raised by this share.
constexpr double gain_from_gaps = 0.8;
constexpr similarity::MaskRule simple_repeats{dna_bases, 3, 64, 2, 5};  // as in search
constexpr size_t longest_primer = 40;  // which is not masked, as too little of it would be left
// A strand wins on k-mers if it shares `lead_factor` times as many as the other strand, or as
// chance gives, plus its margin.
constexpr double lead_factor = 8, plus_margin = 3, minus_margin = 16;
// K-mers are long enough that one in 4^this finds a partner by chance.
constexpr size_t extra_bases = 4;
constexpr size_t least_stride = 6, most_sampled = 100'000;

// A k-mer with one byte for each base, so that it can be loaded at any position with no rolling.
using Kmer = unsigned __int128;
constexpr size_t longest_kmer = sizeof(Kmer);
constexpr Kmer each_byte = ~Kmer{0} / 255;

Kmer reverse_complement(Kmer kmer, size_t size) {
    const Kmer opposite = kmer ^ (dna_bases - 1) * each_byte;
    const Kmer reversed =
        Kmer{__builtin_bswap64(uint64_t(opposite))} << 64 | __builtin_bswap64(opposite >> 64);
    return reversed >> 8 * (longest_kmer - size);
}

// A sample of the k-mers of one sequence, on both strands.
class KmerSample {
  public:
    struct Shared {
        double plus, minus, by_chance;
    };

    // Counts the distinct sampled k-mers of `shorter` that occur in `longer`, by strand. The sample
    // is reused while `shorter` and k stay the same.
    Shared shared(Letters shorter, Letters longer) {
        size_t size = extra_bases, both = 0, minus = 0;
        for (size_t rest = longer.size(); rest > 1 && size < longest_kmer; rest /= 4) ++size;
        if (shorter.begin() != sampled_.begin() || shorter.size() != sampled_.size() ||
            size != size_) {
            assign(shorter, size);
        }
        unseen_ = slots_;
        each_sampled_kmer(longer, 1, [&, slots = unseen_.data(), shift = shift_](Kmer kmer) {
            const uint64_t hash = hash_of(kmer);
            uint32_t& slot = slots[hash >> shift];
            if ((slot | 1) != slot_for(hash, true)) return;
            ++both;
            minus += std::exchange(slot, 0) & 1;
        });
        return {double(both - minus), double(minus),
                double(count_ * longer.size()) / double(uint64_t{1} << 2 * size)};
    }

    size_t kmer_size() const { return size_; }

  private:
    // A fingerprint that is never 0, and below it a bit for the strand.
    static uint32_t slot_for(uint64_t hash, bool is_minus) {
        return uint32_t(hash >> 20) << 2 | 2 | is_minus;
    }

    static uint64_t hash_of(Kmer kmer) {
        return (uint64_t(kmer) + (uint64_t(kmer >> 64) << 2) + 1) * golden_multiplier;
    }

    template <class Visit>
    void each_sampled_kmer(Letters letters, size_t stride, Visit visit) const {
        const Kmer mask = ~Kmer{0} >> 8 * (longest_kmer - size_);
        for (size_t start = 0; start + longest_kmer <= letters.size(); start += stride) {
            Kmer bytes;
            std::memcpy(&bytes, letters.begin() + start, longest_kmer);
            visit(bytes & mask);
        }
    }

    // Of two k-mers with one slot, the later stays. That only thins the sample a little.
    void add(Kmer kmer, bool is_minus) {
        const uint64_t hash = hash_of(kmer);
        slots_[hash >> shift_] = slot_for(hash, is_minus);
    }

    void assign(Letters letters, size_t size) {
        const size_t stride = std::max(least_stride, letters.size() / most_sampled);
        sampled_ = letters, size_ = size, count_ = 0;
        shift_ = __builtin_clzll(letters.size() / stride + 1) - 3;
        slots_.assign(size_t{1} << (64 - shift_), {});
        each_sampled_kmer(letters, stride, [&](Kmer kmer) {
            if (kmer & ~((dna_bases - 1) * each_byte)) return;
            ++count_;
            add(kmer, false);
            add(reverse_complement(kmer, size), true);
        });
    }

    Letters sampled_;
    std::vector<uint32_t> slots_, unseen_;
    size_t size_ = 0, count_ = 0, shift_ = 0;
};

// How many known bases two sequences have, and how often two of them would be equal by chance.
struct BaseComposition {
    BaseComposition(Letters query, Letters target, bool flips) {
        std::array<double, 256> one{}, other{};
        for (Letter letter : query) ++one[letter];
        for (Letter letter : target) ++other[letter];
        for (size_t base = 0; base < dna_bases; ++base) {
            rows += one[base], columns += other[base];
            equal += one[flips ? dna_bases - 1 - base : base] * other[base];
        }
        equal /= std::max(rows * columns, 1.0);
    }

    double rows = 0, columns = 0, equal = 0;
};

// Whether a local score is too high for chance, given the bases that the two are made of.
bool is_significant(Score score, Letters query, Letters target) {
    if (score < match * Score(shortest_match)) return false;
    const auto [rows, columns, alike] = BaseComposition(query, target, false);
    const bool is_whole = score >= most_of_a_sequence * match * std::min(rows, columns);
    const double bias = is_whole ? 0 : std::max(alike - 1.0 / dna_bases, 0.0);
    const double equal = alike + gain_from_gaps * bias;
    // This is the least lambda that gives the E-value. The true one is the positive root of
    // E[exp(lambda * score)] = 1, so it is higher where that mean is still below 1.
    const double lambda =
        std::log(karlin_k * rows * columns / (is_whole ? lenient_evalue : strict_evalue)) / score;
    return equal * std::exp(lambda * match) + (1 - equal) * std::exp(lambda * mismatch) <= 1;
}

Scoring blastn_scoring() {
    constexpr size_t size = dna_bases + 1;
    std::vector<Score> table(size * size);
    for (size_t row = 0; row < dna_bases; ++row) {
        for (size_t column = 0; column < dna_bases; ++column) {
            table[row * size + column] = row == column ? match : mismatch;
        }
    }
    return {table, size, gap_open, gap_extend};
}

// The queries or the targets of some pairs, each copied once, with all unknown letters as one code.
class DnaCopies {
  public:
    size_t add(Letters letters, bool flips) {
        const auto [place, is_new] =
            numbers_.try_emplace({letters.begin(), letters.size()}, lengths_.size());
        for (size_t at = 0; is_new && at < letters.size(); ++at) {
            const Letter letter = letters[flips ? letters.size() - 1 - at : at];
            joined_.push_back(letter >= dna_bases ? dna_bases
                              : flips             ? dna_bases - 1 - letter
                                                  : letter);
        }
        if (is_new) lengths_.push_back(letters.size());
        return place->second;
    }

    Sequences sequences() { return {std::move(joined_), lengths_}; }

    Sequences without_simple_repeats() {
        const auto masked = similarity::mask_low_complexity({joined_, lengths_}, simple_repeats);
        size_t start = 0;
        for (size_t length : lengths_) {
            for (size_t at = start; length > longest_primer && at < start + length; ++at) {
                joined_[at] = std::min(masked[at], dna_bases);
            }
            start += length;
        }
        return sequences();
    }

  private:
    std::map<std::pair<const Letter*, size_t>, size_t> numbers_;
    std::vector<Letter> joined_;
    std::vector<size_t> lengths_;
};

// Those of the `unsettled` pairs whose minus strand has a significant local score.
std::vector<size_t> by_local_scores(const std::vector<LetterPair>& pairs,
                                    const std::vector<size_t>& unsettled, Monitor& monitor,
                                    const TileLimits& limits) {
    DnaCopies query_side, target_side;
    std::vector<std::pair<size_t, size_t>> numbers;
    for (size_t index : unsettled) {
        numbers.emplace_back(query_side.add(pairs[index].first, true),
                             target_side.add(pairs[index].second, false));
    }
    const Sequences queries = query_side.without_simple_repeats(),
                    targets = target_side.sequences();
    Pairs flipped(queries, targets);
    for (const auto& [query, target] : numbers) flipped.add_row(query, target, target + 1);
    const Scoring scoring =
        blastn_scoring().first_letters(std::max(queries.alphabet_size(), targets.alphabet_size()));
    const auto scores = align_batch(flipped, scoring, Mode::local, false, monitor, limits).scores;
    std::vector<size_t> found;
    for (size_t at = 0; at < numbers.size(); ++at) {
        if (is_significant(scores[at], queries[numbers[at].first], targets[numbers[at].second])) {
            found.push_back(unsettled[at]);
        }
    }
    return found;
}

}  // namespace

std::vector<size_t> reversed_pairs(const std::vector<LetterPair>& pairs, bool only_rivals,
                                   Monitor& monitor, const TileLimits& limits) {
    std::vector<size_t> found, unsettled;
    KmerSample sample;
    for (size_t index = 0; index < pairs.size(); ++index) {
        auto [shorter, longer] = pairs[index];
        if (std::min(shorter.size(), longer.size()) < shortest_match) continue;
        // Sample the query unless it is much longer, since its sample can serve the next target
        // too.
        if (shorter.size() > 2 * longer.size()) std::swap(shorter, longer);
        const auto [plus, minus, by_chance] = sample.shared(shorter, longer);
        const double noise = std::min(by_chance, 2 * std::sqrt(by_chance));
        const double needed = by_chance + lead_factor * std::max(minus - by_chance, noise);
        if (only_rivals && plus > needed + plus_margin) continue;
        const auto leads = [&, others = plus, own = minus](double chance) {
            return own > lead_factor * std::max(others, chance) + minus_margin;
        };
        const bool minus_leads =
            leads(by_chance) &&
            leads(by_chance * std::pow(dna_bases * BaseComposition(shorter, longer, true).equal,
                                       sample.kmer_size()));
        (minus_leads ? found : unsettled).push_back(index);
    }
    if (unsettled.empty()) return found;
    for (size_t index : by_local_scores(pairs, unsettled, monitor, limits)) found.push_back(index);
    std::sort(found.begin(), found.end());
    return found;
}

}  // namespace aligncli
