// Finds the copies of a protein's tandem repeats that need no seeds of their own.
#pragma once

#include "core/sequences.hpp"

namespace aligncli::similarity {

// For each letter, whether it lies in a tandem repeat, beyond its first 64 copies. Whatever is like
// those later copies is like the first ones too, and seeds in them all would take quadratic time.
std::vector<bool> surplus_repeat_letters(Letters protein);

}  // namespace aligncli::similarity
