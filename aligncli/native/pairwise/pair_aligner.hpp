// Aligns one short pair at a time from plain text, for callers that have no batch to offer.
#pragma once

#include <array>
#include <optional>

#include "pairwise/edit_path.hpp"
#include "pairwise/strands.hpp"
#include "pairwise/tiled.hpp"

namespace aligncli {

// A TiledAligner that encodes its own input, and keeps its scoring and memory between calls.
class PairAligner {
  public:
    static constexpr Letter refused = 255;

    // `codes` holds the letter of each of the 256 bytes, or `refused`.
    PairAligner(const Scoring& scoring, Mode mode, Letters codes, bool refuses_reversed)
        : scoring_(scoring.first_letters(letters_used(codes, scoring))),
          aligner_(scoring_, mode, monitor_),
          counts_edits_(counts_edits(scoring_, mode)),
          refuses_reversed_(refuses_reversed),
          edit_paths_(scoring_.alphabet_size()) {
        std::copy(codes.begin(), codes.end(), codes_.begin());
    }

    // Returns nothing if a byte is `refused`, if the minus strand matches and `refuses_reversed` is
    // set, or if the pair is too long to align without checking for cancellation.
    std::optional<Alignment> align(Letters query, Letters target) {
        if (query.size() + 1 > most_cells / (target.size() + 1)) return std::nullopt;
        if (!encode(query, query_) || !encode(target, target_)) return std::nullopt;
        if (refuses_reversed_ && !reversed_pairs({{query_, target_}}, true, monitor_).empty()) {
            return std::nullopt;
        }
        if (!counts_edits_ || query.size() > EditPathFinder::most_rows) {
            return aligner_.align(query_, target_);
        }
        Alignment alignment = edit_paths_.align(query_, target_);
        alignment.score = Score(query.size() + target.size()) - alignment.score;
        return alignment;
    }

  private:
    static constexpr size_t most_cells = 1 << 20;

    static size_t letters_used(Letters codes, const Scoring& scoring) {
        if (codes.size() != 256) throw std::invalid_argument("there must be 256 codes");
        size_t count = 1;
        for (Letter code : codes) {
            if (code != refused) count = std::max(count, size_t{code} + 1);
        }
        if (count > scoring.alphabet_size()) {
            throw std::invalid_argument("a letter is missing from the score table");
        }
        return count;
    }

    bool encode(Letters text, std::vector<Letter>& letters) const {
        letters.resize(text.size());
        std::transform(text.begin(), text.end(), letters.begin(),
                       [&](Letter byte) { return codes_[byte]; });
        return std::find(letters.begin(), letters.end(), refused) == letters.end();
    }

    Scoring scoring_;
    Monitor monitor_;
    TiledAligner aligner_;
    bool counts_edits_, refuses_reversed_;
    EditPathFinder edit_paths_;
    std::array<Letter, 256> codes_;
    std::vector<Letter> query_, target_;
};

}  // namespace aligncli
