// Finds the ends within the proposed spans, chooses among them and traces their paths.
#include "occurrences/verifier.hpp"

#include "occurrences/trace.hpp"

namespace aligncli {
namespace {

constexpr size_t many_ends = 1 << 16;
constexpr size_t bytes_per_path = 500;  // here and in Python, beside its CIGAR

}  // namespace

void Verifier::add_hits(Letters pattern, bool is_minus, const Spans& spans,
                        std::vector<Hit>& hits) {
    if (spans.empty() && text_.circles().empty()) return;
    pattern_ = pattern;
    is_minus_ = is_minus;
    hits_ = &hits;
    limit_ = std::min(rules_.edits, pattern.size());
    context_ = pattern.size() - 1 + (rules_.hamming ? 0 : limit_);
    if (!rules_.hamming) distances_.assign(pattern, matching_);
    find_ends(spans);
    if (rules_.best) keep_closest(ends_);
    make_hits(ends_.size());
}

// Replaces the first `count` ends by the hits among them.
void Verifier::make_hits(size_t count) {
    choose_ends(count);
    for (size_t index = 0; index < count; ++index) {
        const End& end = ends_[index];
        if (!end.is_listed) continue;
        monitor_.advance(0);
        budget_.take(MemoryBudget::for_items<Hit>(1));
        const Letters letters = window(end.record, end.position, end.position + 1);
        Path path = end.has_gaps
                        ? trace_with_gaps(pattern_, letters, end.distance, matching_, monitor_)
                        : trace_without_gaps(pattern_, letters, matching_);
        const size_t width = path.end.column - path.start.column, length = text_.length(end.record);
        const size_t start = (end.position + 1 + 2 * length - width) % length;
        path.start.column = 0;
        path.end.column = width;
        hits_->push_back({end.record, start, uint32_t(width), uint32_t(end.distance),
                          number_of(std::move(path)), is_minus_});
    }
    ends_.erase(ends_.begin(), ends_.begin() + count);
}

uint32_t Verifier::number_of(Path path) {
    const auto [place, is_new] = path_numbers_.try_emplace(path.cigar, uint32_t(paths_.size()));
    if (is_new) {
        budget_.take(bytes_per_path + 3 * path.cigar.size());
        paths_.push_back(std::move(path));
    }
    return place->second;
}

// How many of the first ends no later end can affect, so that they need not wait for the rest.
size_t Verifier::settled_ends() const {
    if (rules_.best || !text_.circles().empty()) return 0;
    if (rules_.all_ends || rules_.hamming) return ends_.size();
    size_t count = ends_.size() - 1;
    while (count && ends_[count - 1].record == ends_[count].record &&
           ends_[count].position - ends_[count - 1].position <= 2 * limit_) {
        --count;
    }
    return count;
}

void Verifier::find_ends(const Spans& spans) {
    ends_.clear();
    for (size_t next = 0; next < spans.size();) {
        Span joined = spans[next++];
        for (; next < spans.size() && spans[next].first <= joined.end + context_; ++next) {
            joined.end = std::max(joined.end, spans[next].end);
        }
        find_in_span({joined.first, std::min(joined.end, text_.size())});
    }
    if (text_.circles().empty()) return;
    // No filter sees across an origin.
    for (size_t record : text_.circles()) {
        if (is_circle(record)) find_in_record(record, 0, std::min(context_, text_.length(record)));
    }
    const auto place = [](const End& end) { return std::tie(end.record, end.position); };
    std::sort(ends_.begin(), ends_.end(), by_key(place));
}

void Verifier::find_in_span(Span span) {
    const size_t most = std::max<size_t>(1 << 18, 8 * context_);
    while (span.first < span.end) {
        const size_t record = text_.record_at(span.first), start = text_.start(record);
        const size_t end = std::min({span.end, start + text_.length(record), span.first + most});
        find_in_record(record, std::max(span.first - start, is_circle(record) ? context_ : 0),
                       end - start);
        span.first = end;
        if (ends_.size() < many_ends) continue;
        if (const size_t count = settled_ends()) make_hits(count);
    }
}

void Verifier::find_in_record(size_t record, size_t first, size_t end) {
    if (first >= end) return;
    monitor_.advance(0);
    budget_.require(MemoryBudget::for_items<End>(ends_.size()));
    const Letters letters = window(record, first, end);
    const size_t before = letters.size() - (end - first), length = pattern_.size();
    const auto mismatches = [&](size_t place, size_t limit) {
        if (place + 1 < length) return limit + 1;
        return matching_.mismatches(pattern_, letters.begin() + (place + 1 - length), limit);
    };
    if (rules_.hamming) {
        for (size_t place = before; place < letters.size(); ++place) {
            const size_t distance = mismatches(place, limit_);
            if (distance <= limit_)
                ends_.push_back({record, first + place - before, distance, false});
        }
        return;
    }
    distances_.search(letters, limit_, monitor_, [&](size_t place, size_t distance) {
        if (place < before) return;
        ends_.push_back(
            {record, first + place - before, distance, mismatches(place, distance) > distance});
    });
}

void Verifier::choose_ends(size_t count) {
    if (rules_.all_ends || rules_.hamming) {
        for (End& end : ends_) end.is_listed = true;
        return;
    }
    for (size_t first = 0, next = 0; first < count; first = next) {
        const size_t record = ends_[first].record;
        while (next < count && ends_[next].record == record) ++next;
        choose_sites(&ends_[first], next - first, pattern_.size(),
                     is_circle(record) ? text_.length(record) : 0);
    }
}

// The letters of a record from `first` to `end`, after as much of their context as there is.
Letters Verifier::window(size_t record, size_t first, size_t end) {
    const size_t start = text_.start(record), length = text_.length(record);
    if (first >= context_ || !is_circle(record)) {
        const size_t from = first - std::min(first, context_);
        return text_.part(start + from, end - from);
    }
    unrolled_.clear();
    const size_t wanted = context_ + end - first;
    // The context is less than twice the pattern, which is no longer than the circle.
    for (size_t from = (first + 2 * length - context_) % length; unrolled_.size() < wanted;
         from = 0) {
        const Letters part =
            text_.part(start + from, std::min(length - from, wanted - unrolled_.size()));
        unrolled_.insert(unrolled_.end(), part.begin(), part.end());
    }
    return unrolled_;
}

}  // namespace aligncli
