// A tree of the rows of an alignment: distances, neighbour joining, and then its refinement.
#pragma once

#include <optional>

#include "trees/linkage.hpp"
#include "trees/sites.hpp"

namespace aligncli::trees {

struct TreeMethod {
    std::optional<SubstitutionModel> model;  // without one, distances are Jukes and Cantor's
    double snp_columns;   // unless it is 0, a distance is the share of differences times this
    double farthest;      // distance
    double close;         // if no distance is above this, parsimony has the last word
    size_t most_refined;  // rows
};

struct Phylogeny {
    Merges merges;
    std::vector<bool>
        have_changes;  // for each node but the root, whether a column bears out its branch
    size_t saturated, disjoint;  // the pairs that differ too much, and those that share no column
};

// Only the first `varied` columns may have two different known letters.
Phylogeny phylogeny_of(const Sites& sites, size_t varied, const TreeMethod& method,
                       Monitor& monitor);

}  // namespace aligncli::trees
