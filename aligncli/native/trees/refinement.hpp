// Improves a tree by balanced minimum evolution or by parsimony, and measures its branches.
#pragma once

#include "trees/sites.hpp"
#include "trees/unrooted.hpp"

namespace aligncli::trees {

// Moves subtrees for as long as that makes the tree shorter by Pauplin's formula, as FastME does
// (Desper and Gascuel, 2002; Hordijk and Gascuel, 2005).
void shorten(UnrootedTree& tree, const Rows& distances, Monitor& monitor);

// The length of each branch by that formula. None is negative.
std::vector<double> balanced_lengths(const UnrootedTree& tree, const Rows& distances);

// Swaps neighbouring subtrees for as long as the first `varied` columns then need fewer changes.
void make_parsimonious(UnrootedTree& tree, const Sites& sites, size_t varied, Monitor& monitor);

// For each inner branch, whether any of those columns needs more changes without it. For that of a
// leaf, whether any has a change on it.
std::vector<bool> branches_with_changes(const UnrootedTree& tree, const Sites& sites,
                                        size_t varied);

}  // namespace aligncli::trees
