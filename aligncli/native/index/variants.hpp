// What a letter's code leaves out, such as its case: two bits, packed four letters to a byte.
// A character's number is its code times four, plus its variant.
#pragma once

#include "core/arithmetic.hpp"
#include "core/encoding.hpp"

namespace aligncli {

// Replaces characters with their codes and fills the zeroed `variants`. `numbers` gives each
// character's number. Returns whether any variant is not 0.
bool split_variants(Letter* characters, size_t count, const Encoding& numbers, Letter* variants);

// The numbers of some characters. The first one's variant is at place `first` of `variants`.
std::vector<Letter> join_variants(Letters codes, Letters variants, size_t first);

}  // namespace aligncli
