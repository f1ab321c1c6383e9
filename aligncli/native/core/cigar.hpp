// Walks along a CIGAR and its letters, which Python would do too slowly for every result.
//
// The letters are only the aligned ones, and the CIGAR has the operations =, X, I, D and N.
#pragma once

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

}  // namespace aligncli
