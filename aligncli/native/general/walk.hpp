// The way back from the best ends, one column at a time, along one optimal path or all of them.
#pragma once

#include <set>

#include "general/problem.hpp"

namespace aligncli::general {

// A cell and a kind: (column * (rows + 1) + row) * 4 + kind. A step back lowers the number.
using Node = int64_t;

// From a node to one that precedes it on an optimal path.
struct Edge {
    Node later, earlier;
};

enum class Paths { first, all };

// Collects the optimal paths as it is shown the columns of a table.
class Walk {
  public:
    // It comes after every end.
    static constexpr Node root = INT64_MAX;

    // More than `most_edges` end the walk with std::bad_alloc.
    Walk(const Problem& problem, Ends ends, Paths paths, size_t most_edges);

    // The cells that the walk still needs lie at or before this one.
    Cell corner() const;
    bool is_done() const { return ends_.cells.empty() && pending_.empty(); }

    // Columns come from the last to the first.
    void visit(size_t column, const Layers* cells);

    // Those on whole paths, by falling `later` and then in the order of the tie rule.
    std::vector<Edge> take_edges();

    // For Paths::first, these give the path and the cells where it pairs two letters.
    Path path() const;
    std::vector<Cell> pairs() const;

  private:
    // A node that looks for the nodes before it.
    struct Seeker {
        Cell cell;
        Kind kind;
        Score score;
    };

    Node node_of(Cell cell, Kind kind) const;
    Cell cell_of(Node node) const;
    bool seek(const Seeker& seeker, Cell cell, const Layers& layers);
    bool link(Node later, Cell cell, const Layers& layers, const Layers& wanted, Kind last);

    const Problem& problem_;
    Ends ends_;
    Paths paths_;
    size_t most_edges_;
    std::vector<Seeker> pending_;  // from later columns
    std::set<Node> reached_;       // in this column
    std::vector<Edge> edges_;
};

}  // namespace aligncli::general
