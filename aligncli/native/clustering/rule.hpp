// When two records are alike, and which of their k-mers the filters look at.
#pragma once

#include "kmers/kmers.hpp"

namespace aligncli::clustering {

// In percent, of the overlap's columns and of the shorter record.
struct Thresholds {
    double identity, cover;
};

struct Seeds {
    size_t size;
    size_t plain_letters;      // the codes from this one on are ambiguous
    double effective_letters;  // as many equally common ones would match as often by chance

    // Calls `visit(hash, start)` for each k-mer that has no ambiguous letter.
    template <class Visit>
    void each(Letters letters, Visit visit) const {
        each_kmer(
            letters, size, golden_multiplier,
            [plain = plain_letters](Letter letter) { return letter < plain; },
            [&](uint64_t number, size_t start) {
                visit(uint32_t((number + 1) * golden_multiplier >> 32), start);
            });
    }
};

}  // namespace aligncli::clustering
