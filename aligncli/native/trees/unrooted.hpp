// An unrooted binary tree that can be rearranged.
#pragma once

#include <array>

#include "trees/linkage.hpp"

namespace aligncli::trees {

// The leaves come first. For walking, the tree hangs from leaf 0, and each branch goes by the node
// below it. It needs three leaves or more.
class UnrootedTree {
  public:
    explicit UnrootedTree(const Merges& merges);

    size_t leaves() const { return size() / 2 + 1; }
    size_t size() const { return neighbours_.size(); }
    bool is_leaf(size_t node) const { return node < leaves(); }
    size_t parent(size_t node) const { return parents_[node]; }
    // The two neighbours of an inner node that are not this one.
    std::array<size_t, 2> beyond(size_t node, size_t from) const;
    std::array<size_t, 2> children(size_t node) const { return beyond(node, parents_[node]); }
    size_t sibling(size_t node) const;
    size_t branch_between(size_t one, size_t other) const {
        return parents_[one] == other ? one : other;
    }
    // All nodes but leaf 0, each directly before those below it.
    const std::vector<size_t>& downwards() const { return downwards_; }

    // Moves an inner node, with the subtree at one of its neighbours, into the branch between two
    // nodes. `hang` must follow the last of some moves.
    void regraft(size_t joint, size_t subtree, size_t one, size_t other);
    void hang();

    // The tree rooted beside leaf 0, and for each of its nodes but the root, the branch above it.
    std::pair<Merges, std::vector<size_t>> merges(const std::vector<double>& lengths) const;

  private:
    void replace(size_t node, size_t old_neighbour, size_t new_neighbour);

    std::vector<std::array<size_t, 3>> neighbours_;
    std::vector<size_t> parents_, downwards_;
};

}  // namespace aligncli::trees
