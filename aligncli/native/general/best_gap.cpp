// The inner loop of arbitrary gap costs. It has its own file so that each kernel set vectorizes it.
#include "general/lines.hpp"

namespace aligncli::general {

Score best_gap(Score best, const Score* openings, const Score* costs, size_t count) {
    for (size_t index = 0; index < count; ++index) {
        best = std::max(best, openings[index] - costs[index]);
    }
    return best;
}

}  // namespace aligncli::general
