// The constants that decide how much of a spliced alignment's table is filled.
//
// They were chosen on two thirds of the benchmark's genes. docs/methods/splicing.md says what each
// does to a result.
#pragma once

#include "core/scoring.hpp"

namespace aligncli::splicing {

constexpr size_t most_cells_in_full = 1 << 20;  // a table up to this size needs no anchors
constexpr size_t most_cells = 1 << 25, most_columns = 400'000;  // of one box
constexpr size_t most_cells_without_anchors = 1 << 23;

// Anchors score 1 for a match, which is worth this many nats.
constexpr Score anchor_mismatch = -2, anchor_x_drop = 5;
constexpr double nats_per_point = 1.33;
constexpr double beyond_chance = 3;        // in nats, above the logarithm of the table's cells
constexpr double worth_of_a_junction = 6;  // in points, for GT-AG between two anchors
constexpr size_t most_anchors = 4000, most_copies_in_query = 32;
constexpr size_t anchor_margin = 12;  // at each end, where an anchor may have passed a splice site

// Fewer letters than this, beyond the outermost anchor, are no exon that could be told from chance.
constexpr size_t shortest_end_exon = 4;

// An exon's best stretch, under these scores and with this many nats for usual splice sites, must
// be so far beyond chance.
constexpr Score exon_match = 2, exon_mismatch = -3, exon_gap_open = -7, exon_gap_extend = -2;
constexpr double exon_nats_per_point = 0.625, worth_of_sites = 4.6, exon_beyond_chance = 3;
constexpr size_t longest_reach = 1000;  // in which the letters of a dropped end exon are aligned

// A base that only lengthens a run of this many says nothing for its exon.
constexpr size_t longest_telling_run = 5;

// An intron is moved to spare the edits within this many columns of it, if the rest of the cDNA has
// at most one edit in `exact_enough` columns.
constexpr size_t junction_reach = 24, exact_enough = 50;
constexpr size_t shortest_without_sites = 50;  // below this, it is a deletion

// A poly-A tail scores 1 for each A and this for each other base, and must reach `least_tail`.
constexpr Score tail_mismatch = -4, least_tail = 5;

}  // namespace aligncli::splicing
