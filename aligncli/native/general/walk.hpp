// The way back from the best ends, one column at a time, along one optimal path or all of them.
#pragma once

#include "general/counts.hpp"
#include "general/problem.hpp"

namespace aligncli::general {

// A cell and a kind: (column * (rows + 1) + row) * 4 + kind. A step back lowers the number.
using Node = int64_t;

// From a node to one that precedes it on an optimal path, by steps of the later one's kind.
struct Edge {
    Node later, earlier;
};

// One optimal path, the graph of them all with their number, or only their number.
enum class Paths { first, all, counted };

// The cells of one column that were filled.
struct Column {
    size_t index;
    Rows rows;
    const Layers* cells;

    const Layers& operator[](size_t row) const { return cells[row - rows.first]; }
};

// Collects the optimal paths as it is shown the columns of a table.
class Walk {
  public:
    // It comes after every end.
    static constexpr Node root = INT64_MAX;

    // Edges or counts that outgrow `memory` end the walk with std::bad_alloc.
    Walk(const Problem& problem, Ends ends, Paths paths, size_t memory);

    // The cells that the walk still needs lie at or before this one.
    Cell corner() const;
    bool is_done() const { return ends_.cells.empty() && pending_.empty(); }

    // Columns come from the last to the first.
    void visit(const Column& column);

    // The number of optimal paths, unless only the first was followed.
    const Digits& count() const { return counts_[total_]; }

    // Those on whole paths, by falling `later` and then in the order of the tie rule.
    std::vector<Edge> take_edges();

    // The first path by the tie rule.
    Path path() const;

  private:
    // A node that looks for the nodes before it.
    struct Seeker {
        Cell cell;
        Kind kind;
        Score score;
        Counts::Handle ways;  // from the ends to here
    };

    Node node_of(Cell cell, Kind kind) const;
    Cell cell_of(Node node) const;
    void leave(Cell cell, Kind kind, Counts::Handle ways, const Column& column);
    bool seek(const Seeker& seeker, size_t row, const Column& column);
    bool link(Node later, Counts::Handle ways, Cell cell, const Layers& layers,
              const Layers& wanted, Kind last);
    void reach(Node later, Counts::Handle ways, Cell cell, Kind kind);

    const Problem& problem_;
    Ends ends_;
    Paths paths_;
    size_t most_edges_;
    std::vector<Seeker> pending_;  // from later columns
    Counts counts_;
    Counts::Handle total_ = Counts::zero;
    bool has_empty_path_ = false;

    // The nodes of this column that have yet to seek: their ways by row and kind, how many they
    // are, and the last of their rows.
    std::vector<std::array<Counts::Handle, 4>> reached_;
    size_t reached_count_ = 0, last_reached_ = 0;

    std::vector<Edge> edges_, first_path_;
    Node first_path_tip_ = -1;  // no node, until the walk comes to the first end
};

}  // namespace aligncli::general
