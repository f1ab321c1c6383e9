// What the DP needs to know of a group of aligned rows: sums of their weights, column by column.
#pragma once

#include "progressive/rows.hpp"

namespace aligncli::progressive {

using Floats = std::vector<float>;

// The weight of a column's letters that are expected to belong in a column of a backbone.
struct Link {
    uint32_t column, backbone_column;
    float strength;
};

// The weighted counts of letters and gaps in each column of an alignment.
struct ColumnCounts {
    ColumnCounts(const std::vector<Letters>& rows, const Floats& weights);
    // The rows of both, each side spread over its layout.
    static ColumnCounts merged(const ColumnCounts& left, Letters left_layout,
                               const ColumnCounts& right, Letters right_layout);

    // For each column, the weight of the rows that have a letter there.
    Floats occupancy() const;

    // For each column, the weight of the rows that have begun and not yet ended.
    Floats depth() const;
    // The commonest letter of each column, which is `unknown` only if it has no other, or a gap
    // where most rows that span it have one. A row has no vote beyond its ends.
    Row consensus(Letters unknown) const;

    size_t width;
    // Of the rows that have any letter.
    float weight = 0;
    // By letter, then by column. A letter that does not occur has no columns.
    std::vector<Floats> letters;
    // The rows whose first letter is here, whose last is, and with letters here and just before.
    Floats firsts, lasts, unbroken;
    // In order of both columns. Two columns score more as far as their links agree.
    std::vector<Link> links;
    float linked_weight = 0;  // of the rows that have any

  private:
    explicit ColumnCounts(size_t columns);
    Floats& counts_of(size_t letter);
    void add(const ColumnCounts& part, Letters layout);
    void add_links(const std::vector<Link>& added, Letters layout);
};

struct Consensus {
    Row row;
    std::vector<size_t> support, depth;  // the rows with each of its letters, and those that vote
};

// The consensus of rows that all weigh the same, in which the earliest row decides a tie.
Consensus consensus_of(const std::vector<Letters>& rows, Letters unknown);

}  // namespace aligncli::progressive
