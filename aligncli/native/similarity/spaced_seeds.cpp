// Finds the HSPs of many proteins in a large database, by spaced seeds on a reduced alphabet.
//
// The table is of the queries, with the neighbours of their words, so a target letter takes one
// look-up. The letters around each seed are then counted for likeness, as in DIAMOND (Buchfink and
// others, 2015), and only the few seeds that pass are extended. What a query finds does not depend
// on the other queries.
#include "simd/byte_lanes.hpp"
#include "similarity/spaced_table.hpp"

namespace aligncli::similarity {
namespace {

constexpr size_t places_at_once = 512;  // of a target, whose cache misses overlap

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

// Takes one target after another past one table.
class Scanner {
  public:
    Scanner(const Seeding& seeding, const SpacedSeeds& rule, const SpacedTable& table)
        : seeding_(seeding), rule_(rule), table_(table) {
        size_t diagonals = 1;
        while (diagonals < table.symbols().size()) diagonals *= 2;
        reached_.resize(diagonals);
        for (size_t letter = 0; letter < rule.classes.size(); ++letter) {
            // An ambiguous letter passes for the first class, and then fails to be alike.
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
            for (size_t index = 0; index < count; ++index) {
                __builtin_prefetch(table_.entries(words_[index].number).first);
            }
            alike_.clear();
            for (size_t index = 0; index < count; ++index) screen(target, words_[index]);
            for (const Match& match : alike_) extend(target, match, hsps);
            monitor.advance(0);
        }
    }

  private:
    // A word of the target that the table has.
    struct Word {
        Place place, number;
    };
    struct Match {
        Place query_place, target_place;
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
        for (size_t place = 0; place < count; ++place) {
            words_[found] = {Place(first + place), keys[place]};
            found += table_.has(keys[place]);
        }
        for (size_t index = 0; index < found; ++index) {
            words_[index].number = table_.number_of(words_[index].number);
            table_.prefetch(words_[index].number);
        }
        return found;
    }

    void screen(Letters target, Word word) {
        const size_t before = window_before(rule_), after = likeness_window - before;
        const int8_t* const window = &target_symbols_[likeness_window + word.place - before];
        const size_t missing = before - std::min<size_t>(before, word.place) + after -
                               std::min(after, target.size() - word.place);
        const int allowance = int(missing) * rule_.chance_likeness / likeness_unit;
        const int8_t* const queries = table_.symbols().data() - before;
        for (SpacedTable::Entry entry : table_.entries(word.number)) {
            if (likeness(queries + entry.place, window) + allowance >= int(entry.least_likeness)) {
                alike_.push_back({Place(entry.place), word.place});
            }
        }
    }

    void extend(Letters target, Match match, std::vector<UngappedHsp>& hsps) {
        const Place place = origin_ + match.target_place;
        Place& reached = reached_[(place - match.query_place) & (reached_.size() - 1)];
        if (place < reached) return;
        const auto [query, row, end_of_piece] = table_.origin_of(match.query_place);
        const UngappedHsp hsp = extend_seed(seeding_, query, target, {row, match.target_place});
        reached =
            origin_ + Place(hsp.start.column + std::min(hsp.length, end_of_piece - hsp.start.row));
        if (hsp.score >= seeding_.triggers[query] - rule_.allowance) hsps.push_back(hsp);
    }

    const Seeding& seeding_;
    const SpacedSeeds& rule_;
    const SpacedTable& table_;
    std::array<int8_t, simd::lookup_size> classes_{}, symbols_{};
    std::vector<int8_t> letters_, target_classes_, target_symbols_;
    std::array<Word, places_at_once + 1> words_;
    std::vector<Match> alike_;
    // How far each diagonal has been extended, with the targets counted end to end.
    std::vector<Place> reached_;
    Place origin_ = 0, next_origin_ = 0;
};

}  // namespace

void find_spaced_hsps(const Seeding& seeding, const SpacedSeeds& rule, Monitor& monitor,
                      const HspSink& sink) {
    std::vector<UngappedHsp> hsps;
    for (const std::vector<Part>& pieces : pieces_for_tables(seeding.queries)) {
        const SpacedTable table(seeding, rule, pieces);
        Scanner scanner(seeding, rule, table);
        for (size_t target = 0; target < seeding.targets.size(); ++target) {
            hsps.clear();
            scanner.scan(seeding.targets[target], hsps, monitor);
            sink(target, hsps);
            monitor.advance(seeding.targets[target].size() * table.letter_count());
        }
    }
}

}  // namespace aligncli::similarity
