// Scores the differences of two rows against their matches, and takes the high-scoring segments.
//
// Aligning gives every letter a column, so an inversion, a replaced stretch or the overhang of a
// circle would look like a cluster of mutations.
#include <cmath>
#include <utility>

#include "core/segments.hpp"
#include "kmers/kmers.hpp"
#include "progressive/rows.hpp"

namespace aligncli::progressive {
namespace {

// A match scores -1. Unrelated bases then gain about 0.6 each, once gaps have been placed to suit
// them, and relatives that are 70% identical gain nothing.
constexpr int mismatch_score = 2, short_gap_score = 4;
constexpr double unrelated_gain = 0.5;
// A long segment that gains less for each base is homologous, as an archaeal gene among bacterial.
constexpr double least_gain = 0.3;
// A stretch needs the first score, and the second times the share of differences in the rest.
// Distant relatives have variable regions that are homologous all the same.
constexpr double least_score = 18, score_for_divergence = 1500, most_divergence = 0.12;
// At a row's end, no firm match beyond the stretch speaks for its homology.
constexpr double share_at_ends = 0.5;
// Chance seldom gives this many matches in a row, so they end a stretch.
constexpr size_t firm_run = 12;
// A stretch is not followed through a dip of more than this.
constexpr int deepest_dip = 40;
constexpr size_t least_close_pairs = 100, least_whole_pairs = 200;

// The longer a gap, the more places an aligner had in which to find matches by chance.
int gap_score(size_t letters) {
    return short_gap_score + int(std::log2(letters));
}

// A mismatch, or a run of gaps in one of the rows.
struct Difference {
    size_t start, end, matches_before;
    int score;
};

// The last is a stand-in that holds the matches after the others.
std::vector<Difference> differences_of(Letters row, Letters other) {
    std::vector<Difference> found;
    size_t matches = 0, gap_start = 0, gap_letters = 0, last_pair = 0;
    bool has_paired = false;
    for (size_t column = 0; column < row.size(); ++column) {
        const Letter one = row[column], two = other[column];
        if (one == gap || two == gap) {
            if (one != two && gap_letters++ == 0) gap_start = column;
            continue;
        }
        if (gap_letters && has_paired) {
            found.push_back({gap_start, column, std::exchange(matches, 0), gap_score(gap_letters)});
        }
        has_paired = true, gap_letters = 0, last_pair = column;
        if (one >= dna_bases || two >= dna_bases) continue;
        if (one == two) {
            ++matches;
        } else {
            found.push_back({column, column + 1, std::exchange(matches, 0), mismatch_score});
        }
    }
    found.push_back({last_pair + 1, last_pair + 1, matches, 0});
    return found;
}

std::vector<Segment> dense_segments(const std::vector<Difference>& differences) {
    std::vector<Segment> found = high_scoring_segments(
        differences.size() - 1, [&](size_t at) { return differences[at].score; },
        [&](size_t at) { return int64_t(differences[at].matches_before); },
        int64_t(least_score * share_at_ends), deepest_dip);
    const auto is_sparse = [&](const Segment& segment) {
        size_t pairs = 1;
        for (size_t at = segment.first + 1; at <= segment.last; ++at) {
            pairs += differences[at].matches_before + 1;
        }
        return segment.score < least_gain * pairs;
    };
    erase_if(found, is_sparse);
    return found;
}

}  // namespace

std::vector<std::pair<size_t, size_t>> unrelated_stretches(Letters row, Letters other) {
    width_of({row, other});
    const std::vector<Difference> differences = differences_of(row, other);
    const std::vector<Segment> segments = dense_segments(differences);
    // The counts outside the segments.
    size_t matches = 0, others = differences.size() - 1, pairs = others;
    int64_t total = 0;
    for (const Difference& each : differences) matches += each.matches_before;
    pairs += matches;
    for (const auto [first, last, score] : segments) {
        for (size_t at = first + 1; at <= last; ++at) matches -= differences[at].matches_before;
        others -= last + 1 - first;
        total += score;
    }
    if (pairs >= least_whole_pairs && total >= unrelated_gain * pairs &&
        matches < least_close_pairs) {
        return {{0, row.size()}};
    }
    if (matches < least_close_pairs) return {};
    const double divergence = others / double(matches + others);
    if (divergence > most_divergence) return {};
    const double needed = least_score + score_for_divergence * divergence;
    std::vector<std::pair<size_t, size_t>> stretches;
    for (auto [first, last, score] : segments) {
        const auto is_loose = [&](size_t at) { return differences[at].matches_before < firm_run; };
        while (first > 0 && is_loose(first)) --first;
        while (last + 1 < differences.size() && is_loose(last + 1)) ++last;
        const size_t start = is_loose(first) ? 0 : differences[first].start;
        const size_t end = last + 1 == differences.size() ? row.size() : differences[last].end;
        const bool is_at_end = start == 0 || end == row.size();
        if (score < (is_at_end ? share_at_ends * needed : needed)) continue;
        if (!stretches.empty() && start <= stretches.back().second) {
            stretches.back().second = end;
        } else {
            stretches.emplace_back(start, end);
        }
    }
    return stretches;
}

}  // namespace aligncli::progressive
