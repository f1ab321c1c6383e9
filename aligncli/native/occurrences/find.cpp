#include "occurrences/find.hpp"

#include <deque>

#include "occurrences/scan.hpp"

namespace aligncli {

std::vector<std::vector<Hit>> find_occurrences(const Sequences& patterns, Strands strands,
                                               const Text& text, PieceFilter* pieces,
                                               const Matching& matching, const HitRules& rules,
                                               Monitor& monitor) {
    if (patterns.alphabet_size() > matching.size()) {
        throw std::invalid_argument("a pattern has a letter outside the alphabet");
    }
    std::vector<std::vector<Hit>> hits(patterns.size());
    Verifier verifier(text, matching, rules, monitor);
    std::deque<std::vector<Letter>> reversed;
    std::vector<Letters> to_scan;
    std::vector<std::pair<size_t, bool>> owners;
    const auto search = [&](Letters pattern, size_t number, bool is_minus) {
        if (const auto spans = pieces ? pieces->candidates(pattern, rules.edits) : std::nullopt) {
            verifier.add_hits(pattern, is_minus, *spans, hits[number]);
            monitor.advance(text.size());
        } else {
            to_scan.push_back(pattern);
            owners.emplace_back(number, is_minus);
        }
    };
    for (size_t number = 0; number < patterns.size(); ++number) {
        const Letters pattern = patterns[number];
        if (pattern.empty()) continue;
        if (pattern.size() >= INT32_MAX) throw std::invalid_argument("a pattern is too long");
        if (strands.plus) search(pattern, number, false);
        if (strands.minus) {
            auto& opposite = reversed.emplace_back(pattern.size());
            std::transform(pattern.begin(), pattern.end(), opposite.rbegin(),
                           [&](Letter letter) { return matching.complement(letter); });
            search(opposite, number, true);
        }
    }
    scan(to_scan, rules.edits, matching, text, monitor, [&](size_t index, const Spans& spans) {
        verifier.add_hits(to_scan[index], owners[index].second, spans, hits[owners[index].first]);
    });
    for (std::vector<Hit>& own : hits) {
        if (rules.best) keep_closest(own);
        std::sort(own.begin(), own.end(), [](const Hit& one, const Hit& other) {
            return std::tie(one.record, one.start, one.end, one.is_minus) <
                   std::tie(other.record, other.start, other.end, other.is_minus);
        });
    }
    return hits;
}

}  // namespace aligncli
