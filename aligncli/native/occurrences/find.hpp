// Every occurrence of a batch of patterns.
#pragma once

#include "occurrences/pieces.hpp"
#include "occurrences/verifier.hpp"

namespace aligncli {

// The strands to search.
struct Strands {
    bool plus, minus;
};

// The hits of each pattern, by record and position, and the paths that they refer to.
struct Occurrences {
    std::vector<std::vector<Hit>> hits;
    std::vector<Path> paths;
};

// Without `pieces`, the text is scanned.
Occurrences find_occurrences(const Sequences& patterns, Strands strands, const Text& text,
                             PieceFilter* pieces, const Matching& matching, const HitRules& rules,
                             MemoryBudget budget, Monitor& monitor);

}  // namespace aligncli
