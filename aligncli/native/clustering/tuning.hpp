// The constants of the filters that choose which pairs `cluster` aligns.
#pragma once

#include <cstddef>

namespace aligncli::clustering::tuning {

// The index.
constexpr size_t most_postings = 32 << 20;  // beyond these, only every few k-mers are listed
constexpr size_t most_key_bits = 24;
// So they are for many letters, if alike records share this part of their k-mers.
constexpr size_t many_letters = 4 << 20, usual_stride = 3;
constexpr double high_survival = 0.4;

// A pair that is just alike should share about so many of the k-mers that are looked up.
constexpr double wanted_seeds = 12;
// Where the edits could leave no k-mer whole, a pair needs this share of what chance edits leave.
constexpr double least_seed_share = 0.33;

// A record's candidates are screened until so many in a row have failed: before one has passed,
// and after.
constexpr size_t most_failures = 40, most_later_failures = 12;

// The screen.
constexpr size_t most_copies = 4;   // of one k-mer of the record, that vote for a diagonal
constexpr unsigned sure_votes = 3;  // that put a diagonal into the band
constexpr ptrdiff_t band_margin = 16, widest_band = 4096;
constexpr double least_vote_share = 0.2;  // for a wider one, of the k-mers that chance edits leave

constexpr size_t pairs_at_once = 1024;   // in one call of the aligner
constexpr size_t most_queued = 1 << 16;  // pairs that wait for it

}  // namespace aligncli::clustering::tuning
