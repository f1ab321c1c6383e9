// Finds the HSPs of many proteins in a large database, by spaced seeds on a reduced alphabet.
//
// The look-up table holds the queries' words and their neighbours, so each target position takes
// one look-up. As in DIAMOND (Buchfink and others, 2015), a seed is extended only if the windows
// around it are similar enough. What a query finds does not depend on the other queries.
#include "simd/byte_lanes.hpp"
#include "similarity/spaced_table.hpp"

namespace aligncli::similarity {
namespace {

constexpr size_t places_at_once = 512;  // target positions in a batch, to overlap cache misses
constexpr size_t seeds_ahead = 24;      // the prefetch distance
static_assert(SpacedTable::overrun <= seeds_ahead);

// How many of the half bytes in two windows are equal.
int likeness(const int8_t* query, const int8_t* target) {
    int count = 0;
    for (size_t offset = 0; offset < likeness_window; offset += simd::vector_bytes) {
        const simd::Bytes unlike = simd::load(query + offset) ^ simd::load(target + offset);
        count += simd::count_without(unlike, 0x0F) + simd::count_without(unlike, int8_t(0xF0));
    }
    return count;
}

// `table[letter]` for each letter. It may read and write a vector beyond the last.
void translate(const int8_t* table, const std::vector<int8_t>& letters, size_t count,
               int8_t* translated) {
    for (size_t place = 0; place < count; place += simd::vector_bytes) {
        simd::store(translated + place, simd::lookup(table, simd::load(&letters[place])));
    }
}

// Calls `visit` for the indexes below `count` that pass. The tests are done many at a time with no
// branch or store that depends on them, so that their cache misses overlap.
template <class Test, class Visit>
void each_chosen(size_t count, Test passes, Visit visit) {
    for (size_t first = 0; first < count; first += 64) {
        uint64_t bits = 0;
        const size_t size = std::min<size_t>(count - first, 64);
        for (size_t bit = 0; bit < size; ++bit) bits |= uint64_t{passes(first + bit)} << bit;
        for (; bits != 0; bits &= bits - 1) visit(first + size_t(__builtin_ctzll(bits)));
    }
}

// Scans one target after another against one look-up table.
class SpacedScanner {
  public:
    SpacedScanner(const Seeding& seeding, const SpacedSeeds& rule, const SpacedTable& table)
        : seeding_(seeding), rule_(rule), table_(table) {
        size_t diagonals = 1;
        while (diagonals < table.symbols().size()) diagonals *= 2;
        reached_.resize(diagonals);
        for (size_t letter = 0; letter < rule.classes.size(); ++letter) {
            // An ambiguous letter is looked up as some class, and matches nothing in the window.
            classes_[letter] = int8_t(rule.classes[letter] % rule.class_count);
            symbols_[letter] = int8_t(rule.symbols[letter]);
        }
    }

    void scan(Letters target, std::vector<UngappedHsp>& hsps, Monitor& monitor) {
        if (target.size() < rule_.span()) return;
        start(target);
        const size_t end = target.size() - rule_.span() + 1;
        for (size_t first = 0; first < end; first += places_at_once) {
            const size_t count = look_up(first, std::min(places_at_once, end - first));
            const size_t alike = screen(target, list_seeds(count));
            for (size_t index = 0; index < alike; ++index) {
                table_.prefetch_letters(seeds_[index].entry.place);
            }
            for (size_t index = 0; index < alike; ++index) extend(target, seeds_[index], hsps);
            monitor.advance(0);
        }
    }

  private:
    // A word of the target that the table has.
    struct Word {
        Place place, number;
    };
    struct WordHit {
        SpacedTable::Entry entry;
        Place target_place;
    };

    void start(Letters target) {
        const size_t size = target.size() + 2 * likeness_window + places_at_once;
        if (size > UINT32_MAX / 2) throw std::overflow_error("too many letters to seed");
        for (auto* buffer : {&letters_, &target_classes_, &target_symbols_}) {
            if (buffer->size() < size) buffer->resize(size);
        }
        std::copy(target.begin(), target.end(), letters_.begin());
        translate(classes_.data(), letters_, target.size(), target_classes_.data());
        int8_t* const symbols = &target_symbols_[likeness_window];
        translate(symbols_.data(), letters_, target.size(), symbols);
        std::fill_n(symbols - likeness_window, likeness_window, beyond_target);
        std::fill_n(symbols + target.size(), likeness_window, beyond_target);
        if (next_origin_ > UINT32_MAX / 2) {
            std::fill(reached_.begin(), reached_.end(), 0);
            next_origin_ = 0;
        }
        origin_ = next_origin_;
        next_origin_ += Place(target.size());
    }

    // Lists those of some words that the table has, and returns their number.
    size_t look_up(size_t first, size_t count) {
        std::array<uint32_t, places_at_once> keys;
        using Keys = simd::Vector<uint32_t>;
        const int8_t* const classes = &target_classes_[first];
        const auto radix = uint32_t(rule_.class_count);
        for (size_t place = 0; place < count; place += simd::lane_count<uint32_t>) {
            Keys key{};
            for (size_t offset : rule_.offsets) {
                key = key * radix + simd::load_widened(classes + place + offset);
            }
            simd::store(&keys[place], key);
        }
        size_t found = 0;
        each_chosen(
            count, [&](size_t place) { return table_.words().has(keys[place]); },
            [&](size_t place) {
                const Place number = table_.words().number_of(keys[place]);
                table_.prefetch(number);
                words_[found++] = {Place(first + place), number};
            });
        return found;
    }

    // Pairs the words with their entries, and returns the number of these seeds.
    size_t list_seeds(size_t word_count) {
        size_t count = 0;
        for (size_t index = 0; index < word_count; ++index) {
            entries_[index] = table_.entries(words_[index].number);
            __builtin_prefetch(entries_[index].first);
            count += entries_[index].size();
        }
        if (seeds_.size() < count + seeds_ahead) seeds_.resize(2 * count + seeds_ahead);
        WordHit* seed = seeds_.data();
        for (size_t index = 0; index < word_count; ++index) {
            const auto [first, end] = entries_[index];
            const Place place = words_[index].place;
            // Copying in fixed groups, even past the end, avoids a mispredicted branch.
            for (size_t done = 0; done < size_t(end - first); done += SpacedTable::overrun) {
                for (size_t next = 0; next < SpacedTable::overrun; ++next) {
                    seed[done + next] = {first[done + next], place};
                }
            }
            seed += end - first;
        }
        return count;
    }

    // Moves the seeds whose windows are alike to the front, and returns their number.
    size_t screen(Letters target, size_t count) {
        const size_t before = window_before(rule_), after = likeness_window - before;
        const int8_t* const queries = table_.symbols().data() - before;
        const int8_t* const targets = target_symbols_.data() + likeness_window - before;
        const int chance = rule_.chance_likeness;
        WordHit* const seeds = seeds_.data();
        size_t alike = 0;
        const auto is_alike = [&](size_t index) {
            const int8_t* const later = queries + seeds[index + seeds_ahead].entry.place;
            __builtin_prefetch(later);
            __builtin_prefetch(later + likeness_window - 1);
            const WordHit seed = seeds[index];
            const size_t place = seed.target_place;
            const size_t missing =
                likeness_window - std::min(before, place) - std::min(after, target.size() - place);
            const int found = likeness(queries + seed.entry.place, targets + place) +
                              int(missing * chance / likeness_unit);
            return found >= int(seed.entry.least_likeness);
        };
        each_chosen(count, is_alike, [&](size_t index) {
            __builtin_prefetch(&reached_on(seeds[index]));
            table_.prefetch_origin(seeds[index].entry.place);
            seeds[alike++] = seeds[index];
        });
        return alike;
    }

    Place& reached_on(WordHit seed) {
        return reached_[(origin_ + seed.target_place - seed.entry.place) & (reached_.size() - 1)];
    }

    void extend(Letters target, WordHit seed, std::vector<UngappedHsp>& hsps) {
        Place& reached = reached_on(seed);
        if (origin_ + seed.target_place < reached) return;
        const auto [letters, query, row, end_of_chunk] = table_.origin_of(seed.entry.place);
        const UngappedHsp hsp =
            extend_seed(seeding_, query, letters, target, {row, seed.target_place});
        reached =
            origin_ + Place(hsp.start.column + std::min(hsp.length, end_of_chunk - hsp.start.row));
        if (hsp.score + rule_.allowance >= seeding_.triggers[query]) hsps.push_back(hsp);
    }

    const Seeding& seeding_;
    const SpacedSeeds& rule_;
    const SpacedTable& table_;
    std::array<int8_t, simd::lookup_size> classes_{}, symbols_{};
    std::vector<int8_t> letters_, target_classes_, target_symbols_;
    std::array<Word, places_at_once> words_;
    std::array<Range<SpacedTable::Entry>, places_at_once> entries_;
    std::vector<WordHit> seeds_;
    // BLAST's diagonal table: how far each has been extended, counting on from target to target.
    std::vector<Place> reached_;
    Place origin_ = 0, next_origin_ = 0;
};

}  // namespace

void find_spaced_hsps(const Seeding& seeding, const SpacedSeeds& rule, Monitor& monitor,
                      const HspSink& sink) {
    std::vector<UngappedHsp> hsps;
    for (const std::vector<Part>& chunks : chunks_for_tables(seeding.queries)) {
        const SpacedTable table(seeding, rule, chunks);
        SpacedScanner scanner(seeding, rule, table);
        for (size_t target = 0; target < seeding.targets.size(); ++target) {
            hsps.clear();
            scanner.scan(seeding.targets[target], hsps, monitor);
            sink(target, hsps);
            monitor.advance(seeding.targets[target].size() * table.letter_count());
        }
    }
}

}  // namespace aligncli::similarity
