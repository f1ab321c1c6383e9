// Builds guide trees by clustering. The distances arrive as the rows of a lower triangle, in order.
#pragma once

#include <tuple>

#include "trees/distances.hpp"

namespace aligncli::trees {

// Two nodes and the lengths of their branches. With n leaves, merge k makes node n + k.
using Merges = std::vector<std::tuple<size_t, size_t, double, double>>;

// Single linkage by Sibson's SLINK, which keeps two numbers for each leaf and no distances.
class SingleLinkage {
  public:
    void add(const Rows& rows);
    Merges merges() const;

  private:
    // The height at which a leaf stops being the last of its cluster, and the last one after that.
    std::vector<float> heights_;
    std::vector<uint32_t> successors_;
};

// The whole triangle of distances, for UPGMA and neighbour joining. Each method uses it up.
class DistanceMatrix {
  public:
    void add(const Rows& rows);
    Merges upgma(Monitor& monitor);
    Merges neighbour_joining(Monitor& monitor);

  private:
    Rows rows_;
};

}  // namespace aligncli::trees
