// Sequences that are aligned to each other, and the maximum-expected-accuracy way to join two such.
#pragma once

#include "consistency/posteriors.hpp"

namespace aligncli::consistency {

struct Member {
    size_t sequence;
    float weight;
    std::vector<uint32_t> columns;  // one for each letter
};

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

Group joined(const Group& left, const Group& right, const Joint& joint);

// Takes the chosen sequences out of the group, and aligns them to the rest again by their
// posteriors.
Group realigned(const Group& group, const std::vector<size_t>& chosen, const Posteriors& posteriors,
                Monitor& monitor);

}  // namespace aligncli::consistency
