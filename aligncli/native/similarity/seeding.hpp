// From shared words to segments: stretches of one diagonal that score well without gaps.
#pragma once

#include <functional>

#include "core/monitor.hpp"
#include "core/path.hpp"

namespace aligncli::similarity {

struct Segment {
    size_t query;
    Cell start;
    size_t length;
    Score score;
};

struct Seeding {
    const Sequences& queries;
    const Sequences& masked_queries;
    const Sequences& targets;
    const Scoring& scoring;
    size_t word_size;
    Score drop;                          // an extension ends this far below its best score
    const std::vector<Score>& triggers;  // the least score of a segment, for each query
};

// Protein words are compared by scores of their own, which are small enough for 8-bit lanes.
struct Neighbourhood {
    Scoring scoring;
    size_t letters;              // codes from here on are ambiguous, and in no word
    Score threshold;             // the least score of two words that are neighbours
    std::vector<Score> screens;  // the least score of a seed with its flanks, for each query
};

// Takes a target and all its segments, which it may reorder.
using SegmentSink = std::function<void(size_t, std::vector<Segment>&)>;

// Seeds are identical words of the letters 0 to 3.
void find_exact_segments(const Seeding& seeding, Monitor& monitor, const SegmentSink& sink);

void find_neighbour_segments(const Seeding& seeding, const Neighbourhood& neighbourhood,
                             Monitor& monitor, const SegmentSink& sink);

// The best segment around the word at `seed`, by ungapped X-drop extension to either side.
inline Segment extend_seed(const Seeding& seeding, size_t query_index, Letters target, Cell seed) {
    const Letters query = seeding.queries[query_index];
    const Letter *const row = query.begin() + seed.row, *const column =
                                                            target.begin() + seed.column;
    Score best = 0;
    for (size_t offset = 0; offset < seeding.word_size; ++offset) {
        best += seeding.scoring.pair(row[offset], column[offset]);
    }
    const auto extend = [&](ptrdiff_t offset, ptrdiff_t direction, size_t room) {
        size_t taken = 0;
        Score score = best;
        for (size_t count = 1; count <= room && score + seeding.drop >= best; ++count) {
            score += seeding.scoring.pair(row[offset], column[offset]);
            taken = score > best ? count : taken;
            best = std::max(best, score);
            offset += direction;
        }
        return taken;
    };
    const size_t room = std::min(query.size() - seed.row, target.size() - seed.column);
    const size_t left = extend(-1, -1, std::min(seed.row, seed.column));
    const size_t right = extend(ptrdiff_t(seeding.word_size), 1, room - seeding.word_size);
    const Cell start{seed.row - left, seed.column - left};
    return {query_index, start, left + seeding.word_size + right, best};
}

}  // namespace aligncli::similarity
