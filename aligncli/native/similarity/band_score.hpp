// A banded local score without a traceback, which `--method fast` ranks its targets by.
#pragma once

#include "similarity/words.hpp"

namespace aligncli::similarity {

// A range of query rows, and a range of diagonals (column minus row).
struct DiagonalBand {
    size_t first_row, end_row;
    ptrdiff_t lowest, highest;
};

// Scores one band after another, and keeps its memory between them.
//
// It approximates Smith-Waterman. An exact gap in the query runs along a row, so each cell would
// depend on its left neighbour. Here such a gap of n letters costs only its opening, but also
// leaves n query letters unscored. So it comes from the row above, and a whole row is computed at
// once.
class BandScorer {
  public:
    explicit BandScorer(const Scoring& scoring);

    Score score(Letters query, Letters target, DiagonalBand band);

  private:
    using Lane = int16_t;

    Score divisor_;  // scales the scores down to fit bytes
    Lane open_, extend_;
    ByteScores scores_;
    std::vector<Lane> letters_, best_, gap_down_, gap_right_;
};

}  // namespace aligncli::similarity
