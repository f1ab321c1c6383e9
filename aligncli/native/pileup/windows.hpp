// The stretches of a target in which reads are realigned, as they may write one gap in many ways.
#pragma once

#include "pileup/judge.hpp"

namespace aligncli::pileup {

struct Window {
    Position start, end;
    // The inside of a long deletion, where the other reads keep their own alignments.
    Position hole_start, hole_end;

    bool has_hole() const { return hole_start < hole_end; }
    bool holds(Position position) const {
        return start <= position && position < end &&
               !(hole_start <= position && position < hole_end);
    }
};

// The windows around the gaps and the runs of SNVs that may be real, and around the repeats in
// which errors would scatter a gap. The alleles are in order, and so are the windows.
std::vector<Window> windows_around(const std::vector<Allele>& alleles,
                                   const std::vector<TandemRepeat>& repeats, const Target& target,
                                   const Judge& judge);

}  // namespace aligncli::pileup
