// Sequences laid end to end, and a table of the places where each k-mer occurs in them.
#pragma once

#include <numeric>

#include "core/arithmetic.hpp"
#include "core/sequences.hpp"
#include "similarity/huge_pages.hpp"

namespace aligncli::similarity {

using Place = uint32_t;

constexpr Letter dna_bases = 4;
constexpr size_t longest_dna_word = 28;                     // that is handled as one number
constexpr uint64_t golden_multiplier = 0x9E3779B97F4A7C15;  // 2^64 over the golden ratio

// Calls `visit(code, start)` for every k-mer that has only plain bases.
template <class Visit>
void each_dna_kmer(Letters letters, size_t kmer_size, Visit visit) {
    const uint64_t mask = ~uint64_t{0} >> (64 - 2 * kmer_size);
    uint64_t code = 0;
    for (size_t place = 0, run = 0; place < letters.size(); ++place) {
        code = (code << 2 | (letters[place] & 3)) & mask;
        run = letters[place] < dna_bases ? run + 1 : 0;
        if (run >= kmer_size) visit(code, place + 1 - kmer_size);
    }
}

// Sequences in one array. Each has `margin` spacers on each side, so a seed's flanks can be read
// unchecked.
class Joined {
  public:
    static constexpr size_t margin = 16;
    static constexpr Letter spacer = 31;

    Joined(const Sequences& sequences, size_t first, size_t end) : letters_(margin, spacer) {
        for (size_t index = first; index < end; ++index) {
            starts_.push_back(letters_.size());
            letters_.insert(letters_.end(), sequences[index].begin(), sequences[index].end());
            letters_.insert(letters_.end(), margin, spacer);
            if (letters_.size() > UINT32_MAX) throw std::overflow_error("too many letters to seed");
            owners_.resize(divide_up(letters_.size(), margin), Place(index - first));
        }
    }

    explicit Joined(const Sequences& sequences) : Joined(sequences, 0, sequences.size()) {}

    Letters letters() const { return letters_; }
    size_t start(size_t sequence) const { return starts_[sequence]; }

    [[gnu::always_inline]] void prefetch_owner(size_t place) const {
        __builtin_prefetch(&owners_[place / margin]);
    }

    // The sequence that has a letter at `place`.
    size_t owner(size_t place) const {
        const size_t earlier = owners_[place / margin];
        return earlier + (earlier + 1 < starts_.size() && starts_[earlier + 1] <= place);
    }

  private:
    std::vector<Letter> letters_;
    std::vector<size_t> starts_;
    std::vector<Place> owners_;  // of every `margin`th place
};

// The places at which each k-mer occurs, by its key.
class KmerTable {
  public:
    struct Places {
        const Place *first, *last;

        const Place* begin() const { return first; }
        const Place* end() const { return last; }
        size_t size() const { return last - first; }
    };

    // `each_kmer(visit)` calls `visit(key, place)` for every k-mer, with keys below `keys`.
    template <class EachKmer>
    KmerTable(size_t keys, EachKmer each_kmer) : starts_(keys + 2) {
        each_kmer([&](size_t key, size_t) { ++starts_[key + 2]; });
        std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
        places_.resize(starts_.back());
        each_kmer([&](size_t key, size_t place) { places_[starts_[key + 1]++] = Place(place); });
    }

    struct Entry {
        Place key, place;
    };

    // The same from a list, which is faster for a table that is larger than the cache.
    KmerTable(size_t keys, const LargeVector<Entry>& entries)
        : starts_(keys + 2), places_(entries.size()) {
        constexpr size_t ahead = 24;
        const auto later = [&](size_t index) {
            return entries[std::min(index, entries.size() - 1)].key;
        };
        for (size_t index = 0; index < entries.size(); ++index) {
            prefetch(later(index + ahead) + 2);
            ++starts_[entries[index].key + 2];
        }
        std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
        for (size_t index = 0; index < entries.size(); ++index) {
            prefetch(later(index + 2 * ahead) + 1);
            __builtin_prefetch(places_.data() + starts_[later(index + ahead) + 1]);
            places_[starts_[entries[index].key + 1]++] = entries[index].place;
        }
    }

    // The places of all keys, in the order of the keys.
    Places all() const { return {places_.data(), places_.data() + places_.size()}; }

    [[gnu::always_inline]] void prefetch(size_t key) const { __builtin_prefetch(&starts_[key]); }

    Places operator[](size_t key) const {
        return {places_.data() + starts_[key], places_.data() + starts_[key + 1]};
    }

  private:
    LargeVector<Place> starts_, places_;
};

}  // namespace aligncli::similarity
