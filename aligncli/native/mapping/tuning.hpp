// The constants that decide where a sequence is placed. docs/methods/compare.md explains them.
//
// Scores are for a match of 2, a mismatch of -4, and gaps of 12 and 2 for each further base. They
// were chosen on simulated rearrangements, and on two pairs of S. aureus and H. pylori genomes.
#pragma once

#include "core/scoring.hpp"

namespace aligncli::mapping {

// The minimizers' k is log4 of the reference's length plus the surplus. Those with more copies are
// not used, as with minimap2's -f.
constexpr size_t seed_surplus = 5, shortest_seed = 11;
constexpr size_t most_seed_copies = 64;

// In a query over `longest_fully_seeded`, minimizers with more than `few_copies` are used only once
// in `repeated_seed_spacing` bases. Inside an exact match of `settling_match` bases, that holds for
// all that are not unique.
constexpr size_t longest_fully_seeded = 20'000, few_copies = 8, repeated_seed_spacing = 200;
constexpr size_t settling_match = 96;

// Reads up to this length are quality-trimmed if a quarter of their bases reach `good_quality`. A
// base adds at most `most_quality_gain`, so that a few good ones do not keep a poor end.
constexpr size_t longest_trimmed_read = 2000;
constexpr int good_quality = 30, most_quality_gain = 10;
// A short read needs no DP if it has at most so many mismatches. One within `plain_read_margin` of
// an end must be the only one.
constexpr size_t longest_plain_read = 600, most_plain_read_mismatches = 3, plain_read_margin = 12;
constexpr size_t plain_read_seeded = 64;  // the first bases, whose seeds must agree on one diagonal
// A read whose chains cover `multimer_turns` times its target is a concatemer, and is cut to
// `kept_turns` times the target.
constexpr double multimer_turns = 1.5, kept_turns = 1.02;
constexpr Score least_multimer_chain = 60;
// A read is off target if both its clips reach `least_foreign_flank`, and it aligns under this
// share of the shorter of itself and its target.
constexpr double most_foreign_share = 0.4;
constexpr size_t least_foreign_flank = 200;
// A target is taken for a circle if a record runs across its origin, skipping at most this much.
constexpr size_t origin_reach = 100;

// Chains cross any indel that an X-drop extension could. `Layout` joins pieces across longer ones.
constexpr Score x_drop = 100;
constexpr Score chain_bandwidth = 50, longest_chain_step = 1000;  // as minimap2's -r and -g
// A matched base adds 1 to a chain. A gap costs this and half its length, and so many unmatched
// bases between two anchors cost 1.
constexpr Score chain_gap_open = 5, unmatched_per_point = 50;
// Like minimap2's Z-drop: an alignment is split where its score falls by this much, so that another
// piece can take those bases. If none does, it is joined again, unless that loses over `x_drop`.
constexpr Score breaking_drop = 40;
// Next to an indel, an anchor under `firm_match` is ignored, and a longer one loses `match_margin`
// bases, so that the DP places the indel.
constexpr size_t firm_match = 32, match_margin = 6;
// A chain is aligned only if it would match this many bases that no better chain has matched.
constexpr size_t least_new_matches = 6;

// How many matches above the best chance score a piece needs: anywhere, or near its neighbour.
constexpr double distant_surplus = 8, near_surplus = 5;
// A longer deletion needs flanks of `firm_flank` bases, or its shorter flank counts as moved.
constexpr size_t longest_deletion = 100'000, firm_flank = 1000;
// A piece must cover this many new reference bases not to count as an extra copy. A gap is no
// deletion if other pieces cover this many of its bases.
constexpr size_t least_own_bases = 20;
// A shorter piece that is not collinear is more likely an artefact than a rearrangement.
constexpr size_t shortest_rearrangement = 30;
// A longer insertion that is found elsewhere in the reference counts as moved from there.
constexpr size_t longest_copied_insertion = 20'000;

// Smith-Waterman looks for what the seeds missed, in gaps and beyond the ends.
constexpr size_t most_rescue_cells = 25'000'000, end_window = 10'000;
// It starts from the last run of so many matches, since chance may have matched those beyond.
constexpr size_t ragged_end = 12;
// Bases beside a long indel are aligned if they lose at most this. Otherwise they are an insertion.
constexpr Score most_bridge_loss = 30;
// Up to `longest_tail` bases at an end are aligned, not clipped, if they lose at most
// `most_tail_loss` without gaps, or `most_corner_loss` with gaps where the reference ends too.
constexpr size_t longest_tail = 20;
constexpr Score most_tail_loss = 4, most_corner_loss = 12;

// A secondary chain is aligned if its anchors cover `rival_share` of the piece's anchored bases.
// The piece is a repeat if that score, plus `rival_margin`, reaches `tie_share` of its own.
constexpr double rival_share = 0.85, tie_share = 0.995;
constexpr Score rival_margin = 12;

}  // namespace aligncli::mapping
