// The pairs that share a vector, and the part of the table that is filled for them.
#pragma once

#include "pairwise/mode.hpp"
#include "simd/byte_lanes.hpp"

namespace aligncli {

constexpr size_t byte_lanes = simd::vector_bytes;

// The table is filled in strips of up to this many columns, each from its top to its bottom.
constexpr size_t strip_columns = 4;

// The pair in one lane.
struct LanePair {
    Letters query, target;
    BestEnd best;  // of the paths that have been found

    Cell corner() const { return {query.size(), target.size()}; }
    Score last_diagonal() const { return Score(target.size()) - Score(query.size()); }
};

// Pairs that are filled together.
struct LaneGroup {
    std::vector<LanePair*> pairs;
    Cell last;  // no pair has a row or a column beyond it

    bool shares_query() const {
        const Letters first = pairs[0]->query;
        return std::all_of(pairs.begin(), pairs.end(), [&](const LanePair* pair) {
            return pair->query.begin() == first.begin() && pair->query.size() == first.size();
        });
    }

    // The first column after this one in which a target ends.
    size_t next_end(size_t column) const {
        size_t next = last.column;
        for (const LanePair* pair : pairs) {
            if (pair->target.size() > column) next = std::min(next, pair->target.size());
        }
        return next;
    }
};

// The rows from `top + 1` to `bottom`, where row 0 is the table's border.
struct RowRange {
    size_t top, bottom;

    size_t size() const { return bottom - top; }
};

// An inclusive range of diagonals, where a diagonal is column minus row.
struct Diagonals {
    Score low, high;

    static Diagonals whole(Cell last) { return {-Score(last.row), Score(last.column)}; }

    Diagonals joined(Diagonals other) const {
        return {std::min(low, other.low), std::max(high, other.high)};
    }
    Diagonals within(Diagonals other) const {
        return {std::max(low, other.low), std::min(high, other.high)};
    }
    bool holds(Diagonals other) const { return low <= other.low && other.high <= high; }

    // The rows that these diagonals cross in the strip that follows `column`.
    RowRange rows(size_t column) const {
        return {size_t(std::max<Score>(Score(column) - high, 0)),
                size_t(std::max<Score>(Score(column + strip_columns) - low, 0))};
    }

    // The most rows that they cross in any strip of a table that ends at `last`.
    size_t height(Cell last) const {
        return std::min(size_t(high - low) + strip_columns, last.row);
    }
};

}  // namespace aligncli
