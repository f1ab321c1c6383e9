// Sequences that are aligned to each other, and the maximum-expected-accuracy way to join two such.
#pragma once

#include "consistency/posteriors.hpp"

namespace aligncli::consistency {

// A sequence of a group, and the columns in which its letters stand.
struct Member {
    size_t sequence;
    float weight;
    std::vector<uint32_t> columns;  // one for each letter
};

// An alignment of some of the sequences.
struct Group {
    std::vector<Member> members;
    size_t width = 0;
};

// Where the columns of two groups go in the group that joins them.
struct Joint {
    std::vector<uint32_t> left, right;
    size_t width = 0;
};

// The joint with the largest sum of gains over its matched columns. Gaps are free.
Joint best_joint(const std::vector<float>& gains, size_t left_width, size_t right_width);

// The members of both groups, in the columns that the joint gives them.
Group joined(const Group& left, const Group& right, const Joint& joint);

// Takes the chosen sequences out of the group, and aligns them to the rest again by their
// posteriors.
Group realigned(const Group& group, const std::vector<size_t>& chosen, const Posteriors& posteriors,
                Monitor& monitor);

}  // namespace aligncli::consistency
