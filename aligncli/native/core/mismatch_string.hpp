// The value of SAM's MD tag, which every mapped read needs.
#pragma once

#include <string>
#include <string_view>

namespace aligncli {

// The counts of matches, and between them the target's letters that are replaced or deleted.
// `target` holds the aligned letters, and `cigar` the operations =, X, I and D.
std::string mismatch_string(std::string_view cigar, std::string_view target);

}  // namespace aligncli
