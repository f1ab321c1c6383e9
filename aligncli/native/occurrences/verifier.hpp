// From spans to hits. The scan and the index only propose spans, so they cannot disagree.
#pragma once

#include "core/path.hpp"
#include "occurrences/ends.hpp"
#include "occurrences/sites.hpp"
#include "occurrences/text.hpp"

namespace aligncli {

// What counts as an occurrence, and which ones are listed.
struct HitRules {
    size_t edits;
    bool hamming, circular, all_ends, best;
};

// One occurrence of a pattern.
struct Hit {
    size_t record, start, end;  // on a circle, `end` may be past the record's length
    bool is_minus;
    size_t distance;
    Path path;  // its columns count from `start`
};

// Finds the true occurrences within the spans that a filter proposes.
class Verifier {
  public:
    Verifier(const Text& text, const Matching& matching, const HitRules& rules, Monitor& monitor)
        : text_(text), matching_(matching), rules_(rules), monitor_(monitor) {}

    // Appends the hits of one strand of a pattern that end within `spans`.
    void add_hits(Letters pattern, bool is_minus, const Spans& spans, std::vector<Hit>& hits);

  private:
    bool is_circle(size_t record) const {
        return rules_.circular && text_.length(record) >= pattern_.size();
    }

    void find_ends(const Spans& spans);
    void find_in_span(Span span);
    void find_in_record(size_t record, size_t first, size_t end);
    void choose_ends();
    Letters window(size_t record, size_t first, size_t end);

    const Text& text_;
    const Matching& matching_;
    const HitRules rules_;
    Monitor& monitor_;

    Letters pattern_;
    size_t limit_ = 0;
    size_t context_ = 0;  // the most letters that a hit can have before its last
    EndDistances distances_;
    std::vector<End> ends_;
    std::vector<Letter> unrolled_;
};

}  // namespace aligncli
