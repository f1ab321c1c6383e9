// The part of a table that can hold an optimal path.
//
// The tiled kernel sweeps the reversed pair under a relaxed scoring. Its scores bound what a path
// can still gain from each cell on, and the highest in each box of cells is kept.
#pragma once

#include <optional>

#include "core/monitor.hpp"
#include "general/problem.hpp"

namespace aligncli::general {

// An affine scoring under which no path scores less than it truly does, for the tiled kernel.
struct Relaxation {
    Scoring scoring;
    Score unit;  // one point of that scoring, in true points
    // A gap that is cut in two is opened twice. This makes up for it.
    Score allowance;
};

// Tells which cells an optimal path may cross.
class Region {
  public:
    // Boxes are about `box_side` cells wide and high, or larger if `memory` requires it. There is
    // no region if the side is zero, or where the whole table serves as well.
    static std::optional<Region> find(const Problem& problem, size_t box_side, size_t memory,
                                      Monitor& monitor);

    // The best score is no lower.
    Score least() const { return least_; }

    // Whether a path that comes to a cell with this score, perhaps within a gap, can be optimal.
    bool admits(Cell cell, Score score) const {
        return score + most_to_come(cell) + relaxation_.allowance >= least_;
    }

    // The rows of a column in which an optimal path may start.
    Rows starts(size_t column) const;

  private:
    // The boxes of some columns. Like their rows and columns, they count from the table's end.
    struct Strip {
        size_t first_box = 0;
        std::vector<Score> bounds;
        Rows reaching;  // the rows of the boxes whose bound alone is enough

        void raise(size_t box, Score bound);
    };

    Region(const Problem& problem, Relaxation relaxation, Score least, size_t box_side)
        : problem_(problem),
          relaxation_(std::move(relaxation)),
          least_(least),
          box_width_(box_side) {}

    // Returns whether the lanes were wide enough.
    template <class Lane>
    bool sweep(Letters reversed_query, Letters reversed_target, Monitor& monitor);
    void note(Strip& strip, Rows rows, Score bound);
    Score most_to_come(Cell cell) const;

    const Problem& problem_;
    Relaxation relaxation_;
    Score least_;
    size_t box_width_, box_height_ = 0;
    std::vector<Strip> strips_;
};

}  // namespace aligncli::general
