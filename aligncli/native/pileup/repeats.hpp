// The tandem repeats of a target. Only a read that spans one can count its copies.
#pragma once

#include "pileup/target.hpp"

namespace aligncli::pileup {

struct TandemRepeat {
    Position start, end, period;
};

// The exact ones with at least two copies, in order.
std::vector<TandemRepeat> tandem_repeats(const Target& target);

}  // namespace aligncli::pileup
