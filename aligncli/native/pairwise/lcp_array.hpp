// The LCP array of a text, by Kasai's method.
#pragma once

#include <vector>

#include "core/monitor.hpp"
#include "core/sequences.hpp"

namespace aligncli {

// Fills `lcp` with what each suffix has in common with the next one in sorted order.
inline void lcp_array(Letters text, const int32_t* suffixes, int32_t* lcp, Monitor& monitor) {
    const size_t size = text.size();
    std::vector<uint32_t> ranks(size);
    for (size_t rank = 0; rank < size; ++rank) ranks.at(suffixes[rank]) = rank;
    for (size_t start = 0, length = 0; start < size; ++start) {
        const size_t rank = ranks[start], other = rank + 1 < size ? suffixes[rank + 1] : size;
        if (other == size) length = 0;
        while (std::max(start, other) + length < size &&
               text[start + length] == text[other + length]) {
            ++length;
        }
        lcp[rank] = length;
        length -= length > 0;
        if (start % 65536 == 0) monitor.advance(0);
    }
}

}  // namespace aligncli
