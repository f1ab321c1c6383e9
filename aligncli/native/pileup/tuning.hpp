// The constants that decide what reads show. docs/methods/compare.md explains them.
//
// They were chosen on simulated reads of plasmids and bacteria, and on three Sanger traces.
#pragma once

#include "pileup/target.hpp"

namespace aligncli::pileup {

// What a base without a quality weighs, and one of a contig that fits as well elsewhere.
constexpr int plain_weight = 40, repeat_weight = 5;
// A base is no better than the third poorest of those within eight places of it.
constexpr size_t neighbourhood = 8, poor_neighbours = 3;
// So many poor places in a row show nothing, even where they match.
constexpr Position poor_stretch = 8;
// A run of so many N has no trusted length, so a gap within reach of it may be no change at all.
// It is one if it has more known bases than a ragged edge would.
constexpr size_t unknown_run = 5, unknown_reach = 30, ragged_edge = 20;
// An edit this near the end of a read may as well be the start of a gap, and shows nothing.
constexpr Position unsure_end = 3;
// A tandem repeat of this length is realigned, and is checked only if so many reads span it.
constexpr Position shortest_tandem_repeat = 20, longest_period = 2000, repeat_flank = 4;
constexpr size_t least_spanning_reads = 3;
// A read adds no depth within a longer deletion, since a chimera's may span a genome.
constexpr Position longest_covering_deletion = 50;

// Among few reads, a difference passes if it outweighs the others by the first factor. If they
// outweigh it by the second, it is an error of its own read.
constexpr double majority = 1.5, outvoted = 4;
// A doubt holds unless this share of a difference's reads is free of it.
constexpr double least_sure_share = 0.2;

// Errors are measured where so many reads overlap, if most bases lie in such places.
constexpr uint32_t least_deep = 5;
// Reads of a lower mean quality are noisy, and their errors are measured at any depth.
constexpr double noisy_quality = 25;
// With more errors than this for each base, fewer than so many reads show nothing.
constexpr double noisy_rate = 0.015;
constexpr uint32_t least_noisy_depth = 3;
constexpr double least_error_rate = 1e-4;
// A context that the sample has seldom counts as if so many more reads had shown its prior rate.
constexpr double substitution_prior = 200, gap_prior = 30;
// Gaps of one, two and three bases become this much likelier with each further base of a repeat,
// up to these rates. Each base beyond three makes a gap rarer by the last factor.
constexpr std::array<double, 3> gap_growth{1.6, 1.3, 1.2}, highest_gap_rate{0.35, 0.25, 0.15};
constexpr double longer_gap_factor = 0.7;
// A gap of two bases has at least this share of the rate of all errors.
constexpr double nearby_gap_share = 0.25;
// One place may have twice the errors of its context, but at most this many more.
constexpr double most_excess_rate = 0.12;
// The worst places lie further out than the variance of all suggests.
constexpr double dispersion_margin = 2;
// The chances of errors alone: for a majority at its place, and for a minority anywhere.
constexpr double majority_chance = 1e-5, minority_chance = 0.01;
constexpr double strand_chance = 0.01;  // of so few carriers on one strand
constexpr double least_minority = 3;    // reads

// Reads are kept for realigning to a depth that leaves them about this many bases in all.
constexpr double kept_bases = 1.5e8, least_kept_depth = 50, most_kept_depth = 1000;
// A gap is realigned if it is this frequent, or if errors give its reads this seldom.
constexpr double frequent_gap = 0.3, notable_chance = 1e-3;
// So many such SNVs, each within a window's flank of the next, are realigned too.
constexpr size_t least_dense_snvs = 3;
// Gaps of this size are pooled, if their sizes and their places differ by no more than the slack
// and a share of their size.
constexpr Position long_gap = 8, size_slack = 5, place_slack = 20;
constexpr double size_share = 0.25;
constexpr Position window_flank = 10;
// Within a longer deletion, what other reads show is judged by itself.
constexpr Position longest_realigned_deletion = 100;
constexpr size_t most_haplotypes = 5, seeds_tried = 3, most_polishing_reads = 80;
constexpr size_t polishing_rounds = 3;
// So many edited bases of a haplotype are one edit, unless a run of the second length matches
// between them. A gap counts for up to two.
constexpr size_t least_replaced_edits = 8, least_anchor = 16;

// Breakpoints within this distance are one. A read spans one if it goes on so far on both sides.
constexpr Position breakpoint_slack = 30, breakpoint_flank = 15;
// It does not if this share of its bases there are edited.
constexpr double most_edited_share = 0.25;
// A short inversion may also be aligned straight through, by fewer reads than this share.
constexpr Position longest_unsplit_inversion = 200;
constexpr double most_unsplit_share = 0.75;
constexpr size_t most_junction_examples = 20;
// The clip of a short read counts from this length at its 3' end, where no barcode is. Its first
// bases are looked for just behind it, as a tandem duplication would repeat those.
constexpr size_t longest_short_read = 600, shortest_clip = 8, sought_clip = 20;
// Of the reads that cross a duplication's ends, up to this share are too poorly placed to show it.
// If many more show it than cross its ends, there are further copies, and their number is in doubt.
constexpr double unplaced_share = 0.25, most_reads_for_one_copy = 1.25;
// A duplication of more of a circle than this looks to short reads like a mixed deletion of the
// rest.
constexpr double most_duplicated_share = 1.0 / 3;
// A record that leaves one reference record and enters another this near their ends joins them.
constexpr Position near_end = 100;
// The share of reads that must stop fitting at a place: from one side, or from each.
constexpr double one_sided_clips = 0.8, two_sided_clips = 0.25;

// Differences that score this much are one replacement.
constexpr int replacement_score = 18, snv_score = 3, gap_opening_score = 2;
// A match between them costs 1, and more in a run that is too long to be usual by chance.
constexpr Position short_run = 2;
constexpr double long_run_cost = 1.5;
constexpr Position most_scored_gap = 4;  // bases, which count as SNVs
// A diverged sample has dense runs by nature, so it needs this times its share of differences more.
constexpr double score_for_divergence = 800;
constexpr Position chance_matches = 5;  // a difference beyond so few belongs to the replacement

}  // namespace aligncli::pileup
