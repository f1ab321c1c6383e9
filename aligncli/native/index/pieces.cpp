#include "index/pieces.hpp"

namespace aligncli {
namespace {

constexpr int64_t steps_per_place = 16;   // what locating and verifying cost, in backward steps
constexpr size_t convincing_length = 20;  // a lone match this long is seldom chance

}  // namespace

PieceFilter::PieceFilter(std::vector<Shard> shards, Letters symbols, const Matching& matching,
                         size_t longest_piece, size_t most_places)
    : shards_(std::move(shards)), longest_piece_(longest_piece), most_places_(most_places) {
    for (size_t byte = 0; byte < std::min<size_t>(symbols.size(), 256); ++byte) {
        if (symbols[byte] >= symbol_count) continue;  // the text has no such byte
        for (size_t letter = 0; letter < matching.size(); ++letter) {
            if (matching.matches(Letter(letter), Letter(byte))) {
                symbol_sets_[letter] |= 1 << symbols[byte];
            }
        }
    }
}

std::optional<Spans> PieceFilter::candidates(Letters pattern, size_t edits) const {
    const size_t length = pattern.size(), pieces = edits + 1;
    if (pieces > length) return std::nullopt;
    const size_t steps = (most_places_ + pieces) * steps_per_place + length * shards_.size();
    Search search{pattern, int64_t(steps), {}};
    for (size_t piece = 0; piece < pieces; ++piece) {
        const size_t end = (piece + 1) * length / pieces;
        const size_t start = end - std::min(end - piece * length / pieces, longest_piece_);
        for (const Shard& shard : shards_)
            follow(search, {&shard, shard.all_rows(), end}, start, end);
        if (search.steps_left < 0) return std::nullopt;
    }
    Spans spans;
    for (const auto& [shard, rows, offset] : search.found) {
        for (size_t row = rows.first; row < rows.end; ++row) {
            const size_t last = shard->locate(row) + (length - 1 - offset);
            spans.push_back({last - std::min(last, edits), last + edits + 1});
        }
    }
    std::sort(spans.begin(), spans.end(),
              [](Span one, Span other) { return one.first < other.first; });
    return spans;
}

// Backward search, which branches where a letter matches several symbols.
void PieceFilter::follow(Search& search, Found place, size_t piece_start, size_t piece_end) const {
    while (place.offset > piece_start) {
        if (place.rows.size() == 1 && piece_end - place.offset >= convincing_length) break;
        unsigned symbols = symbol_sets_[search.pattern[--place.offset]];
        if (!symbols || --search.steps_left < 0) return;
        for (; symbols & (symbols - 1); symbols &= symbols - 1) {
            const Rows rows = place.shard->extend(place.rows, __builtin_ctz(symbols));
            if (rows.size())
                follow(search, {place.shard, rows, place.offset}, piece_start, piece_end);
        }
        place.rows = place.shard->extend(place.rows, __builtin_ctz(symbols));
        if (!place.rows.size()) return;
    }
    search.steps_left -= int64_t(place.rows.size()) * steps_per_place;
    search.found.push_back(place);
}

}  // namespace aligncli
