// The one loop that fills the table of a group, for every mode and scoring.
#pragma once

#include "core/monitor.hpp"
#include "pairwise/lane_cells.hpp"
#include "pairwise/lane_scores.hpp"

namespace aligncli {

// Fills strip after strip. Its user chooses their rows, sets their edges and reads the results.
template <class Cells>
class LaneKernel {
  public:
    using Edge = typename Cells::Edge;
    static constexpr size_t lane_bytes = sizeof(simd::LaneOf<typename Cells::Lanes>);

    LaneKernel(const Scoring& scoring, LaneScores& scores, Monitor& monitor)
        : cells(scoring), scores_(scores), monitor_(monitor) {}

    // If `trace` is given, it receives the traceback bits of the diagonals `kept`.
    void start_group(const LaneGroup& group, LaneTrace* trace, Diagonals kept) {
        scores_.lay_out(group, lane_bytes);
        if (left.size() < group.last.row) left.resize(group.last.row);
        if (trace) trace->reset(kept, group.last);
        trace_ = trace, kept_diagonals_ = kept;
    }

    // Starts on these rows of the `width` columns after `column`.
    void start_strip(size_t column, size_t width, RowRange rows) {
        if (column % columns_per_check < width) monitor_.advance(0);
        column_ = column, width_ = width, rows_ = rows;
        scored_.rows = kept_ = {rows.top, rows.top};
        if (!trace_) return;
        const RowRange wanted = kept_diagonals_.rows(column);
        kept_.top = std::clamp(wanted.top, rows.top, rows.bottom);
        kept_.bottom = std::clamp(wanted.bottom, kept_.top, rows.bottom);
        choices_ = trace_->add_strip(width, kept_);
    }

    // Goes on down the strip as far as a row.
    void fill_to(size_t last_row) {
        while (rows_.top < last_row) {
            const size_t row = rows_.top;
            if (row == scored_.rows.bottom) scored_ = scores_.of(column_, rows_);
            size_t end = std::min(last_row, scored_.rows.bottom);
            if (row < kept_.bottom) end = std::min(end, row < kept_.top ? kept_.top : kept_.bottom);
            const bool keeps_choices = kept_.top <= row && row < kept_.bottom;
            keeps_choices ? fill<true>({row, end}) : fill<false>({row, end});
            rows_.top = end;
        }
    }

    Cells cells;
    std::vector<Edge> left;                 // entry i is of row i + 1, in the last column filled
    std::array<Edge, strip_columns> above;  // of the strip's columns, in the last row filled

  private:
    static constexpr size_t columns_per_check = 256;  // between checks for cancellation

    // Chooses the loop for the strip's width. Local strips are all whole.
    template <bool KeepsChoices, size_t Width = strip_columns>
    void fill(RowRange rows) {
        if constexpr (Width > 1 && std::is_same_v<Cells, DifferenceCells>) {
            if (width_ < Width) return fill<KeepsChoices, Width - 1>(rows);
        }
        fill_places<KeepsChoices>(rows, std::make_index_sequence<Width>());
    }

    // The inner loop works on local copies with constant indexes, which stay in registers. Members
    // would be reloaded after each store, since bytes may alias anything.
    template <bool KeepsChoices, size_t... Place>
    [[gnu::noinline]] void fill_places(RowRange rows, std::index_sequence<Place...>) {
        constexpr size_t width = sizeof...(Place);
        Cells own = cells;
        Edge upper[] = {copy_of(above[Place])...};
        const RowScores* const table = scored_.table;
        const Letter* letter = scored_.places + (rows.top - scored_.rows.top);
        Choices* choices = KeepsChoices ? choices_ + (rows.top - kept_.top) * width : nullptr;
        for (Edge *edge = &left[rows.top], *end = edge + rows.size(); edge != end; ++edge) {
            const RowScores& scores = table[*letter++];
            Edge side = copy_of(*edge);
            (own.template fill<KeepsChoices, Place, width>(scores[Place], side, upper[Place],
                                                           choices),
             ...);
            *edge = copy_of(side);
            if constexpr (KeepsChoices) {
                __builtin_prefetch(choices + LaneTrace::written_ahead, 1);
                choices += width;
            }
        }
        ((above[Place] = copy_of(upper[Place])), ...);
        cells = own;
    }

    // GCC would copy a whole edge by way of memory, in halves of vectors.
    static Edge copy_of(const Edge& edge) {
        const auto& [first, second] = edge;
        return {first, second};
    }

    LaneScores& scores_;
    Monitor& monitor_;
    LaneTrace* trace_ = nullptr;
    Diagonals kept_diagonals_{};

    size_t column_ = 0, width_ = 0;
    RowRange rows_{}, kept_{};  // of the strip: those still to be filled, and those with choices
    ScoredRows scored_{};
    Choices* choices_ = nullptr;
};

}  // namespace aligncli
