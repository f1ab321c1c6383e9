// Tries every length of a gap, in a loop that the compiler vectorizes.
#include "general/best_gap.hpp"

namespace aligncli::general {

Score best_gap(Score best, const Score* openings, const Score* costs, size_t count) {
    for (size_t index = 0; index < count; ++index) {
        best = std::max(best, openings[index] - costs[index]);
    }
    return best;
}

}  // namespace aligncli::general
