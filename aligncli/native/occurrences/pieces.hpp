// The index's filter: of k + 1 pieces of a pattern, k edits leave at least one whole.
#pragma once

#include <optional>

#include "index/partition.hpp"
#include "occurrences/matching.hpp"
#include "occurrences/text.hpp"

namespace aligncli {

// Proposes where patterns may end, by looking their pieces up. Each thread needs one of its own.
class PieceFilter {
  public:
    // `symbols` holds the symbol of each byte of the text. Partitions overlap by `longest_piece`.
    // A pattern is given up once it costs more than verifying `most_places` places.
    PieceFilter(std::vector<Partition> partitions, Letters symbols, const Matching& matching,
                size_t longest_piece, size_t most_places);

    // For each pattern, spans that hold every end within `edits`, or none if a scan is quicker.
    using Candidates = std::vector<std::optional<Spans>>;
    Candidates candidates(const Letters* patterns, size_t count, size_t edits);

  private:
    // The rows of a piece's letters from `offset` on.
    struct Match {
        const Partition* partition;
        SuffixRange rows;
        size_t pattern;
        size_t piece_start, offset;
    };

    void follow(const Letters* patterns);

    std::vector<Partition> partitions_;
    std::array<uint8_t, 256> symbol_sets_{};  // for each pattern letter, a bit for each symbol
    size_t longest_piece_, most_places_;
    std::vector<Match> open_, extended_, finished_;
    std::vector<int64_t> steps_left_;  // for each pattern; negative once it is given up
};

}  // namespace aligncli
