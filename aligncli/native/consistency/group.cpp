// Joins and realigns groups by maximum expected accuracy.
#include "consistency/group.hpp"

#include <algorithm>
#include <numeric>

namespace aligncli::consistency {
namespace {

void add_members(Group& group, const Group& part, const std::vector<uint32_t>& places) {
    for (Member member : part.members) {
        for (uint32_t& column : member.columns) column = places[column];
        group.members.push_back(std::move(member));
    }
}

Group without_empty_columns(const Group& group) {
    std::vector<uint32_t> places(group.width + 1);
    for (const Member& member : group.members) {
        for (uint32_t column : member.columns) places[column + 1] = 1;
    }
    std::partial_sum(places.begin(), places.end(), places.begin());
    Group packed{{}, places.back()};
    add_members(packed, group, places);
    return packed;
}

}  // namespace

Joint best_joint(const std::vector<float>& gains, size_t left_width, size_t right_width) {
    const size_t stride = right_width + 1;
    std::vector<float> best((left_width + 1) * stride);
    for (size_t row = 0; row < left_width; ++row) {
        const float* gain = gains.data() + row * right_width;
        const float* above = &best[row * stride];
        float* here = &best[(row + 1) * stride];
        float sum = 0;
        for (size_t column = 0; column < right_width; ++column) {
            sum = std::max(sum, std::max(above[column] + gain[column], above[column + 1]));
            here[column + 1] = sum;
        }
    }
    // Columns are counted from the end at first, since the width is not known yet.
    Joint joint{std::vector<uint32_t>(left_width), std::vector<uint32_t>(right_width)};
    for (size_t row = left_width, column = right_width; row + column > 0; ++joint.width) {
        const float* here = &best[row * stride + column];
        const bool is_match =
            row > 0 && column > 0 &&
            *here == *(here - stride - 1) + gains[(row - 1) * right_width + column - 1];
        const bool takes_left = is_match || (row > 0 && *here == *(here - stride)) || column == 0;
        if (takes_left) joint.left[--row] = joint.width;
        if (is_match || !takes_left) joint.right[--column] = joint.width;
    }
    for (uint32_t& place : joint.left) place = joint.width - 1 - place;
    for (uint32_t& place : joint.right) place = joint.width - 1 - place;
    return joint;
}

Group joined(const Group& left, const Group& right, const Joint& joint) {
    Group group{{}, joint.width};
    add_members(group, left, joint.left);
    add_members(group, right, joint.right);
    return group;
}

Group realigned(const Group& group, const std::vector<size_t>& chosen, const Posteriors& posteriors,
                Monitor& monitor) {
    Group left{{}, group.width}, right{{}, group.width};
    for (const Member& member : group.members) {
        const bool is_chosen = std::count(chosen.begin(), chosen.end(), member.sequence) != 0;
        (is_chosen ? left : right).members.push_back(member);
    }
    left = without_empty_columns(left);
    right = without_empty_columns(right);
    std::vector<float> gains(left.width * right.width);
    for (const Member& one : left.members) {
        for (const Member& other : right.members) {
            const float weight = one.weight * other.weight;
            posteriors.for_each(one.sequence, other.sequence, [&](size_t at, size_t to, int share) {
                gains[one.columns[at] * right.width + other.columns[to]] += weight * share;
            });
        }
        monitor.advance(0);
    }
    return joined(left, right, best_joint(gains, left.width, right.width));
}

}  // namespace aligncli::consistency
