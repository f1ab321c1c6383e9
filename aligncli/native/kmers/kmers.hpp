// The one walk over the k-mers of a sequence, and the two ways to look their places up.
#pragma once

#include <array>
#include <numeric>

#include "core/sequences.hpp"

namespace aligncli {

using Place = uint32_t;

constexpr Letter dna_bases = 4;
constexpr uint64_t golden_multiplier = 0x9E3779B97F4A7C15;  // 2^64 over the golden ratio

// Calls `visit(number, start)` for each k-mer whose letters all pass `is_plain`. The letters are
// the digits of the number, which wraps around at 2^64.
template <class IsPlain, class Visit>
void each_kmer(Letters letters, size_t size, uint64_t radix, IsPlain is_plain, Visit visit) {
    if (size > letters.size()) return;
    uint64_t number = 0, oldest = 1;
    for (size_t count = 0; count < size; ++count) oldest *= radix;
    for (size_t place = 0, run = 0; place < letters.size(); ++place) {
        const uint64_t leaving = place >= size ? oldest * letters[place - size] : 0;
        number = number * radix + (letters[place] - leaving);
        run = is_plain(letters[place]) ? run + 1 : 0;
        if (run >= size) visit(number, place + 1 - size);
    }
}

// For short k-mers: each that has only the first `plain` codes gets a key of its own.
template <class Visit>
void each_keyed_kmer(Letters letters, size_t size, size_t plain, Visit visit) {
    each_kmer(letters, size, plain, [=](Letter letter) { return letter < plain; }, visit);
}

// For k-mers of any size: each without the code `unknown` gets a hash, best in its highest bits.
template <class Visit>
void each_hashed_kmer(Letters letters, size_t size, Visit visit, int unknown = -1) {
    each_kmer(
        letters, size, golden_multiplier, [=](Letter letter) { return letter != unknown; },
        [&](uint64_t number, size_t start) { visit((number + 1) * golden_multiplier, start); });
}

// Long enough that one k-mer in a hundred finds a partner by chance.
inline size_t telling_kmer_size(Letters query, Letters target) {
    constexpr size_t longest = 32;
    std::array<size_t, 256> counts{};
    for (Letter letter : query) ++counts[letter];
    double agreement = 0;
    for (double count : counts) agreement += count * count;
    agreement /= std::max(double(query.size()) * query.size(), 1.0);
    size_t size = 0;
    double partners = 100.0 * std::max(query.size(), target.size());
    for (; partners > 1 && size < longest; ++size) partners *= agreement;
    return size;
}

template <class Item>
struct Range {
    const Item *first, *last;

    const Item* begin() const { return first; }
    const Item* end() const { return last; }
    size_t size() const { return last - first; }
};

// Lists of items, one for each small key, each in the order in which it was given.
template <class Item = Place>
class KmerTable {
  public:
    // `each_item(visit)` calls `visit(key, item)` for every item, with keys below `keys`.
    template <class EachItem>
    KmerTable(size_t keys, EachItem each_item) : starts_(keys + 2) {
        each_item([&](size_t key, auto) { ++starts_[key + 2]; });
        std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
        items_.resize(starts_.back());
        each_item([&](size_t key, auto item) { items_[starts_[key + 1]++] = Item(item); });
    }

    // The items of all keys, in the order of the keys.
    Range<Item> all() const { return {items_.data(), items_.data() + items_.size()}; }

    [[gnu::always_inline]] void prefetch(size_t key) const { __builtin_prefetch(&starts_[key]); }

    Range<Item> operator[](size_t key) const {
        return {items_.data() + starts_[key], items_.data() + starts_[key + 1]};
    }

  protected:
    std::vector<Place> starts_;
    std::vector<Item> items_;
};

struct HashedKmer {
    uint64_t hash;
    Place sequence, start;
};

// The places of k-mers, by their hashes. Those of one hash keep the order in which they were given.
class KmerIndex : KmerTable<HashedKmer> {
  public:
    explicit KmerIndex(const std::vector<HashedKmer>& kmers)
        : KmerTable(2 * kmers.size() + 1, [&](auto visit) {
              for (HashedKmer kmer : kmers) visit(bucket(kmer.hash, 2 * kmers.size() + 1), kmer);
          }) {
        for (size_t key = 0; key + 2 < starts_.size(); ++key) {
            const auto first = items_.begin() + starts_[key],
                       end = items_.begin() + starts_[key + 1];
            if (!std::is_sorted(first, end, by_hash)) std::stable_sort(first, end, by_hash);
        }
    }

    // Fetches all that `find` will need for these, so that the cache misses overlap. Unless it is
    // inlined, GCC takes it for a function without effect, and drops the call.
    [[gnu::always_inline]] void prefetch(Range<HashedKmer> kmers) const {
        const auto key_of = [&](HashedKmer kmer) { return bucket(kmer.hash, starts_.size() - 2); };
        for (HashedKmer kmer : kmers) KmerTable::prefetch(key_of(kmer));
        for (HashedKmer kmer : kmers) __builtin_prefetch((*this)[key_of(kmer)].first);
    }

    Range<HashedKmer> find(uint64_t hash) const {
        const auto [first, end] = (*this)[bucket(hash, starts_.size() - 2)];
        const auto equal = std::equal_range(first, end, HashedKmer{hash, 0, 0}, by_hash);
        return {equal.first, equal.second};
    }

  private:
    static bool by_hash(HashedKmer one, HashedKmer other) { return one.hash < other.hash; }

    // Sampled k-mers all have low hashes, so those are mixed once more.
    static size_t bucket(uint64_t hash, size_t buckets) {
        return (hash * golden_multiplier >> 32) * buckets >> 32;
    }
};

// Two sequences that share this many k-mers in a row share a minimizer.
constexpr size_t minimizer_window = 10;

// Calls `visit(kmers)` with the minimizers of DNA, some at a time. A minimizer is the k-mer with
// the least hash in a window (Roberts and others, 2004).
template <class Visit>
void each_minimizer_batch(Letters letters, size_t size, Visit visit) {
    // A rank has the top of a hash above its place in the batch, so the least needs no branch.
    constexpr size_t place_bits = 9, capacity = 1 << place_bits, overlap = minimizer_window - 1;
    std::array<uint64_t, capacity> hashes;
    std::array<int32_t, capacity> ranks, least;
    std::array<HashedKmer, capacity + 1> chosen;
    size_t first = 0, count = 0, latest = SIZE_MAX;
    const auto flush = [&] {
        if (count < minimizer_window) return;
        for (size_t at = 0; at < count; ++at) {
            ranks[at] = int32_t(hashes[at] >> (33 + place_bits) << place_bits | at);
        }
        for (size_t at = 0; at + overlap < count; ++at) {
            least[at] = ranks[at];
            for (size_t next = 1; next <= overlap; ++next) {
                least[at] = std::min(least[at], ranks[at + next]);
            }
        }
        size_t found = 0;
        for (size_t at = 0; at + overlap < count; ++at) {
            const size_t place = least[at] & (capacity - 1);
            chosen[found] = {hashes[place], 0, Place(first + place)};
            found += first + place != latest;
            latest = first + place;
        }
        visit(Range<HashedKmer>{chosen.data(), chosen.data() + found});
    };
    each_keyed_kmer(letters, size, dna_bases, [&](uint64_t key, size_t start) {
        if (count == capacity || start != first + count) {
            flush();
            const size_t kept = start == first + count ? overlap : 0;
            std::copy_n(hashes.begin() + count - kept, kept, hashes.begin());
            first = start - kept, count = kept;
        }
        hashes[count++] = (key + 1) * golden_multiplier;
    });
    flush();
}

}  // namespace aligncli
