// The index's filter: of k + 1 pieces of a pattern, k edits leave at least one whole.
#pragma once

#include <optional>

#include "index/shard.hpp"
#include "occurrences/matching.hpp"
#include "occurrences/text.hpp"

namespace aligncli {

class PieceFilter {
  public:
    // `symbols` holds the symbol of each byte of the text. Shards overlap by `longest_piece`.
    // A pattern is given up once it costs more than verifying `most_places` places.
    PieceFilter(std::vector<Shard> shards, Letters symbols, const Matching& matching,
                size_t longest_piece, size_t most_places);

    // Spans that hold every end within `edits`, or nothing if a scan would be quicker.
    std::optional<Spans> candidates(Letters pattern, size_t edits) const;

  private:
    struct Found {
        const Shard* shard;
        Rows rows;
        size_t offset;  // in the pattern, of the first letter that was matched
    };

    struct Search {
        Letters pattern;
        int64_t steps_left;
        std::vector<Found> found;
    };

    void follow(Search& search, Found place, size_t piece_start, size_t piece_end) const;

    std::vector<Shard> shards_;
    std::array<uint8_t, 256> symbol_sets_{};  // for each pattern letter, a bit for each symbol
    size_t longest_piece_, most_places_;
};

}  // namespace aligncli
