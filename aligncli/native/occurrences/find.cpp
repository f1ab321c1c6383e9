// Sends each strand of each pattern through the index or the scan, and then to the verifier.
#include "occurrences/find.hpp"

#include "occurrences/scan.hpp"

namespace aligncli {
namespace {

constexpr size_t looked_up_together = 16;

// Each strand of each pattern that has letters.
struct Queries {
    std::vector<Letters> letters;
    std::vector<std::pair<size_t, bool>> origins;  // the pattern, and whether it was reversed
    std::vector<std::vector<Letter>> reversed;
};

Queries on_strands(const Sequences& patterns, Strands strands, const Matching& matching) {
    Queries queries;
    for (size_t number = 0; number < patterns.size(); ++number) {
        const Letters pattern = patterns[number];
        if (pattern.empty()) continue;
        if (pattern.size() >= INT32_MAX) throw std::invalid_argument("a pattern is too long");
        if (strands.plus) {
            queries.letters.push_back(pattern);
            queries.origins.emplace_back(number, false);
        }
        if (strands.minus) {
            auto& opposite = queries.reversed.emplace_back(pattern.size());
            std::transform(pattern.begin(), pattern.end(), opposite.rbegin(),
                           [&](Letter letter) { return matching.complement(letter); });
            queries.letters.push_back(opposite);
            queries.origins.emplace_back(number, true);
        }
    }
    return queries;
}

}  // namespace

Occurrences find_occurrences(const Sequences& patterns, Strands strands, const Text& text,
                             PieceFilter* pieces, const Matching& matching, const HitRules& rules,
                             MemoryBudget budget, Monitor& monitor) {
    if (patterns.alphabet_size() > matching.size()) {
        throw std::invalid_argument("a pattern has a letter outside the alphabet");
    }
    const Queries queries = on_strands(patterns, strands, matching);
    std::vector<std::vector<Hit>> hits(patterns.size());
    Verifier verifier(text, matching, rules, budget, monitor);
    const auto verify = [&](size_t query, const Spans& spans) {
        const auto [number, is_minus] = queries.origins[query];
        verifier.add_hits(queries.letters[query], is_minus, spans, hits[number]);
    };

    std::vector<size_t> left_over;
    std::vector<Letters> to_scan;
    for (size_t first = 0; first < queries.letters.size(); first += looked_up_together) {
        const size_t count = std::min(looked_up_together, queries.letters.size() - first);
        const auto candidates =
            pieces ? pieces->candidates(&queries.letters[first], count, rules.edits)
                   : PieceFilter::Candidates(count);
        for (size_t query = first; query < first + count; ++query) {
            if (const auto& spans = candidates[query - first]) {
                verify(query, *spans);
                monitor.advance(text.size());
            } else {
                left_over.push_back(query);
                to_scan.push_back(queries.letters[query]);
            }
        }
    }
    scan(to_scan, rules.edits, matching, text, budget, monitor,
         [&](size_t index, const Spans& spans) { verify(left_over[index], spans); });

    for (std::vector<Hit>& own : hits) {
        if (rules.best) keep_closest(own);
        std::sort(own.begin(), own.end(), [](const Hit& one, const Hit& other) {
            return std::tie(one.record, one.start, one.width, one.is_minus) <
                   std::tie(other.record, other.start, other.width, other.is_minus);
        });
    }
    return {std::move(hits), verifier.take_paths()};
}

}  // namespace aligncli
