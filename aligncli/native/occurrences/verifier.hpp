// From spans to hits. The scan and the index only propose spans, so they cannot disagree.
#pragma once

#include <unordered_map>

#include "core/path.hpp"
#include "occurrences/ends.hpp"
#include "occurrences/memory_budget.hpp"
#include "occurrences/sites.hpp"
#include "occurrences/text.hpp"

namespace aligncli {

// What counts as an occurrence, and which ones are listed.
struct HitRules {
    size_t edits;
    bool hamming, all_ends, best;
};

// One occurrence of a pattern. Python reads these very bytes.
struct Hit {
    uint64_t record, start;
    uint32_t width;  // on a circle, the hit may run past the record's length
    uint32_t distance;
    uint32_t path;  // its number among the verifier's paths
    uint32_t is_minus;
};
static_assert(sizeof(Hit) == 32);

// Finds the true occurrences within the spans that a filter proposes.
class Verifier {
  public:
    Verifier(const Text& text, const Matching& matching, const HitRules& rules,
             MemoryBudget& budget, Monitor& monitor)
        : text_(text), matching_(matching), rules_(rules), budget_(budget), monitor_(monitor) {}

    // Appends the hits of one strand of a pattern that end within `spans`.
    void add_hits(Letters pattern, bool is_minus, const Spans& spans, std::vector<Hit>& hits);

    // The different paths of all hits. Their columns count from a hit's start.
    std::vector<Path> take_paths() { return std::move(paths_); }

  private:
    bool is_circle(size_t record) const {
        return text_.is_circle(record) && text_.length(record) >= pattern_.size();
    }

    void find_ends(const Spans& spans);
    void find_in_span(Span span);
    void find_in_record(size_t record, size_t first, size_t end);
    size_t settled_ends() const;
    void choose_ends(size_t count);
    void make_hits(size_t count);
    uint32_t number_of(Path path);
    Letters window(size_t record, size_t first, size_t end);

    const Text& text_;
    const Matching& matching_;
    const HitRules rules_;
    MemoryBudget& budget_;
    Monitor& monitor_;
    std::vector<Path> paths_;
    std::unordered_map<std::string, uint32_t> path_numbers_;  // by CIGAR

    Letters pattern_;
    bool is_minus_ = false;
    std::vector<Hit>* hits_ = nullptr;
    size_t limit_ = 0;
    size_t context_ = 0;  // the most letters that a hit can have before its last
    EndDistances distances_;
    std::vector<End> ends_;
    std::vector<Letter> unrolled_;
};

}  // namespace aligncli
