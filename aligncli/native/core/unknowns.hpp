// The columns of an alignment that unknown letters, such as N, put in doubt.
//
// A run of N seldom has the true length, and may hide an indel. The alignment makes up for that
// with a gap, which chance matches can carry some way off, and which can leave mismatches behind.
#pragma once

#include "core/cigar.hpp"

namespace aligncli {

// A 1 for each such column, or nothing if no unknown letter is near. `is_unknown` has an entry for
// each of the 256 letters. Letters beyond the path's ends are taken for free overhangs.
std::vector<uint8_t> columns_in_doubt(const std::vector<CigarRun>& runs, Cell start, Letters query,
                                      Letters target, Letters is_unknown);

}  // namespace aligncli
