// Counts the k-mers that a record shares with each representative.
#include "clustering/seed_index.hpp"

#include <cmath>
#include <utility>

#include "clustering/tuning.hpp"
#include "core/arithmetic.hpp"

namespace aligncli::clustering {
namespace {

constexpr size_t prefetched = 16, longest_stride = 16;

size_t total_letters(const Sequences& records) {
    size_t total = 0;
    for (size_t record = 0; record < records.size(); ++record) total += records[record].size();
    return total;
}

size_t stride_for(size_t letters, double survival = 0) {
    const bool can_skip = letters > tuning::many_letters && survival > tuning::high_survival;
    const size_t stride = std::clamp(letters / tuning::most_postings + 1,
                                     can_skip ? tuning::usual_stride : 1, longest_stride);
    if (letters / stride > UINT32_MAX / 2) throw std::bad_alloc();
    return stride;
}

size_t key_bits_for(size_t postings) {
    size_t bits = 12;
    while (bits < tuning::most_key_bits && size_t{4} << bits < postings) ++bits;
    return bits;
}

}  // namespace

SeedIndex::SeedIndex(const Sequences& records, Seeds seeds, Thresholds least, Monitor& monitor)
    : seeds_(seeds),
      identity_(least.identity / 100),
      cover_(least.cover / 100),
      survival_(std::pow(identity_, seeds.size)),
      stride_(stride_for(total_letters(records), survival_)),
      key_bits_(key_bits_for(total_letters(records) / stride_)),
      lists_(size_t{1} << key_bits_, [&](auto visit) {
          std::vector<Place> keys;
          for (size_t record = 0; record < records.size(); ++record) {
              list_keys(records[record], 1, stride_, keys);
              for (Place key : keys) visit(key, free_place);
              monitor.advance(0);
          }
      }) {}

size_t SeedIndex::bytes_for(size_t letters) {
    const size_t postings = letters / stride_for(letters);
    return sizeof(Place) * (postings + (size_t{1} << key_bits_for(postings)));
}

void SeedIndex::list_keys(Letters letters, size_t taken, size_t period,
                          std::vector<Place>& keys) const {
    keys.resize(letters.size() + 1);
    size_t count = 0, phase = 0;
    seeds_.each(letters, [&, key = keys.data(), shift = 32 - key_bits_](uint32_t hash, size_t) {
        key[count] = hash >> shift;
        count += phase < taken;
        phase = phase + 1 == period ? 0 : phase + 1;
    });
    keys.resize(count);
}

// The lists lie all over the memory, so each is asked for well before it is read.
template <class Visit>
void SeedIndex::each_list(const std::vector<Place>& keys, Visit visit) const {
    const size_t count = keys.size();
    for (size_t at = 0; at < count + 2 * prefetched; ++at) {
        if (at < count) lists_.prefetch(keys[at]);
        if (at - prefetched < count) __builtin_prefetch(lists_[keys[at - prefetched]].first);
        if (at - 2 * prefetched < count) visit(keys[at - 2 * prefetched]);
    }
}

void SeedIndex::Lists::add(size_t key, Place number) {
    Place *const first = items_.data() + starts_[key], *const end =
                                                           items_.data() + starts_[key + 1];
    Place* const place = std::lower_bound(first, end, number);
    if (place != end) *place = number;
}

SeedIndex::Shape SeedIndex::shape_of(Letters letters) const {
    Shape shape{Place(letters.size()), 0};
    for (size_t at = 0; at < letters.size(); ++at) {
        // A run of N is no part of the cover, so it spoils no more k-mers than one edit.
        if (letters[at] >= seeds_.plain_letters) {
            shape.ambiguities += !at || letters[at - 1] != letters[at];
        }
    }
    return shape;
}

void SeedIndex::add(Letters representative) {
    std::vector<Place> keys;
    list_keys(representative, 1, stride_, keys);
    each_list(keys, [&](Place key) { lists_.add(key, Place(shapes_.size())); });
    shapes_.push_back(shape_of(representative));
}

void SeedIndex::find(Letters strand, bool is_minus, size_t first, size_t end, Tally& tally,
                     std::vector<Candidate>& found) const {
    // Of any `stride_` k-mers in a row, the index has one. A long record skips most such runs.
    const double size = seeds_.size, expected = cover_ * strand.size() * survival_ / stride_;
    const auto own_stride = size_t(std::clamp(expected / tuning::wanted_seeds, 1.0, size));
    list_keys(strand, stride_, own_stride * stride_, tally.keys);
    if (tally.counts.size() < end - first) {
        tally.counts.resize(end - first);
        tally.touched.resize(end - first + 1);
    }
    Place *const counts = tally.counts.data(), *touched = tally.touched.data();
    each_list(tally.keys, [&](Place key) {
        auto [number, last] = lists_[key];
        if (first) number = std::lower_bound(number, last, first);
        for (; number != last && *number < end; ++number) {
            *touched = *number;
            touched += counts[*number - first]++ == 0;
        }
    });

    const Shape own = shape_of(strand);
    const double step = own_stride * stride_;
    const double chance_per_letter =
        (std::pow(seeds_.effective_letters, -size) + std::ldexp(1, -int(key_bits_))) / stride_;
    // Each edit spoils up to k of the k-mers (Jokinen and Ukkonen, 1991).
    const double sure_share = 1 - size * (1 - identity_) / identity_;
    for (Place number : Range<Place>{tally.touched.data(), touched}) {
        const double count = std::exchange(counts[number - first], 0);
        const Shape other = shapes_[number];
        const double shorter = std::min(own.length, other.length);
        const double spoilt = size * (own.ambiguities + other.ambiguities + 1);
        const double sure = (cover_ * shorter * sure_share - spoilt) / step - 1;
        if (count < sure) continue;
        const double chance = tally.keys.size() * std::min(other.length * chance_per_letter, 0.5);
        const double likely = (cover_ * shorter - spoilt) * survival_ / step;
        if (sure < 1 && count - chance < tuning::least_seed_share * likely) continue;
        found.push_back({number, is_minus, (count - chance - std::sqrt(chance)) / shorter});
    }
}

}  // namespace aligncli::clustering
