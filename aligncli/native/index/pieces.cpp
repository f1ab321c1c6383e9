#include "index/pieces.hpp"

namespace aligncli {
namespace {

constexpr size_t steps_per_place = 16;    // what locating and verifying cost, in backward steps
constexpr size_t convincing_length = 18;  // a lone match this long is seldom chance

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

std::optional<Spans> PieceFilter::candidates(Letters pattern, size_t edits) {
    const size_t length = pattern.size(), pieces = edits + 1;
    if (pieces > length) return std::nullopt;
    open_.clear();
    for (size_t piece = 0; piece < pieces; ++piece) {
        const size_t end = (piece + 1) * length / pieces;
        const size_t start = end - std::min(end - piece * length / pieces, longest_piece_);
        for (const Shard& shard : shards_) open_.push_back({&shard, shard.all_rows(), start, end});
    }
    if (!follow(pattern, (most_places_ + pieces) * steps_per_place + length * shards_.size())) {
        return std::nullopt;
    }
    Spans spans;
    for (const Match& match : finished_) {
        for (size_t row = match.rows.first; row < match.rows.end; ++row) {
            const size_t last = match.shard->locate(row) + (length - 1 - match.offset);
            spans.push_back({last - std::min(last, edits), last + edits + 1});
        }
    }
    sort_spans(spans);
    return spans;
}

// Backward search, which branches where a letter matches several symbols. All pieces take each step
// together, so that they wait for memory together.
bool PieceFilter::follow(Letters pattern, size_t most_steps) {
    finished_.clear();
    size_t steps = 0;
    for (size_t depth = 0; !open_.empty(); ++depth, open_.swap(extended_)) {
        extended_.clear();
        for (const Match& match : open_) {
            const Shard& shard = *match.shard;
            const bool is_settled = depth >= convincing_length && match.rows.size() == 1 &&
                                    shard.is_sampled(match.rows.first);
            if (is_settled || match.offset == match.piece_start) {
                steps += match.rows.size() * steps_per_place;
                finished_.push_back(match);
                continue;
            }
            for (unsigned symbols = symbol_sets_[pattern[match.offset - 1]]; symbols;
                 symbols &= symbols - 1) {
                const Rows rows = shard.extend(match.rows, __builtin_ctz(symbols));
                ++steps;
                if (!rows.size()) continue;
                shard.prefetch(rows);
                extended_.push_back({&shard, rows, match.piece_start, match.offset - 1});
            }
        }
        if (steps > most_steps) return false;
    }
    return true;
}

}  // namespace aligncli
