// The optimal spliced alignment within a part of the table.
#pragma once

#include "core/cigar.hpp"
#include "core/monitor.hpp"
#include "pairwise/mode.hpp"
#include "splicing/model.hpp"

namespace aligncli::splicing {

// A part of the table. A path begins at its first corner and stops at its last, except where the
// mode of that end frees it. A protein has three rows for each residue, one for each of its bases.
struct Box {
    Cell start, end;
    Mode at_start = Mode::global, at_end = Mode::global;
    bool has_introns = true;
    // These columns are not filled, and only an intron or a gap crosses them.
    size_t first_skipped = 0, skipped = 0;
};

// Fills one box after another, and keeps its memory between them.
//
// It is Gotoh's recurrence with a further state for introns, as in est2genome (Mott, 1997). An
// intron lies between two letter pairs, and its cost does not depend on its length.
class BoxAligner {
  public:
    BoxAligner(const Scoring& scoring, size_t shortest_intron, Monitor& monitor);

    Route align(Letters query, Letters target, const IntronCosts& costs, const Box& box);

  private:
    void lay_out(Letters target, const IntronCosts& costs, const Box& box);
    const int32_t* pair_scores(Letter letter);
    void fill_row(Letter letter, bool is_local, uint8_t* trace);
    Route walk_back(Cell end, const Box& box) const;
    size_t column_in_target(size_t column, const Box& box) const;

    const Scoring& scoring_;
    size_t shortest_intron_;
    Monitor& monitor_;

    size_t width_ = 0, stride_ = 0;
    std::vector<Letter> letters_;
    std::vector<int32_t> start_costs_, end_costs_;  // of an intron, in each column
    std::vector<std::vector<int32_t>> profiles_;    // for each query letter, once it is needed
    // In the latest row: what a letter pair can follow, one place to the right of its column; the
    // best score that does not end in an intron; and that of a gap down or an intron so far.
    std::vector<int32_t> before_pair_, next_before_pair_, best_, gap_down_, in_intron_;
    int32_t peak_ = 0;
    std::vector<uint8_t> trace_;
};

}  // namespace aligncli::splicing
