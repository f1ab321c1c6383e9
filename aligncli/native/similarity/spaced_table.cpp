// Lists the neighbours of each query word, with the likeness that a seed there must show.
#include "similarity/spaced_table.hpp"

#include <cmath>

#include "similarity/masking.hpp"

namespace aligncli::similarity {
namespace {

constexpr size_t longest_chunk = 1 << 18, most_symbols = 1 << 22, most_keys = 1 << 28;
constexpr size_t longest_span = likeness_window / 2, most_letters = 32;

// Calls `visit(key)` for a word in the reduced alphabet and for its neighbours, unless it has an
// ambiguous or masked letter.
template <class Visit>
void each_key(const Letter* word, const SpacedSeeds& rule, const Neighbours& neighbours,
              int leniency, Visit visit) {
    int own_score = 0;
    size_t own_key = 0;
    for (size_t offset : rule.offsets) {
        const Letter letter = word[offset];
        if (letter >= rule.scores.size()) return;
        own_score += rule.scores[letter][rule.classes[letter]];
        own_key = own_key * rule.class_count + rule.classes[letter];
    }
    const int least =
        std::max(rule.threshold, neighbours.best_score(word) - rule.widest_drop) - leniency;
    if (own_score < least) visit(own_key);
    neighbours.each(word, least, [&](size_t key, int) { visit(key); });
}

// The likeness that a seed's window needs: its mean by chance, plus a margin in standard
// deviations. So it is higher for a query of common letters, and lower where the query ends within
// the window.
uint32_t least_likeness(Letters query, size_t row, const SpacedSeeds& rule) {
    const size_t before = std::min(row, window_before(rule));
    int by_chance = 0;
    const Letters window = query.part(row - before, before + likeness_window - window_before(rule));
    for (Letter letter : window) by_chance += rule.chance_likenesses[letter];
    const double mean = double(std::max(by_chance, 0)) / likeness_unit;
    const double least = mean + rule.seed_likeness + rule.deviations * std::sqrt(mean);
    return uint32_t(std::clamp(least, 0.0, double(2 * window.size())));
}

size_t key_count(const SpacedSeeds& rule) {
    size_t count = 1;
    for (size_t place = 0; place < rule.offsets.size() && count <= most_keys; ++place) {
        count *= rule.class_count;
    }
    return count;
}

}  // namespace

void require_usable(const SpacedSeeds& rule, size_t alphabet_size) {
    bool fits = !rule.offsets.empty() && std::is_sorted(rule.offsets.begin(), rule.offsets.end()) &&
                rule.offsets.back() < longest_span && rule.class_count > 0 &&
                rule.class_count <= most_letters && key_count(rule) <= most_keys &&
                alphabet_size <= most_letters && rule.classes.size() == alphabet_size &&
                rule.symbols.size() == alphabet_size &&
                rule.chance_likenesses.size() == alphabet_size &&
                rule.scores.size() <= alphabet_size;
    const auto is_small = [](auto number) { return number > -(1 << 20) && number < (1 << 20); };
    const auto are_small = [&](const std::vector<int>& numbers) {
        return std::all_of(numbers.begin(), numbers.end(), is_small);
    };
    fits = fits &&
           are_small({rule.threshold, rule.widest_drop, rule.leniency, rule.chance_likeness}) &&
           are_small(rule.chance_likenesses) && is_small(rule.seed_likeness) &&
           is_small(rule.deviations) && rule.allowance >= 0 && rule.allowance < score_limit &&
           std::all_of(rule.scores.begin(), rule.scores.end(), are_small);
    for (size_t letter = 0; fits && letter < rule.scores.size(); ++letter) {
        fits = rule.classes[letter] < rule.class_count &&
               rule.scores[letter].size() == rule.class_count;
    }
    if (!fits) throw std::invalid_argument("the spaced seeds do not fit the search");
}

std::vector<std::vector<Part>> chunks_for_tables(const Sequences& queries) {
    std::vector<std::vector<Part>> tables;
    size_t symbols = most_symbols;
    for (size_t query = 0; query < queries.size(); ++query) {
        for (size_t start = 0; start < queries[query].size(); start += longest_chunk) {
            const size_t end = std::min(start + longest_chunk, queries[query].size());
            if (symbols >= most_symbols) tables.emplace_back(), symbols = 0;
            tables.back().emplace_back(query, start, end);
            symbols += end - start + 2 * likeness_window;
        }
    }
    return tables;
}

SpacedTable::SpacedTable(const Seeding& seeding, const SpacedSeeds& rule,
                         const std::vector<Part>& chunks) {
    const Neighbours neighbours(
        rule.offsets, rule.scores.size(), rule.class_count,
        [&](size_t letter, size_t kind) { return rule.scores[letter][kind]; });
    std::vector<KeyedEntry> keyed;
    for (const Part& chunk : chunks) {
        const auto [query, start, end] = chunk;
        const Letters letters = seeding.queries[query], masked = seeding.masked_queries[query];
        const size_t first_place = add_symbols(letters, chunk, rule);
        const std::vector<bool> is_later_copy =
            later_repeat_copies(letters.part(start, end - start));
        const int leniency = letters.size() < rule.short_query ? rule.leniency : 0;
        for (size_t row = start; row < end && row + rule.span() <= letters.size(); ++row) {
            if (is_later_copy[row - start]) continue;
            Entry entry;
            entry.place = uint32_t(first_place + row - start);
            entry.least_likeness = least_likeness(letters, row, rule);
            each_key(masked.begin() + row, rule, neighbours, leniency,
                     [&](size_t key) { keyed.push_back({uint32_t(key), entry}); });
        }
        letter_count_ += end - start;
    }
    tabulate(keyed, key_count(rule));
}

// Returns the place of the chunk's first letter, which is a multiple of the window.
size_t SpacedTable::add_symbols(Letters query, const Part& chunk, const SpacedSeeds& rule) {
    const auto [index, start, end] = chunk;
    const size_t first_place = symbols_.size() + likeness_window;
    const size_t windows = divide_up(end - start, likeness_window);
    symbols_.resize(first_place + (windows + 1) * likeness_window, beyond_query);
    const size_t last = std::min(end + likeness_window, query.size());
    for (size_t row = start - std::min(start, likeness_window); row < last; ++row) {
        symbols_[first_place + row - start] = int8_t(rule.symbols[query[row]]);
    }
    origins_.resize(first_place / likeness_window);
    for (size_t row = start; row < end; row += likeness_window)
        origins_.push_back({query, index, row, end});
    return first_place;
}

void SpacedTable::tabulate(std::vector<KeyedEntry>& keyed, size_t key_count) {
    words_.assign(key_count, [&](auto visit) {
        for (const KeyedEntry& each : keyed) visit(each.key);
    });
    for (KeyedEntry& each : keyed) each.key = words_.number_of(each.key);
    keyed.resize(keyed.size() + overrun, {words_.size(), {}});
    entries_.emplace(words_.size() + 1, [&](auto visit) {
        for (const KeyedEntry& each : keyed) visit(each.key, each.entry);
    });
}

}  // namespace aligncli::similarity
