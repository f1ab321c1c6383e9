// A score-only gapped extension of DNA, like BLAST's preliminary one. It rejects most chance HSPs.
#pragma once

#include <optional>

#include "similarity/extension.hpp"

namespace aligncli::similarity {

// The ends and the score of a short alignment, without its path.
struct Extent {
    Bounds bounds;
    Score score;
};

// Scores a narrow band around an anchor, in bytes and without a trace.
class BandedPass {
  public:
    BandedPass(const Scoring& scoring, XDropRange x_drops);

    // The best alignment through `anchor`, if the X-drop soon ends it on both sides. There is none
    // if it goes on or meets an ambiguous letter, or if the scores do not suit bytes.
    std::optional<Extent> extent(Letters query, Letters target, Cell anchor,
                                 Score prior_score) const;

  private:
    struct Reach {
        Score score;
        Cell letters;
    };

    std::optional<Reach> reach(const Side& side, Score prior_score) const;

    Scoring bases_;
    XDropRange x_drops_;
    bool is_usable_;
};

}  // namespace aligncli::similarity
