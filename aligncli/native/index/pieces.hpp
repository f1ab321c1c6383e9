// The index's filter: of k + 1 pieces of a pattern, k edits leave at least one whole.
#pragma once

#include <optional>

#include "index/shard.hpp"
#include "occurrences/matching.hpp"
#include "occurrences/text.hpp"

namespace aligncli {

// Each thread needs one of its own.
class PieceFilter {
  public:
    // `symbols` holds the symbol of each byte of the text. Shards overlap by `longest_piece`.
    // A pattern is given up once it costs more than verifying `most_places` places.
    PieceFilter(std::vector<Shard> shards, Letters symbols, const Matching& matching,
                size_t longest_piece, size_t most_places);

    // Spans that hold every end within `edits`, or nothing if a scan would be quicker.
    std::optional<Spans> candidates(Letters pattern, size_t edits);

  private:
    // The rows of a piece's letters from `offset` on. Both numbers are places in the pattern.
    struct Match {
        const Shard* shard;
        Rows rows;
        size_t piece_start, offset;
    };

    bool follow(Letters pattern, size_t most_steps);

    std::vector<Shard> shards_;
    std::array<uint8_t, 256> symbol_sets_{};  // for each pattern letter, a bit for each symbol
    size_t longest_piece_, most_places_;
    std::vector<Match> open_, extended_, finished_;
};

}  // namespace aligncli
