// Turns the counts of one target into what the sample has there.
#pragma once

#include "pileup/haplotypes.hpp"

namespace aligncli::pileup {

// All that has been piled up on one target.
struct Pile {
    Counts counts;
    KeptReads kept;
    std::vector<TandemRepeat> repeats;  // of the target, if the sample's errors are measured
};

struct Call : Edit {
    Verdict verdict;
    double support, depth;
    bool is_major;
};

// The alleles that are no mere errors, in order.
std::vector<Call> calls_on(const Target& target, const Pile& pile, const Judge& judge,
                           Realigner& realigner);

// The same with gaps leftmost, with each dense run as one replacement, and without the calls of
// stray reads within a long deletion.
std::vector<Call> tidied(std::vector<Call> calls, const Target& target, const Pile& pile,
                         const Codes& codes);

// How many reads go on across a slice and its flanks, with no long gap and few edits.
double reads_across(Position start, Position end, const Target& target, const Pile& pile);

// The slices that the reads show well enough.
std::vector<std::pair<Position, Position>> shown_by(const std::vector<Call>& calls,
                                                    const Target& target, const Pile& pile,
                                                    const Judge& judge);

}  // namespace aligncli::pileup
