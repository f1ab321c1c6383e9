// The bounding boxes of a pair's alignments, for BLAST's test of whether an HSP is contained in
// one.
#pragma once

#include <map>

#include "core/path.hpp"

namespace aligncli::similarity {

// A spatial index of the boxes of one query and one target.
//
// A tandem repeat aligns with itself at every multiple of its period, and those boxes lie on top of
// each other. The boxes of a dispersed repeat's copies lie apart, so they never pile up.
class AlignmentBoxes {
  public:
    void clear() {
        tiles_.clear();
        levels_ = lowest_level;
    }

    void add(Bounds box) {
        size_t level = lowest_level;
        while (length_of(box) >> level > 1) ++level;
        levels_ = std::max(levels_, level + 1);
        for (size_t row = box.start.row >> level; row <= box.end.row >> level; ++row) {
            for (size_t column = box.start.column >> level; column <= box.end.column >> level;
                 ++column) {
                tiles_[{level, row, column}].push_back(box);
            }
        }
    }

    // Whether the cell lies in some box.
    bool hold(Cell cell) const {
        bool is_held = false;
        each_holding(cell, [&](Bounds) { is_held = true; });
        return is_held;
    }

    // Whether the cell lies in so many long boxes that it must be in a tandem repeat.
    bool pile_up_at(Cell cell) const {
        size_t boxes = 0, letters = 0;
        each_holding(cell, [&](Bounds box) {
            if (length_of(box) >= shortest_in_pile) ++boxes, letters += length_of(box);
        });
        return boxes >= pile_boxes && letters >= pile_letters;
    }

  private:
    // An anchor inside `pile_boxes` long boxes is not extended. Their lengths must also add up to
    // `pile_letters`, so that the repeated domains of a gene keep all their hits.
    static constexpr size_t pile_boxes = 8, pile_letters = 1 << 16, shortest_in_pile = 256;
    static constexpr size_t lowest_level = 8;

    static size_t length_of(Bounds box) { return std::max(box.size().row, box.size().column); }

    template <class Visit>
    void each_holding(Cell cell, Visit visit) const {
        for (size_t level = lowest_level; level < levels_; ++level) {
            const auto tile = tiles_.find({level, cell.row >> level, cell.column >> level});
            if (tile == tiles_.end()) continue;
            for (Bounds box : tile->second) {
                if (box.start.row <= cell.row && cell.row < box.end.row &&
                    box.start.column <= cell.column && cell.column < box.end.column) {
                    visit(box);
                }
            }
        }
    }

    // A grid for each level, with tiles of side 2^level. A box is listed in the tiles that it
    // touches, at the level nearest its own size.
    std::map<std::array<size_t, 3>, std::vector<Bounds>> tiles_;
    size_t levels_ = lowest_level;
};

}  // namespace aligncli::similarity
