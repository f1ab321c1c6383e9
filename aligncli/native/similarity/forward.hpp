// The Forward score of a profile: the odds of all its local alignments with a target, added up.
#pragma once

#include "core/monitor.hpp"
#include "core/scoring.hpp"

namespace aligncli::similarity {

// One column of a profile, as probabilities.
struct ModelColumn {
    float odds[profile_row_size];  // of each letter, against the background
    // The chances that a gap opens after this column, and that one goes on there.
    float insertion, longer_insertion, deletion, longer_deletion;
};

// The natural logarithm of the sum, over the alignments that keep between two diagonals. A diagonal
// is a place in the target less its column. Odds have a mean of 1 in random letters. Where the
// band's own letters raise it above `most_mean_odds`, all odds are scaled down to that.
double forward_score(const std::vector<ModelColumn>& model, Letters target, ptrdiff_t lowest,
                     ptrdiff_t highest, double most_mean_odds, Monitor& monitor);

}  // namespace aligncli::similarity
