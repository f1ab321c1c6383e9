// Every occurrence of a batch of patterns.
#pragma once

#include "occurrences/pieces.hpp"
#include "occurrences/verifier.hpp"

namespace aligncli {

// The strands to search.
struct Strands {
    bool plus, minus;
};

// The hits of each pattern, by record and position. Without `pieces`, the text is scanned.
std::vector<std::vector<Hit>> find_occurrences(const Sequences& patterns, Strands strands,
                                               const Text& text, PieceFilter* pieces,
                                               const Matching& matching, const HitRules& rules,
                                               Monitor& monitor);

}  // namespace aligncli
