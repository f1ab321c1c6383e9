// The constants that decide how much of a spliced alignment's table is filled.
//
// They were chosen on two thirds of the benchmark's genes. docs/methods/splicing.md says what each
// does to a result.
#pragma once

#include "core/scoring.hpp"

namespace aligncli::splicing {

// What differs between the tables of cDNAs and of proteins. Rows and columns count bases.
struct Shape {
    size_t step;           // the rows of one letter
    size_t anchor_margin;  // at each end, where an anchor may have passed a splice site
    // An outermost box of fewer rows, with the margin, holds no exon that could be told from
    // chance.
    size_t shortest_end_box;
    size_t longest_end_box;  // in columns
    double gap_per_base;     // in a chain, in nats
    // An exon's best stretch, with so many nats for usual splice sites, must be so far beyond
    // chance. Less is asked of a protein's, since a real exon of one may have diverged beyond
    // recognition.
    double worth_of_sites, inner_beyond_chance, outer_beyond_chance;
};
constexpr Shape cdna_shape{1, 12, 16, 400'000, 0.66, 4.6, 3, 3};
constexpr Shape protein_shape{3, 60, 0, 30'000, 0.1, 4.6, -8, 0};

constexpr size_t most_cells_in_full = 1 << 20;  // a table up to this size needs no anchors
constexpr size_t most_cells = 1 << 25, most_columns = 400'000;  // of one box
constexpr size_t most_cells_without_anchors = 1 << 23;
constexpr size_t narrowest_box = 96;  // the columns of a box that is to hold no exon

// Between two anchors that are at most so many rows apart, the middle of an intron is not filled if
// it has the usual sites, and the rows beside it have this share of their highest possible score.
constexpr size_t most_rows_without_exon = 30, beside_a_junction = 18;
constexpr double share_of_a_plain_junction = 0.85;

// The anchors of a cDNA score 1 for a match, which is worth this many nats.
constexpr Score anchor_mismatch = -2, anchor_x_drop = 5;
constexpr double anchor_nats_per_point = 1.33;
constexpr double beyond_chance = 3;  // in nats, above the logarithm of the table's cells
constexpr size_t most_anchors = 4000, most_copies_in_query = 32;

// Those of a protein grow from three equal residues, or from four in a larger table.
constexpr size_t plain_residues = 20;
constexpr double most_cells_for_triplets = 1e9;
constexpr double protein_x_drop = 4, protein_beyond_chance = 2;  // in nats
// Each pair costs this much more while it is extended, so that it ends where it only fits by
// chance.
constexpr double extension_cost = 0.32;

constexpr double worth_of_a_junction = 8;  // in nats, for GT-AG between two anchors
// A search chains its HSPs over at most so many bases at a time, and keeps chains of so many nats.
constexpr size_t longest_intron_searched = 1'000'000;
constexpr double least_chain = 20;
// A further copy of a gene must score this share of the best one, and at least these nats.
constexpr double cost_of_a_copy = 0.25, least_cost_of_a_copy = 20;
// Of the copies in one target, so many are aligned, if they have this share of the best's score.
constexpr size_t most_copies_aligned = 8;
constexpr double least_share_aligned = 0.5;

// The scores by which the exons of a cDNA are judged.
constexpr Score exon_match = 2, exon_mismatch = -3, exon_gap_open = -7, exon_gap_extend = -2;
constexpr double exon_nats_per_point = 0.625;
constexpr size_t longest_reach = 1000;  // in which the letters of a dropped end exon are aligned

// A base that only lengthens a run of this many says nothing for its exon.
constexpr size_t longest_telling_run = 5;

// An intron is moved to spare the edits within this many columns of it, if the rest of the cDNA has
// at most one edit in `exact_enough` columns.
constexpr size_t junction_reach = 24, exact_enough = 50;
// Without the usual sites, a shorter intron is a deletion. If its ends are sure, as so many bases
// on each side have no edit, the limit is higher: with one usual site, and with none.
constexpr size_t shortest_without_sites = 50;
constexpr size_t sure_junction = 12, shortest_with_one_site = 200, shortest_with_no_site = 500;

// A poly-A tail scores 1 for each A and this for each other base, and must reach `least_tail`.
constexpr Score tail_mismatch = -4, least_tail = 5;
// What seems a tail is an exon if so many of its bases follow an intron exactly, within this reach.
constexpr size_t shortest_tail_exon = 18, tail_exon_reach = 100'000;

// A protein's gene may run on for so many codons to its stop, or back to its start, if no more than
// so many residues are unaligned at that end.
constexpr size_t most_codons_to_an_end = 20, most_unaligned_at_an_end = 5;

}  // namespace aligncli::splicing
