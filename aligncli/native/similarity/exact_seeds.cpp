// Finds the ungapped HSPs of DNA, by scanning each target against a look-up table of the queries.
// As in megablast, the table's words may be shorter than a seed. The target is then scanned with a
// stride, which finds the same seeds.
#include <array>
#include <cmath>
#include <cstring>

#include "simd/vector.hpp"
#include "similarity/joined.hpp"
#include "similarity/seeding.hpp"
#include "similarity/words.hpp"

namespace aligncli::similarity {
namespace {

constexpr size_t flank = 16;  // the letters on each side of a word that are compared at once
static_assert(flank <= Joined::margin);

// Letters in two bits each. An ambiguous one is packed as some base, so a match must be verified.
class Packed {
  public:
    void assign(Letters letters) {
        constexpr size_t chunk = simd::vector_bytes;
        bytes_.resize((flank + letters.size() + chunk) / 4 + spare_bytes);
        const auto pack = [first = bytes_.data() + flank / 4](const Letter* source, size_t place) {
            auto fours = simd::Vector<int32_t>(simd::load(source)) & 0x03030303;
            fours |= fours >> 6;
            simd::store_as_bytes(first + place / 4, (fours | fours >> 12) & 0xFF);
        };
        size_t place = 0;
        for (; place + chunk <= letters.size(); place += chunk) {
            __builtin_prefetch(letters.begin() + std::min(place + 2048, letters.size()));
            pack(letters.begin() + place, place);
        }
        Letter rest[chunk] = {};
        std::copy(letters.begin() + place, letters.end(), rest);
        pack(rest, place);
    }

    // At least `longest_dna_word` letters from `place` on, the first in the lowest bits.
    uint64_t from(size_t place) const {
        uint64_t bits;
        std::memcpy(&bits, bytes_from(place), sizeof bits);
        return bits >> 2 * (place % 4);
    }

    [[gnu::always_inline]] void prefetch(size_t place) const {
        __builtin_prefetch(bytes_from(place));
    }

    // The flank before some letters in the low half, and the one after them in the high half.
    uint64_t flanks(size_t place, size_t length) const {
        return uint32_t(from(place - flank)) | from(place + length) << 32;
    }

  private:
    static constexpr size_t spare_bytes = 40;  // that may be read beyond the last letter

    const uint8_t* bytes_from(size_t place) const { return &bytes_[(place + flank) / 4]; }

    std::vector<uint8_t> bytes_;
};

// The length of the table's words, and the stride of the scan.
struct Sampling {
    size_t word_size, stride;
};

// Shorter words need fewer look-ups, but more of those find something by chance.
Sampling cheapest_sampling(size_t kmer_size, size_t query_letters, size_t longest_stride) {
    constexpr double look_ups_per_find = 30;
    const auto with_words_of = [&](size_t size) {
        return Sampling{size, std::min(kmer_size - size + 1, longest_stride)};
    };
    const auto cost = [&](Sampling sampling) {
        const double finds = std::ldexp(double(query_letters), -2 * int(sampling.word_size));
        return (1 + look_ups_per_find * finds) / double(sampling.stride);
    };
    Sampling best = with_words_of(std::min(kmer_size, longest_dna_word));
    for (size_t size = best.word_size - 1; size > 0; --size) {
        if (cost(with_words_of(size)) < cost(best)) best = with_words_of(size);
    }
    return best;
}

// The words of the queries, hashed if need be so that their presence vector stays in the cache.
class WordSet : public PresenceVector {
  public:
    // `each_word(visit)` calls `visit(letters, place)` for at most `count` words.
    template <class EachWord>
    WordSet(size_t word_size, size_t count, EachWord each_word) {
        size_t bits = 18;
        while (bits < 26 && size_t{1} << bits < 8 * count) ++bits;
        // Multiplying drops the letters beyond the word, and hashes it if it is too long.
        multiplier_ = (bits < 2 * word_size ? golden_multiplier : 1) << (64 - 2 * word_size);
        bits = std::min(bits, 2 * word_size);
        shift_ = 64 - bits;
        assign(size_t{1} << bits, [&](auto visit) {
            each_word([&](uint64_t letters, size_t) { visit(key(letters)); });
        });
    }

    size_t key(uint64_t letters) const { return letters * multiplier_ >> shift_; }

  private:
    uint64_t multiplier_;
    size_t shift_;
};

// A filter before ungapped extension: what extending a seed by up to 16 letters on each side would
// add to its score. It looks up 8 letters at a time, by which of them differ. Most chance seeds
// gain next to nothing, and are dropped without a branch.
class FlankFilter {
  public:
    explicit FlankFilter(const Scoring& scoring) {
        Score mismatch = scoring.worst_pair();
        for (Letter one = 0; one < dna_bases; ++one) {
            for (Letter other = 0; other < dna_bases; ++other) {
                Score& best = one == other ? match_ : mismatch;
                best = std::max(best, scoring.pair(one, other));
            }
        }
        for (size_t bits = 0; bits < 256; ++bits) {
            // Letters 0 to 3 have the even bits, and letters 4 to 7 the odd ones.
            const auto score = [&](size_t place) {
                return bits >> (place % 4 * 2 + place / 4) & 1 ? mismatch : match_;
            };
            Gains& gains = gains_[bits];
            Score backwards = 0;
            for (size_t place = 0; place < 8; ++place) {
                gains.total += score(place);
                backwards += score(7 - place);
                gains.rightwards = std::max(gains.rightwards, gains.total);
                gains.leftwards = std::max(gains.leftwards, backwards);
            }
        }
    }

    // What the flanks must add for a seed of this length to be extended.
    Score needed(size_t length, Score trigger) const {
        return std::min(trigger - Score(length) * match_ - 1, 3 * match_);
    }

    // `difference` is the XOR of two sequences' flanks. The outermost left letter is ignored, as
    // `flanks_` keeps a flag in its bits.
    Score gain(uint64_t difference) const {
        uint64_t unequal = (difference | difference >> 1) & 0x5555555555555554;
        unequal |= unequal >> 7;
        const auto eight = [&](size_t part) -> const Gains& {
            return gains_[unequal >> 16 * part & 0xFF];
        };
        return std::max(eight(1).leftwards, eight(1).total + eight(0).leftwards) +
               std::max(eight(2).rightwards, eight(2).total + eight(3).rightwards);
    }

  private:
    struct Gains {
        Score total = 0, rightwards = 0, leftwards = 0;
    };

    Score match_ = 0;
    std::array<Gains, 256> gains_;  // by which of 8 letters differ
};

// Whether a seed may start at each place of the joined queries.
std::vector<bool> seed_starts(const Seeding& seeding, const Joined& queries) {
    std::vector<bool> may_start(queries.letters().size());
    for (size_t query = 0; query < seeding.queries.size(); ++query) {
        const Letters masked = seeding.masked_queries[query];
        const auto first = may_start.begin() + queries.start(query);
        for (size_t start = 0, end = 0; start < masked.size(); start = ++end) {
            while (end < masked.size() && masked[end] < dna_bases) ++end;
            if (end - start < seeding.kmer_size) continue;
            std::fill(first + start, first + (end + 1 - seeding.kmer_size), true);
        }
        for (size_t start : seeding.repeated_kmers[query]) first[start] = false;
    }
    return may_start;
}

// The longest step of the target's scan, or 1 if a query has a long tandem repeat. A longer step
// looks up words shorter than a seed, and those recur throughout a repeat even if the seed is rare.
size_t longest_stride(const Seeding& seeding) {
    const auto is_empty = [](const auto& starts) { return starts.empty(); };
    const auto& repeated = seeding.repeated_kmers;
    return std::all_of(repeated.begin(), repeated.end(), is_empty) ? flank : 1;
}

// Finds the HSPs of all queries in one target after another.
class ExactScanner {
  public:
    ExactScanner(const Seeding& seeding, Monitor& monitor)
        : seeding_(seeding),
          monitor_(monitor),
          flank_filter_(seeding.scoring),
          queries_(seeding.queries),
          may_start_(seed_starts(seeding, queries_)),
          sampling_(
              cheapest_sampling(seeding.kmer_size, may_start_.size(), longest_stride(seeding))),
          packed_queries_(packed(queries_.letters())),
          words_(sampling_.word_size, may_start_.size(), [&](auto visit) { each_word(visit); }),
          table_(words_.size(), [&](auto visit) {
              each_word([&](uint64_t letters, size_t place) {
                  visit(words_.number_of(words_.key(letters)), place);
              });
          }) {
        size_t diagonals = 1;
        while (diagonals < queries_.letters().size()) diagonals *= 2;
        reached_.resize(diagonals);
        flanks_.reserve(table_.all().size());
        for (Place place : table_.all()) {
            const uint64_t letters = packed_queries_.flanks(place, sampling_.word_size);
            flanks_.push_back((letters & ~after_seed_start) | may_start_[place - 1]);
        }
        for (Score trigger : seeding.triggers) {
            least_gain_ = std::min(least_gain_, flank_filter_.needed(seeding.kmer_size, trigger));
        }
    }

    std::vector<UngappedHsp>& scan(Letters target) {
        hsps_.clear();
        target_ = target;
        packed_target_.assign(target);
        const size_t columns = batch_size * sampling_.stride;
        for (size_t first = 0; first + sampling_.word_size <= target.size(); first += columns) {
            const size_t end = std::min(first + columns, target.size() + 1 - sampling_.word_size);
            try_words(look_up(first, end));
            monitor_.advance((end - first) * queries_.letters().size());
        }
        try_pairs();
        passed_ += target.size() + queries_.letters().size();
        return hsps_;
    }

  private:
    // Each stage handles a batch before the next begins, which lets its cache misses overlap.
    static constexpr size_t batch_size = 1024, ahead = 12;
    static constexpr uint64_t after_seed_start = 1;  // in `flanks_`

    static Packed packed(Letters letters) {
        Packed result;
        result.assign(letters);
        return result;
    }

    // Visits the query words that go into the table: the first `stride` words of each possible
    // seed.
    template <class Visit>
    void each_word(Visit visit) const {
        for (size_t place = 0, end = 0; place < may_start_.size(); ++place) {
            if (may_start_[place]) end = place + sampling_.stride;
            if (place < end) visit(packed_queries_.from(place), place);
        }
    }

    // Lists the columns whose words are in the table, with their places, and returns how many.
    size_t look_up(size_t first, size_t end) {
        const auto key = [&](size_t column) { return words_.key(packed_target_.from(column)); };
        const size_t stride = sampling_.stride;
        if (words_.outgrows_cache()) {
            for (size_t column = first; column < end; column += stride)
                words_.prefetch(key(column));
        }
        size_t count = 0;
        uint32_t found[batch_size];
        for (size_t column = first; column < end; column += stride) {
            found[count] = uint32_t(column - first);
            count += words_.has(key(column));
        }
        for (size_t index = 0; index < count; ++index) {
            columns_[index] = first + found[index];
            found[index] = words_.number_of(key(columns_[index]));
            table_.prefetch(found[index]);
        }
        for (size_t index = 0; index < count; ++index) {
            const Range<Place> places = table_[found[index]];
            const auto entry = size_t(places.begin() - table_.all().begin());
            entries_[index] = {entry, entry + places.size()};
            if (index < ahead) prefetch_flanks(index);
        }
        return count;
    }

    // GCC drops the calls of a function that only prefetches, unless it must be inlined.
    [[gnu::always_inline]] void prefetch_flanks(size_t index) const {
        const auto [first, end] = entries_[index];
        __builtin_prefetch(&flanks_[first]);
        __builtin_prefetch(&flanks_[(first + end) / 2]);
        __builtin_prefetch(&flanks_[end - 1]);
    }

    // Keeps the word hits whose flanks could complete a seed that is worth extending.
    void try_words(size_t count) {
        const size_t word_size = sampling_.word_size, missing = seeding_.kmer_size - word_size;
        // One letter of the left flank is not stored.
        const size_t least_equal = std::min(missing, flank - 1);
        for (size_t index = 0; index < count; ++index) {
            if (index + ahead < count) prefetch_flanks(index + ahead);
            const size_t column = columns_[index];
            const auto [first, end] = entries_[index];
            const uint64_t around = packed_target_.flanks(column, word_size);
            const auto keep_if = [&, first = first, end = end](auto test) {
                for (size_t entry = first; entry < end; ++entry) {
                    if (!test(flanks_[entry], flanks_[entry] ^ around)) continue;
                    __builtin_prefetch(table_.all().begin() + entry);
                    pairs_.push_back({entry, column});
                }
            };
            if (missing) {
                keep_if([&](uint64_t, uint64_t difference) {
                    return equal_before(difference) + equal_after(difference) >= least_equal;
                });
            } else if (lacks_flanks(column)) {
                keep_if([](uint64_t, uint64_t) { return true; });
            } else {
                const bool is_after_base = target_[column - 1] < dna_bases;
                keep_if([&](uint64_t stored, uint64_t difference) {
                    const bool follows_seed = (uint32_t(difference) >> 30 == 0) & is_after_base &
                                              stored & after_seed_start;
                    return (flank_filter_.gain(difference) >= least_gain_) & !follows_seed;
                });
            }
            seeding_.work += end - first;
            if (pairs_.size() >= batch_size) try_pairs();
        }
    }

    uint64_t flank_difference(size_t place, size_t column, size_t length) const {
        return packed_queries_.flanks(place, length) ^ packed_target_.flanks(column, length);
    }

    bool lacks_flanks(size_t column) const {
        return (column < flank) | (column + seeding_.kmer_size + flank > target_.size());
    }

    // How many letters are equal on either side of a word, up to a flank.
    static size_t equal_before(uint64_t difference) {
        return __builtin_clzll(difference << 32 | uint64_t{1} << 31) / 2;
    }
    static size_t equal_after(uint64_t difference) {
        return __builtin_ctzll(difference >> 32 | uint64_t{1} << 32) / 2;
    }

    void try_pairs() {
        for (auto& pair : pairs_) pair.first = table_.all().begin()[pair.first];
        for (size_t index = 0; index < pairs_.size(); ++index) {
            const auto [later, its_column] = pairs_[std::min(index + ahead / 2, pairs_.size() - 1)];
            __builtin_prefetch(queries_.letters().begin() + later - flank);
            __builtin_prefetch(queries_.letters().begin() + later + 2 * flank);
            __builtin_prefetch(&reached(later, its_column));
            queries_.prefetch_owner(later);
            packed_queries_.prefetch(later);
            const auto [place, column] = pairs_[index];
            if (passed_ + column + seeding_.kmer_size <= reached(place, column)) continue;
            // Try each seed that holds this word and starts after the previous scanned column.
            const size_t equal = equal_before(flank_difference(place, column, sampling_.word_size));
            for (size_t back = std::min({equal, sampling_.stride - 1, column}) + 1; back-- > 0;) {
                try_seed(place - back, column - back);
            }
        }
        pairs_.clear();
    }

    size_t& reached(size_t place, size_t column) {
        return reached_[(passed_ + column - place) & (reached_.size() - 1)];
    }

    void try_seed(size_t place, size_t column) {
        const Letter* const kmer = queries_.letters().begin() + place;
        const size_t length = seeding_.kmer_size;
        if (!may_start_[place] || column + length > target_.size()) return;
        // The k-mer one letter earlier was a seed too, and gave the same HSP.
        if (column > 0 && kmer[-1] == target_[column - 1] && may_start_[place - 1]) return;
        if (passed_ + column + length <= reached(place, column)) return;
        const size_t query = queries_.owner(place);
        const Score trigger = seeding_.triggers[query];
        if (!lacks_flanks(column) && flank_filter_.gain(flank_difference(place, column, length)) <
                                         flank_filter_.needed(length, trigger)) {
            return;
        }
        if (std::memcmp(kmer, target_.begin() + column, length) != 0) return;
        const size_t start = queries_.start(query);
        const Letters letters = queries_.letters().part(start, seeding_.queries[query].size());
        const UngappedHsp hsp =
            extend_seed(seeding_, query, letters, target_, {place - start, column});
        reached(place, column) = passed_ + hsp.start.column + hsp.length;
        seeding_.work += hsp.length;
        if (hsp.score >= trigger) hsps_.push_back(hsp);
    }

    const Seeding& seeding_;
    Monitor& monitor_;
    FlankFilter flank_filter_;
    Score least_gain_ = score_limit;  // that any query needs
    Joined queries_;
    std::vector<bool> may_start_;
    Sampling sampling_;
    Packed packed_queries_, packed_target_;
    WordSet words_;
    KmerTable<> table_;
    std::vector<uint64_t> flanks_;  // of each entry of the table
    // BLAST's diagonal table: where the latest HSP on each diagonal ends. Columns count on from
    // target to target, so it is never cleared. Diagonals that share an entry are too far apart to
    // clash.
    std::vector<size_t> reached_;
    size_t passed_ = 0;
    Letters target_;
    std::array<size_t, batch_size> columns_;
    std::array<std::pair<size_t, size_t>, batch_size> entries_;  // of each column, first and end
    std::vector<std::pair<size_t, size_t>>
        pairs_;  // word hits: table entry (later query place), column
    std::vector<UngappedHsp> hsps_;
};

}  // namespace

void find_exact_hsps(const Seeding& seeding, Monitor& monitor, const HspSink& sink) {
    if (seeding.scoring.alphabet_size() < dna_bases) {
        throw std::invalid_argument("DNA has four bases");
    }
    ExactScanner scanner(seeding, monitor);
    for (size_t target = 0; target < seeding.targets.size(); ++target) {
        sink(target, scanner.scan(seeding.targets[target]));
    }
}

}  // namespace aligncli::similarity
