// A quick estimate from above of a pair's identity, which spares most candidates the alignment.
#pragma once

#include <optional>

#include "clustering/rule.hpp"
#include "core/bit_parallel.hpp"

namespace aligncli::clustering {

// Finds the diagonals on which two records share k-mers, and counts the edits in a band there.
class OverlapScreen {
  public:
    // `matches` has a 1 for each two letters, of `letters`, that need no edit.
    OverlapScreen(Seeds seeds, double cover, const std::vector<uint8_t>& matches, size_t letters)
        : seeds_(seeds), cover_(cover / 100), matches_(matches), letters_(letters) {}

    // Sets the query, which must outlast the calls for it.
    void assign(Letters query);

    // In percent. It may be 0 for a pair that cannot reach `least`.
    double highest_identity(Letters target, double least);

    // The same without k-mers, from the whole table. It is slower, but never too low.
    double sure_highest_identity(Letters target, double least);

  private:
    // Inclusive, where a diagonal is the place in the target less that in the query.
    struct DiagonalRange {
        ptrdiff_t low, high;
    };

    struct Kmer {
        uint32_t hash;
        Place earlier;  // one more than the start of the last k-mer with the same key, or 0
    };

    std::optional<DiagonalRange> voted_band(Letters target);
    size_t fewest_edits(Letters target, DiagonalRange band, size_t limit);

    Seeds seeds_;
    double cover_;
    const std::vector<uint8_t>& matches_;
    size_t letters_;

    Letters query_;
    size_t key_shift_ = 0, words_ = 0;
    size_t band_votes_ = 0;  // for the latest band
    std::vector<Place> latest_, votes_, voted_;
    std::vector<Kmer> kmers_;
    std::vector<uint64_t> own_letters_, equal_;
    std::vector<MyersWord<uint64_t>> column_;
};

}  // namespace aligncli::clustering
