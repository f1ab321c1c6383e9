// The constants that decide where a sequence is placed. docs/methods/compare.md explains them.
//
// Scores are for a match of 2, a mismatch of -4, and gaps of 12 and 2 for each further base. They
// were chosen on simulated rearrangements, and on two pairs of S. aureus and H. pylori genomes.
#pragma once

#include "core/scoring.hpp"

namespace aligncli::mapping {

// A seed is this much longer than the k-mers that the reference would hold once by chance.
constexpr size_t seed_surplus = 5, shortest_seed = 11;
constexpr size_t most_seed_copies = 64;

// In a longer query, the seeds that have more than a few copies are used only at this spacing. So
// are those with any copy, within an exact match of the last length.
constexpr size_t longest_fully_seeded = 20'000, few_copies = 8, repeated_seed_spacing = 200;
constexpr size_t settling_match = 96;

// A read of up to this length is trimmed if a quarter of its bases have a good quality. A base adds
// at most the gain, so that a few good ones do not keep a poor end.
constexpr size_t longest_trimmed_read = 2000;
constexpr int good_quality = 30, most_quality_gain = 10;
// A short read needs no DP if it has only so many mismatches, or a single one within the margin.
constexpr size_t longest_plain_read = 600, most_plain_read_mismatches = 3, plain_read_margin = 12;
constexpr size_t plain_read_seeded = 64;  // bases, which must have seeds in no other place
// A read whose chains span this many turns is a multimer. A little more than one of them is kept.
constexpr double multimer_turns = 1.5, kept_turns = 1.02;
constexpr Score least_multimer_chain = 60;
// A read is off target if it fits only in so small a share of itself and of its target, between
// such flanks.
constexpr double most_foreign_share = 0.4;
constexpr size_t least_foreign_flank = 200;
// A record goes round a target if it skips no more than this at its origin.
constexpr size_t origin_reach = 100;

// A chain takes every gap that an X-drop extension could cross. Longer ones join two blocks.
constexpr Score x_drop = 100;
constexpr Score chain_bandwidth = 50, longest_chain_step = 1000;  // as minimap2's -r and -g
// A matched base adds 1 to a chain. A gap costs this and half its length, and so many unmatched
// bases between two anchors cost 1.
constexpr Score chain_gap_open = 5, unmatched_per_point = 50;
// An alignment is broken where its score falls by this much, so that another block may take over.
// If none does, the stretch is aligned after all, unless that loses more than the X-drop.
constexpr Score breaking_drop = 40;
// A shorter match beside a gap may be chance, so the DP decides there, as it does in the margins.
constexpr size_t firm_match = 32, match_margin = 6;
// A chain is aligned only if it would match this many bases that no better chain has matched.
constexpr size_t least_new_matches = 6;

// The matches beyond chance that a block needs: anywhere in the reference, or near its neighbour.
constexpr double distant_surplus = 8, near_surplus = 5;
// A longer deletion needs flanks of `firm_flank` bases, or its shorter flank counts as moved.
constexpr size_t longest_deletion = 100'000, firm_flank = 1000;
// Fewer bases than this do not make a block more than a copy, or a deletion a rearrangement.
constexpr size_t least_own_bases = 20;
// A shorter block that is out of line is more likely an artefact than an inversion or a move.
constexpr size_t shortest_rearrangement = 30;
// A longer insertion that is found elsewhere in the reference counts as moved from there.
constexpr size_t longest_copied_insertion = 20'000;

// Smith-Waterman looks for what the seeds missed, in gaps and beyond the ends.
constexpr size_t most_rescue_cells = 25'000'000, end_window = 10'000;
// It starts from the last run of so many matches, since chance may have matched those beyond.
constexpr size_t ragged_end = 12;
// Bases beside a long gap are paired if they lose no more than this. Otherwise they are replaced.
constexpr Score most_bridge_loss = 30;
// So are the last few bases of a sequence: without gaps, or with them if the reference ends too.
constexpr size_t longest_tail = 20;
constexpr Score most_tail_loss = 4, most_corner_loss = 12;

// A chain elsewhere is aligned if it has this share of a piece's bases in exact matches. The piece
// is a repeat if that alignment comes within two mismatches of the second share of its score.
constexpr double rival_share = 0.85, tie_share = 0.995;
constexpr Score rival_margin = 12;

}  // namespace aligncli::mapping
