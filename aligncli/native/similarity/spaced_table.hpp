// The spaced words of some queries and their neighbours, in a table that suits the cache.
#pragma once

#include <optional>

#include "similarity/seeding.hpp"
#include "similarity/words.hpp"

namespace aligncli::similarity {

// How many letter pairs around a seed are summed into its likeness, the filter before extension.
// A pair adds 1 for each of the two 4-bit classes that its `SpacedSeeds::symbols` share.
constexpr size_t likeness_window = 64;
constexpr int likeness_unit = 256;  // of a letter's mean likeness
// Padding beyond the ends of a sequence, which matches nothing.
constexpr int8_t beyond_query = int8_t(0xEE), beyond_target = int8_t(0xFF);

// How many letters of the window come before the seed's first.
inline size_t window_before(const SpacedSeeds& rule) {
    return (likeness_window - rule.span()) / 2;
}

// Throws unless the rule can be followed for an alphabet of this size.
void require_usable(const SpacedSeeds& rule, size_t alphabet_size);

// Cuts the queries into chunks, and groups those by look-up table. The cuts in a query depend only
// on its length.
std::vector<std::vector<Part>> chunks_for_tables(const Sequences& queries);

// The look-up table: for each word, the query positions where it or a neighbour occurs.
class SpacedTable {
  public:
    // This many entries can be read past those of any word.
    static constexpr size_t overrun = 4;

    struct Entry {
        uint32_t place : 24;  // among the symbols
        uint32_t least_likeness : 8;
    };

    struct Origin {
        Letters letters;
        size_t query, row, end_of_chunk;
    };

    SpacedTable(const Seeding& seeding, const SpacedSeeds& rule, const std::vector<Part>& chunks);

    const PresenceVector& words() const { return words_; }
    [[gnu::always_inline]] void prefetch(Place number) const { entries_->prefetch(number); }
    Range<Entry> entries(Place number) const { return (*entries_)[number]; }

    // The chunks of the queries, concatenated, each with a window of padding on both sides.
    const std::vector<int8_t>& symbols() const { return symbols_; }
    size_t letter_count() const { return letter_count_; }

    [[gnu::always_inline]] void prefetch_origin(size_t place) const {
        __builtin_prefetch(&origins_[place / likeness_window]);
    }

    [[gnu::always_inline]] void prefetch_letters(size_t place) const {
        const Origin origin = origin_of(place);
        __builtin_prefetch(origin.letters.begin() + origin.row - std::min<size_t>(origin.row, 32));
        __builtin_prefetch(origin.letters.begin() +
                           std::min(origin.row + 32, origin.letters.size()));
    }

    // The query that a place of the symbols belongs to, and the place in that query.
    Origin origin_of(size_t place) const {
        Origin origin = origins_[place / likeness_window];
        origin.row += place % likeness_window;
        return origin;
    }

  private:
    struct KeyedEntry {
        uint32_t key;
        Entry entry;
    };

    size_t add_symbols(Letters query, const Part& chunk, const SpacedSeeds& rule);
    void tabulate(std::vector<KeyedEntry>& keyed, size_t key_count);

    PresenceVector words_;
    std::optional<KmerTable<Entry>> entries_;
    std::vector<int8_t> symbols_;
    std::vector<Origin> origins_;  // one for every `likeness_window` symbols
    size_t letter_count_ = 0;
};

}  // namespace aligncli::similarity
