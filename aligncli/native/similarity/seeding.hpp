// Finds ungapped HSPs from the k-mers that two sequences share, as BLAST does (Altschul and
// others, 1990).
#pragma once

#include <functional>

#include "core/monitor.hpp"
#include "kmers/ungapped.hpp"

namespace aligncli::similarity {

// A high-scoring segment pair: a stretch of one diagonal that scores well without gaps.
struct UngappedHsp : Anchor {
    size_t query;
};

// The sequences and the settings of one search for HSPs.
struct Seeding {
    const Sequences& queries;
    const Sequences& masked_queries;
    const Sequences& targets;
    const Scoring& scoring;
    size_t kmer_size;
    Score x_drop;                        // an extension ends this far below its best score
    const std::vector<Score>& triggers;  // BLAST's gap trigger, for each query
    const std::vector<std::vector<size_t>>& repeated_kmers;  // of DNA queries; they seed nothing
    size_t& work;  // DNA word hits plus HSP lengths, by which tests bound the effort
};

// BLAST's neighbourhood words. They have their own matrix, scaled to fit 8-bit lanes.
struct Neighbourhood {
    Scoring scoring;
    size_t letters;              // codes from here on are ambiguous, and in no k-mer
    Score threshold;             // BLAST's T: the least score of two neighbouring words
    std::vector<Score> screens;  // the least score of a seed with its flanks, for each query
};

// Spaced seeds on a reduced alphabet, and the filter on the window around each, as in DIAMOND.
struct SpacedSeeds {
    std::vector<size_t> offsets;  // of a word's letters, in order
    size_t class_count;           // of the reduced alphabet
    std::vector<uint8_t> classes;
    // The score of each unambiguous letter against each class. A neighbourhood word scores at least
    // `threshold`, and at most `widest_drop` below the best word.
    std::vector<std::vector<int>> scores;
    int threshold, widest_drop;
    size_t short_query;  // for a shorter query, both limits are lower by `leniency`
    int leniency;
    // A letter's classes in two reduced alphabets, four bits each. The likeness of two letters is
    // the number of those that they share: 0, 1 or 2.
    std::vector<uint8_t> symbols;
    std::vector<int> chance_likenesses;  // of each letter with a random one, in 256ths
    int chance_likeness;                 // of two random letters
    double seed_likeness,
        deviations;   // a window needs mean + seed_likeness + deviations * sqrt(mean)
    Score allowance;  // an HSP this far below the trigger may be part of a chain

    size_t span() const { return offsets.back() + 1; }
};

// Takes a target and some of its HSPs, which it may reorder.
using HspSink = std::function<void(size_t, std::vector<UngappedHsp>&)>;

// The HSPs of DNA, whose seeds are identical k-mers of the letters 0 to 3.
void find_exact_hsps(const Seeding& seeding, Monitor& monitor, const HspSink& sink);

// The HSPs of proteins, whose seeds are k-mers that score well with each other.
void find_neighbour_hsps(const Seeding& seeding, const Neighbourhood& neighbourhood,
                         Monitor& monitor, const HspSink& sink);

// The HSPs of proteins, whose seeds are spaced words.
void find_spaced_hsps(const Seeding& seeding, const SpacedSeeds& rule, Monitor& monitor,
                      const HspSink& sink);

// An ungapped HSP only has to trigger a gapped extension, so each side is capped. Otherwise every
// diagonal of a tandem repeat would be extended from end to end.
constexpr size_t longest_hsp_side = 256;

// The best HSP around the k-mer at `seed`, by ungapped X-drop extension to either side.
inline UngappedHsp extend_seed(const Seeding& seeding, size_t query_index, Letters query,
                               Letters target, Cell seed) {
    const auto pair = [table = seeding.scoring.row(0), letters = seeding.scoring.alphabet_size()](
                          Letter one, Letter other) { return table[one * letters + other]; };
    Anchor word{seed, seeding.kmer_size};
    for (size_t offset = 0; offset < word.length; ++offset) {
        word.score += pair(query[seed.row + offset], target[seed.column + offset]);
    }
    const size_t side = longest_hsp_side;
    return {extend_ungapped(query, target, word, seeding.x_drop, pair, side, side), query_index};
}

}  // namespace aligncli::similarity
