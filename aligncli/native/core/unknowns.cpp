// Marks the unknown letters of the target, and the gaps and free ends that are near any.
//
// A run of N seldom has the true length, and may hide an indel. The alignment makes up for that
// with a gap, which chance matches can carry some way off, and which can leave mismatches behind.
#include "core/cigar.hpp"

namespace aligncli {
namespace {

// Fewer matches than this could be chance, so they do not keep a gap apart from an unknown letter.
// Tuned on simulated DNA with runs of N planted over and beside its indels.
constexpr size_t anchor = 6;
constexpr size_t flank = 30;  // an unknown letter this far past a free end may be why it is there

enum Kind : uint8_t { other, match, unknown };

struct Gap {
    size_t column, length;
    Letters row;  // that has letters there
    size_t start;
};

}  // namespace

std::vector<uint8_t> columns_in_doubt(const std::vector<CigarRun>& runs, Cell start, Letters query,
                                      Letters target, Letters is_unknown) {
    if (is_unknown.size() != 256) throw std::invalid_argument("there must be 256 marks");
    Cell end = start;
    size_t width = 0;
    for (const auto [step, length] : runs) {
        end = end.after(step, length);
        width += (step != Step::intron) * length;
    }
    if (end.row > query.size() || end.column > target.size()) {
        throw std::invalid_argument("the CIGAR runs past its letters");
    }
    const auto has_unknown = [&](Letters letters) {
        return std::any_of(letters.begin(), letters.end(),
                           [&](Letter at) { return is_unknown[at]; });
    };
    const auto before = [](Letters row, size_t at) {
        return row.part(at - std::min(at, flank), std::min(at, flank));
    };
    const bool is_before = has_unknown(before(query, start.row)) ||
                           has_unknown(before(target, start.column)),
               is_after = has_unknown(query.part(end.row, flank)) ||
                          has_unknown(target.part(end.column, flank));
    if (!is_before && !is_after && !has_unknown(query.part(start.row, end.row - start.row)) &&
        !has_unknown(target.part(start.column, end.column - start.column))) {
        return {};
    }

    std::vector<uint8_t> kinds(width), marks(width);
    const auto mark = [&](size_t first, size_t last) {
        std::fill(marks.begin() + first, marks.begin() + std::min(last, width), 1);
    };
    std::vector<Gap> gaps;
    Cell cell = start;
    size_t column = 0;
    for (const auto [step, length] : runs) {
        const bool in_query = takes_query_letter(step), in_target = step != Step::down;
        if (step == Step::down) gaps.push_back({column, length, query, cell.row});
        if (step == Step::right) gaps.push_back({column, length, target, cell.column});
        for (size_t at = 0; step != Step::intron && at < length; ++at, ++column) {
            kinds[column] = step == Step::match ? match : other;
            if (in_query && is_unknown[query[cell.row + at]]) kinds[column] = unknown;
            if (in_target && is_unknown[target[cell.column + at]]) {
                kinds[column] = unknown;
                mark(column - (column > 0), column + 2);
            }
        }
        cell = cell.after(step, length);
    }

    // Widens some columns until they take in enough matches on each side.
    const auto mark_if_near = [&](size_t first, size_t last, bool is_near) {
        for (size_t seen = 0; first > 0 && seen < anchor;) seen += kinds[--first] == match;
        for (size_t seen = 0; last < width && seen < anchor;) seen += kinds[last++] == match;
        if (is_near || std::count(kinds.begin() + first, kinds.begin() + last, unknown)) {
            mark(first, last);
        }
    };
    for (const auto& [first, length, row, at] : gaps) {  // wherever it can slide along a repeat
        size_t left = 0, right = 0;
        while (left < std::min(first, at) && row[at - left - 1] == row[at + length - left - 1]) {
            ++left;
        }
        while (first + length + right < width && at + length + right < row.size() &&
               row[at + right] == row[at + length + right]) {
            ++right;
        }
        mark_if_near(first - left, first + length + right, false);
    }
    // A free end is like a gap, since it too lets the letters beside it shift at no cost.
    if (start.row || start.column) mark_if_near(0, 0, is_before);
    if (end.row < query.size() || end.column < target.size()) mark_if_near(width, width, is_after);
    return marks;
}

}  // namespace aligncli
