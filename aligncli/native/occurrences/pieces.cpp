// Looks the pieces of patterns up in the FM-index.
#include "occurrences/pieces.hpp"

namespace aligncli {
namespace {

constexpr int64_t steps_per_place = 16;   // what locating and verifying cost, in backward steps
constexpr size_t convincing_length = 18;  // a lone match this long is seldom chance

}  // namespace

PieceFilter::PieceFilter(std::vector<Partition> partitions, Letters symbols,
                         const Matching& matching, size_t longest_piece, size_t most_places)
    : partitions_(std::move(partitions)), longest_piece_(longest_piece), most_places_(most_places) {
    for (size_t byte = 0; byte < std::min<size_t>(symbols.size(), 256); ++byte) {
        if (symbols[byte] >= symbol_count) continue;  // the text has no such byte
        for (size_t letter = 0; letter < matching.size(); ++letter) {
            if (matching.matches(Letter(letter), Letter(byte))) {
                symbol_sets_[letter] |= 1 << symbols[byte];
            }
        }
    }
}

PieceFilter::Candidates PieceFilter::candidates(const Letters* patterns, size_t count,
                                                size_t edits) {
    open_.clear();
    steps_left_.assign(count, -1);
    for (size_t number = 0; number < count; ++number) {
        const size_t length = patterns[number].size(), pieces = edits + 1;
        if (pieces > length) continue;
        steps_left_[number] =
            int64_t(most_places_ + pieces) * steps_per_place + int64_t(length * partitions_.size());
        for (size_t piece = 0; piece < pieces; ++piece) {
            const size_t end = (piece + 1) * length / pieces;
            const size_t start = end - std::min(end - piece * length / pieces, longest_piece_);
            for (const Partition& partition : partitions_)
                open_.push_back({&partition, partition.all_rows(), number, start, end});
        }
    }
    follow(patterns);
    Candidates found(count);
    for (size_t number = 0; number < count; ++number) {
        if (steps_left_[number] >= 0) found[number].emplace();
    }
    for (const Match& match : finished_) {
        if (!found[match.pattern]) continue;
        const size_t ahead = patterns[match.pattern].size() - 1 - match.offset;
        for (size_t row = match.rows.first; row < match.rows.end; ++row) {
            const size_t last = match.partition->locate(row) + ahead;
            found[match.pattern]->push_back({last - std::min(last, edits), last + edits + 1});
        }
    }
    for (std::optional<Spans>& spans : found) {
        if (spans) sort_spans(*spans);
    }
    return found;
}

// Backward search, which branches where a letter matches several symbols. All pieces take each step
// together, so that they wait for memory together.
void PieceFilter::follow(const Letters* patterns) {
    finished_.clear();
    for (size_t depth = 0; !open_.empty(); ++depth, open_.swap(extended_)) {
        extended_.clear();
        for (const Match& match : open_) {
            int64_t& steps_left = steps_left_[match.pattern];
            if (steps_left < 0) continue;
            const Partition& partition = *match.partition;
            const bool is_settled = depth >= convincing_length && match.rows.size() == 1 &&
                                    partition.is_sampled(match.rows.first);
            if (is_settled || match.offset == match.piece_start) {
                steps_left -= int64_t(match.rows.size()) * steps_per_place;
                finished_.push_back(match);
                continue;
            }
            const Letter letter = patterns[match.pattern][match.offset - 1];
            for (unsigned symbols = symbol_sets_[letter]; symbols; symbols &= symbols - 1) {
                const SuffixRange rows = partition.extend(match.rows, __builtin_ctz(symbols));
                --steps_left;
                if (!rows.size()) continue;
                partition.prefetch(rows);
                Match& longer = extended_.emplace_back(match);
                longer.rows = rows;
                --longer.offset;
            }
        }
    }
}

}  // namespace aligncli
