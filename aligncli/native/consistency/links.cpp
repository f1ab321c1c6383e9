// Scores the columns of two groups by their links, and merges the links.
#include "consistency/links.hpp"

#include <numeric>
#include <utility>

namespace aligncli::consistency {

LinkedGroup::LinkedGroup(const Posteriors& posteriors, size_t sequence, float weight)
    : posteriors_(posteriors) {
    const Sequences& sequences = posteriors.sequences();
    if (!(weight > 0 && weight < 1e6f)) throw std::invalid_argument("the weight is out of range");
    if (sequence >= sequences.size()) throw std::invalid_argument("there is no such sequence");
    const size_t length = sequences[sequence].size();
    group_ = {{{sequence, weight, std::vector<uint32_t>(length)}}, length};
    std::iota(group_.members[0].columns.begin(), group_.members[0].columns.end(), 0);

    size_t letter_count = 0;
    for (size_t index = 0; index < sequences.size(); ++index)
        letter_count += sequences[index].size();
    const auto for_each_link = [&](auto visit) {
        const float unit = weight / SparseMatches::certain;
        for (size_t intermediate = 0, first = 0; intermediate < sequences.size(); ++intermediate) {
            if (intermediate == sequence) {
                for (size_t at = 0; at < length; ++at) visit(first + at, at, weight);
            } else {
                posteriors.for_each(intermediate, sequence,
                                    [&](size_t at, size_t column, int share) {
                                        visit(first + at, column, unit * share);
                                    });
            }
            first += sequences[intermediate].size();
        }
    };
    // A counting sort, which leaves each start where it belongs.
    starts_.resize(letter_count + 1);
    for_each_link([&](size_t letter, size_t, float) { ++starts_[letter]; });
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    links_.resize(starts_.back());
    for_each_link([&](size_t letter, size_t column, float strength) {
        links_[--starts_[letter]] = {uint32_t(column), strength};
    });
}

LinkedGroup::LinkedGroup(const Posteriors& posteriors, const LinkedGroup& left,
                         const LinkedGroup& right, const std::vector<float>& intermediate_weights,
                         float least, Monitor& monitor)
    : posteriors_(posteriors) {
    if (&left.posteriors_ != &posteriors || &right.posteriors_ != &posteriors ||
        intermediate_weights.size() != posteriors_.sequences().size()) {
        throw std::invalid_argument("the groups and the weights must be of the same sequences");
    }
    for (const Member& one : left.group_.members) {
        for (const Member& other : right.group_.members) {
            if (one.sequence == other.sequence) throw std::invalid_argument("the groups overlap");
        }
    }
    const Joint joint = best_joint(gains(left, right, intermediate_weights, monitor),
                                   left.group_.width, right.group_.width);
    group_ = joined(left.group_, right.group_, joint);
    float weight = 0;
    for (const Member& member : group_.members) weight += member.weight;
    join_links(left, right, joint, least * weight);
    monitor.advance(1);
}

std::vector<float> LinkedGroup::gains(const LinkedGroup& left, const LinkedGroup& right,
                                      const std::vector<float>& intermediate_weights,
                                      Monitor& monitor) {
    const Sequences& sequences = left.posteriors_.sequences();
    std::vector<float> sums(left.group_.width * right.group_.width);
    for (size_t intermediate = 0, letter = 0; intermediate < sequences.size(); ++intermediate) {
        for (const size_t end = letter + sequences[intermediate].size(); letter < end; ++letter) {
            const Link* first = right.links_.data() + right.starts_[letter];
            const Link* last = right.links_.data() + right.starts_[letter + 1];
            for (size_t index = left.starts_[letter]; index < left.starts_[letter + 1]; ++index) {
                float* row = &sums[left.links_[index].column * right.group_.width];
                const float strength =
                    left.links_[index].strength * intermediate_weights[intermediate];
                for (const Link* link = first; link != last; ++link) {
                    row[link->column] += strength * link->strength;
                }
            }
        }
        monitor.advance(0);
    }
    return sums;
}

void LinkedGroup::join_links(const LinkedGroup& left, const LinkedGroup& right, const Joint& joint,
                             float least) {
    std::vector<float> sums(joint.width);
    std::vector<uint32_t> touched(2 * joint.width);
    links_.resize(left.links_.size() + right.links_.size() + 1);
    starts_.resize(left.starts_.size());
    size_t kept = 0;
    for (size_t letter = 0; letter + 1 < starts_.size(); ++letter) {
        size_t count = 0;
        const auto add = [&](const LinkedGroup& part, const std::vector<uint32_t>& places) {
            for (size_t at = part.starts_[letter], end = part.starts_[letter + 1]; at < end; ++at) {
                const uint32_t column = places[part.links_[at].column];
                sums[column] += part.links_[at].strength;
                touched[count++] = column;
            }
        };
        add(left, joint.left);
        add(right, joint.right);
        // A column that both sides touched is empty at its second visit.
        for (size_t at = 0; at < count; ++at) {
            const float strength = std::exchange(sums[touched[at]], 0);
            links_[kept] = {touched[at], strength};
            kept += strength > least;
        }
        starts_[letter + 1] = kept;
    }
    links_.resize(kept);
}

}  // namespace aligncli::consistency
