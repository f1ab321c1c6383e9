// Walks along a CIGAR and its letters, which Python would do too slowly for every result.
//
// The letters are only the aligned ones, and the CIGAR has the operations =, X, I, D and N.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "core/path.hpp"

namespace aligncli {

// One operation of a CIGAR.
struct CigarRun {
    Step step;
    size_t length;
};

std::vector<CigarRun> runs_of(std::string_view cigar);

// A path that is still being built or edited. As with SAM's M, a match may pair unequal letters.
struct Route {
    Cell start;
    std::vector<CigarRun> runs = {};

    Cell end() const;
    void append(const std::vector<CigarRun>& more);
    void append(Step step, size_t length) {
        if (length == 0) return;
        if (runs.empty() || runs.back().step != step) runs.push_back({step, 0});
        runs.back().length += length;
    }

    // The part between two rows. Where one is not given, it keeps that end.
    Route between_rows(std::optional<size_t> first, std::optional<size_t> end) const;

    // The finished path through whole sequences, with mismatches told from matches.
    Path path(Letters query, Letters target) const;
};

// The same CIGAR with = for X, and so with far fewer runs.
std::string paired_cigar(std::string_view cigar);

// The cells that a path enters by pairing two letters, in its order.
std::vector<Cell> paired_cells(const Path& path);

// The value of SAM's MD tag: counts of matches, and between them the target's other letters.
std::string mismatch_string(std::string_view cigar, std::string_view target);

// The columns whose two codes are marked in a table with 256 entries for each code of the query.
// Those of equal codes are only counted.
std::pair<size_t, std::vector<size_t>> marked_columns(std::string_view cigar, Letters query,
                                                      Letters target, Letters marks);

// A 1 for each column that unknown letters, such as N, put in doubt, or nothing if none is near.
// `is_unknown` has an entry for each of the 256 letters. Letters beyond the path's ends are taken
// for free overhangs.
std::vector<uint8_t> columns_in_doubt(const std::vector<CigarRun>& runs, Cell start, Letters query,
                                      Letters target, Letters is_unknown);

}  // namespace aligncli
