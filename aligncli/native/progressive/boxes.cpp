// Grows anchors into stretches without gaps, and leaves their ends to the DP.
#include "progressive/boxes.hpp"

#include <bitset>
#include <optional>

#include "kmers/anchors.hpp"
#include "kmers/ungapped.hpp"
#include "progressive/rows.hpp"

namespace aligncli::progressive {
namespace {

constexpr size_t anchor_spacing = 64, anchor_sampling = 32;
// A stretch ends where mismatches are denser than this, since gaps may do better there.
constexpr size_t window = 16, most_mismatches = 3;
// The columns of known letters at each end of a stretch that are left open to the DP.
constexpr size_t margin = 32;
// A box whose sides are both longer than this is filled only within `band_margin` rows of anchors.
constexpr size_t longest_whole_side = 1500, band_spacing = 100, band_margin = 200;

// A consensus row without its gaps and unknown letters, which are no part of any k-mer.
struct KnownLetters {
    KnownLetters(Letters row, Letter unknown) : letters(row.size()), columns(row.size()) {
        size_t count = 0;
        for (size_t column = 0; column < row.size(); ++column) {
            letters[count] = row[column];
            columns[count] = column;
            count += row[column] != gap && row[column] != unknown;
        }
        letters.resize(count);
    }

    Row letters;
    std::vector<size_t> columns;
};

// How many of at most `limit` columns agree well, walking from two places by `step`.
size_t agreeing(const Letter* one, const Letter* other, ptrdiff_t step, size_t limit,
                Letter unknown) {
    std::bitset<window> mismatches;
    for (size_t count = 0; count < limit; ++count) {
        const Letter letter = one[step * ptrdiff_t(count)],
                     partner = other[step * ptrdiff_t(count)];
        if (letter == gap || partner == gap) return count;
        mismatches <<= 1;
        if (letter == partner || letter == unknown || partner == unknown) continue;
        if (mismatches.set(0).count() > most_mismatches) return count;
    }
    return limit;
}

std::vector<Anchor> stretches(Letters first, Letters second, const std::vector<Cell>& anchors,
                              Letter unknown, Monitor& monitor) {
    std::vector<Anchor> found;
    for (const auto [row, column] : anchors) {
        if (!found.empty()) {
            const Cell end = found.back().end();
            if (row < end.row && end.row - row == end.column - column) continue;
        }
        const Letter *const one = first.begin() + row, *const other = second.begin() + column;
        const size_t before = agreeing(one, other, -1, std::min(row, column) + 1, unknown) - 1;
        const size_t left = std::min(first.size() - row, second.size() - column);
        const size_t after = agreeing(one, other, 1, left, unknown);
        found.push_back({{row - before, column - before}, before + after});
        monitor.advance(0);
    }
    return found;
}

ColumnRanges band_within(const BandedBox& box, const std::vector<Cell>& anchors) {
    const Cell size = box.size();
    std::vector<Cell> cells{{0, 0}};
    for (const auto [row, column] : anchors) {
        if (box.start.row < row && row < box.end.row && box.start.column < column &&
            column < box.end.column) {
            cells.push_back({row - box.start.row, column - box.start.column});
        }
    }
    cells.push_back(size);
    ColumnRanges band;
    for (size_t row = 0, above = 0, below = 0; row <= size.row; ++row) {
        while (cells[above + 1].row + band_margin <= row) ++above;
        while (below + 1 < cells.size() && cells[below].row < row + band_margin) ++below;
        band.emplace_back(cells[above].column, cells[below].column);
    }
    return band;
}

}  // namespace

std::vector<BandedBox> unsettled_boxes(Letters first, Letters second, Letters unknowns,
                                       Monitor& monitor) {
    const Letter unknown = unknowns.empty() ? gap : unknowns[0];
    const KnownLetters down(first, unknown), across(second, unknown);
    const auto anchor_columns = [&](size_t spacing, size_t sampling) {
        std::vector<Cell> cells = anchors(down.letters, across.letters, spacing, monitor, sampling);
        for (Cell& cell : cells) cell = {down.columns[cell.row], across.columns[cell.column]};
        return cells;
    };
    const auto found =
        stretches(first, second, anchor_columns(anchor_spacing, anchor_sampling), unknown, monitor);
    std::vector<BandedBox> boxes;
    Cell reached{0, 0};
    for (size_t index = 0; index < found.size(); ++index) {
        const Anchor& own = found[index];
        const auto is_known = [&](size_t at) {
            return first[own.start.row + at] != unknown && second[own.start.column + at] != unknown;
        };
        // Neighbours overlap across a repeat or a run of N, where their gap could lie anywhere.
        size_t head = index > 0 ? found[index - 1].overlap_with(own) : 0;
        size_t tail = index + 1 < found.size() ? own.overlap_with(found[index + 1]) : 0;
        for (size_t known = 0; known < margin && head < own.length; ++head) known += is_known(head);
        for (size_t known = 0; known < margin && tail < own.length; ++tail) {
            known += is_known(own.length - 1 - tail);
        }
        const Cell start = own.start.along(head);
        if (head + tail >= own.length) continue;
        if (start.row < reached.row || start.column < reached.column) continue;
        boxes.push_back({{reached, start}, {}});
        reached = own.end().back(tail);
    }
    boxes.push_back({{reached, {first.size(), second.size()}}, {}});
    std::optional<std::vector<Cell>> dense;
    for (BandedBox& box : boxes) {
        if (std::min(box.size().row, box.size().column) <= longest_whole_side) continue;
        if (!dense) dense = anchor_columns(band_spacing, dense_sampling);
        box.band = band_within(box, *dense);
    }
    return boxes;
}

}  // namespace aligncli::progressive
