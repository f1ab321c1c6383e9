// Finds the HSPs of DNA.
// The queries' k-mers go into a hash table, and each target is read once against it.
#include <array>
#include <cstring>

#include "similarity/kmers.hpp"
#include "similarity/seeding.hpp"

namespace aligncli::similarity {
namespace {

constexpr Letter bases = 4;

// Gives each k-mer of DNA a key for the table.
class KmerHash {
  public:
    KmerHash(size_t kmer_size, size_t kmers)
        : kmer_size_(kmer_size), mask_(~uint64_t{0} >> (64 - 2 * std::min<size_t>(kmer_size, 32))) {
        while (bits_ < 24 && keys() < 4 * kmers) ++bits_;
        if (bits_ >= 2 * kmer_size) {
            bits_ = 2 * kmer_size;
            multiplier_ = uint64_t{1} << (64 - bits_);
        }
    }

    size_t keys() const { return size_t{1} << bits_; }

    // Calls `visit(key, start)` for every k-mer that has only plain bases.
    template <class Visit>
    void each_kmer(Letters letters, Visit visit) const {
        uint64_t code = 0;
        for (size_t place = 0, run = 0; place < letters.size(); ++place) {
            code = (code << 2 | (letters[place] & 3)) & mask_;
            run = letters[place] < bases ? run + 1 : 0;
            if (run >= kmer_size_)
                visit(code * multiplier_ >> (64 - bits_), place + 1 - kmer_size_);
        }
    }

  private:
    size_t kmer_size_;
    uint64_t mask_;
    size_t bits_ = 16;
    uint64_t multiplier_ = 0x9E3779B97F4A7C15;  // 2^64 over the golden ratio
};

// Estimates what the 16 letters on each side would add to a seed, from which of them are equal.
// Most chance seeds gain next to nothing, and this finds that out without a branch.
class FlankGauge {
  public:
    static constexpr size_t flank = 16;

    explicit FlankGauge(const Scoring& scoring) {
        Score mismatch = scoring.worst_pair();
        for (Letter one = 0; one < bases; ++one) {
            for (Letter other = 0; other < bases; ++other) {
                Score& best = one == other ? match_ : mismatch;
                best = std::max(best, scoring.pair(one, other));
            }
        }
        for (size_t bits = 0; bits < 256; ++bits) {
            Gains& gains = gains_[bits];
            Score backwards = 0;
            for (size_t place = 0; place < 8; ++place) {
                gains.total += bits >> place & 1 ? mismatch : match_;
                backwards += bits >> (7 - place) & 1 ? mismatch : match_;
                gains.rightwards = std::max(gains.rightwards, gains.total);
                gains.leftwards = std::max(gains.leftwards, backwards);
            }
        }
    }

    bool is_promising(const Letter* one, const Letter* other, size_t length, Score trigger) const {
        const Gains &near_left = compare(one - 8, other - 8),
                    &far_left = compare(one - 16, other - 16);
        const Gains& near_right = compare(one + length, other + length);
        const Gains& far_right = compare(one + length + 8, other + length + 8);
        const Score gain = std::max(near_left.leftwards, near_left.total + far_left.leftwards) +
                           std::max(near_right.rightwards, near_right.total + far_right.rightwards);
        return gain >= std::min(trigger - Score(length + 1) * match_, 3 * match_);
    }

  private:
    struct Gains {
        Score total = 0, rightwards = 0, leftwards = 0;
    };

    const Gains& compare(const Letter* one, const Letter* other) const {
        uint64_t first, second;
        std::memcpy(&first, one, 8);
        std::memcpy(&second, other, 8);
        // Letters are below 128, so the sum sets the top bit of each byte that differs.
        const uint64_t different = ((first ^ second) + 0x7F7F7F7F7F7F7F7F) & 0x8080808080808080;
        return gains_[different * 0x0002040810204081 >> 56];
    }

    Score match_ = 0;
    std::array<Gains, 256> gains_;  // by which of 8 letters differ
};
static_assert(FlankGauge::flank <= Joined::margin);

// Finds the HSPs of all queries in one target after another.
class Scanner {
  public:
    Scanner(const Seeding& seeding, Monitor& monitor)
        : seeding_(seeding),
          monitor_(monitor),
          gauge_(seeding.scoring),
          queries_(seeding.queries),
          masked_(seeding.masked_queries),
          hash_(seeding.kmer_size, queries_.letters().size()),
          table_(hash_.keys(), [&](auto visit) { hash_.each_kmer(masked_.letters(), visit); }) {
        size_t diagonals = 1;
        while (diagonals < queries_.letters().size()) diagonals *= 2;
        reached_.resize(diagonals);
    }

    std::vector<Hsp>& scan(Letters target) {
        hsps_.clear();
        hash_.each_kmer(target, [&](size_t key, size_t column) {
            kmers_[waiting_++] = {key, column, {}};
            if (waiting_ == kmers_.size()) try_kmers(target);
        });
        try_kmers(target);
        passed_ += target.size() + queries_.letters().size();
        return hsps_;
    }

  private:
    struct Kmer {
        size_t key, column;
        KmerTable::Places places;
    };

    // Looking up many k-mers before using any lets their cache misses overlap.
    void try_kmers(Letters target) {
        size_t found = 0;
        for (size_t index = 0; index < waiting_; ++index) {
            Kmer kmer = kmers_[index];
            kmer.places = table_[kmer.key];
            __builtin_prefetch(kmer.places.begin());
            kmers_[found] = kmer;
            found += kmer.places.size() != 0;
        }
        for (size_t index = 0; index < found; ++index) {
            __builtin_prefetch(queries_.letters().begin() + *kmers_[index].places.begin());
        }
        for (size_t index = 0; index < found; ++index) {
            for (Place place : kmers_[index].places) try_seed(place, target, kmers_[index].column);
        }
        monitor_.advance(waiting_ * queries_.letters().size());
        waiting_ = 0;
    }

    void try_seed(size_t place, Letters target, size_t column) {
        const Letter* const kmer = queries_.letters().begin() + place;
        const size_t query = queries_.owner(place), length = seeding_.kmer_size;
        const bool has_flanks =
            column >= FlankGauge::flank && column + length + FlankGauge::flank <= target.size();
        if (has_flanks &&
            !gauge_.is_promising(kmer, target.begin() + column, length, seeding_.triggers[query])) {
            return;
        }
        // The k-mer one letter earlier was a seed too, and its HSP covers this one.
        if (column > 0 && kmer[-1] == target[column - 1] && masked_.letters()[place - 1] < bases)
            return;
        if (std::memcmp(kmer, target.begin() + column, length) != 0) return;
        size_t& reached = reached_[(passed_ + column - place) & (reached_.size() - 1)];
        if (passed_ + column + length <= reached) return;
        const Hsp hsp =
            extend_seed(seeding_, query, target, {place - queries_.start(query), column});
        reached = passed_ + hsp.start.column + hsp.length;
        if (hsp.score >= seeding_.triggers[query]) hsps_.push_back(hsp);
    }

    const Seeding& seeding_;
    Monitor& monitor_;
    FlankGauge gauge_;
    Joined queries_, masked_;
    KmerHash hash_;
    KmerTable table_;
    // Where the latest HSP on each diagonal ends. Columns count on from target to target, and
    // diagonals that share an entry are too far apart to be in use at the same time.
    std::vector<size_t> reached_;
    size_t passed_ = 0;
    std::array<Kmer, 256> kmers_;
    size_t waiting_ = 0;
    std::vector<Hsp> hsps_;
};

}  // namespace

void find_exact_hsps(const Seeding& seeding, Monitor& monitor, const HspSink& sink) {
    if (seeding.scoring.alphabet_size() < bases) throw std::invalid_argument("DNA has four bases");
    Scanner scanner(seeding, monitor);
    for (size_t target = 0; target < seeding.targets.size(); ++target) {
        sink(target, scanner.scan(seeding.targets[target]));
    }
}

}  // namespace aligncli::similarity
