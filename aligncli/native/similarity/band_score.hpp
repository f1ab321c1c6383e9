// Estimates the score of a local alignment whose diagonals are known, to rank it by.
#pragma once

#include "similarity/words.hpp"

namespace aligncli::similarity {

// Some rows of a table, and the diagonals (column minus row) of each that are filled.
struct Band {
    size_t first_row, end_row;
    ptrdiff_t lowest, highest;
};

// Scores one band after another, and keeps its memory between them.
//
// It is Smith-Waterman, but that a gap in the query also skips a query letter for each of its own,
// in place of paying for its length. So no cell waits for another in its row.
class BandScorer {
  public:
    explicit BandScorer(const Scoring& scoring);

    Score score(Letters query, Letters target, Band band);

  private:
    using Lane = int16_t;

    Score divisor_;  // that brings the scores into bytes
    Lane open_, extend_;
    ByteScores scores_;
    std::vector<Lane> letters_, best_, gap_down_, gap_right_;
};

}  // namespace aligncli::similarity
