// The k-mers of a sequence as rolling hashes, for finding those that two long sequences share.
#pragma once

#include <array>

#include "core/sequences.hpp"

namespace aligncli {

constexpr uint64_t hash_multiplier = 0x9E3779B97F4A7C15;

// Long enough that one k-mer in a hundred finds a partner by chance.
inline size_t kmer_size(Letters query, Letters target) {
    constexpr size_t longest = 32;
    std::array<size_t, 256> counts{};
    for (Letter letter : query) ++counts[letter];
    double agreement = 0;
    for (double count : counts) agreement += count * count;
    agreement /= std::max(double(query.size()) * query.size(), 1.0);
    size_t size = 0;
    double partners = 100.0 * std::max(query.size(), target.size());
    for (; partners > 1 && size < longest; ++size) partners *= agreement;
    return size;
}

// Calls `visit(start, hash)` for each k-mer. A hash is best read from its highest bits.
template <class Visit>
void each_kmer(Letters letters, size_t size, Visit visit) {
    uint64_t hash = 0, oldest = 1;
    for (size_t count = 0; count < size; ++count) oldest *= hash_multiplier;
    for (size_t place = 0; place < letters.size(); ++place) {
        const uint64_t leaving = place >= size ? oldest * (letters[place - size] + 1) : 0;
        hash = hash * hash_multiplier + (letters[place] + 1 - leaving);
        if (place + 1 >= size) visit(place + 1 - size, hash * hash_multiplier);
    }
}

}  // namespace aligncli
