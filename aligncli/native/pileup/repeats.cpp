// A k-mer that was seen shortly before suggests a period, which is then followed both ways.
#include <utility>

#include "pileup/tuning.hpp"

namespace aligncli::pileup {

std::vector<TandemRepeat> tandem_repeats(const Target& target) {
    constexpr int kmer_size = 10, table_bits = 14;
    std::vector<uint32_t> last_seen(1 << table_bits);
    std::vector<TandemRepeat> found;
    const Letters letters = target.letters;
    uint64_t kmer = 0;
    for (Position place = 0, reached = 0; place < target.length(); ++place) {
        kmer = (kmer << 2 | (letters[place] & 3)) & ((1 << 2 * kmer_size) - 1);
        uint32_t& last = last_seen[kmer * golden_multiplier >> (64 - table_bits)];
        const Position period = place - std::exchange(last, uint32_t(place));
        if (!period || period > longest_period || place < reached) continue;
        const auto repeats = [&](Position at) {
            return letters[at] < dna_bases && letters[at] == letters[at - period];
        };
        Position first = place + 1, end = place + 1;
        while (first > period && repeats(first - 1)) --first;
        if (end - first < kmer_size) continue;
        while (end < target.length() && repeats(end)) ++end;
        if (end - first < period || end - first + period < shortest_tandem_repeat) continue;
        found.push_back({first - period, end, period});
        reached = end;
    }
    return found;
}

}  // namespace aligncli::pileup
