// The consistency transform, applied to whole groups.
//
// The evidence that letters x and y belong together is the sum of P(x, z) * P(z, y) over every
// letter z of every sequence. Summed over the letters of two columns, that factors into
// link(z, one column) * link(z, other column), where a link is the sum of a column's posteriors
// with z. So a group carries its links, and no pair of sequences is ever transformed.
#pragma once

#include "consistency/group.hpp"

namespace aligncli::consistency {

// A group of aligned sequences, with the links from its columns to the letters of every sequence.
class LinkedGroup {
  public:
    // One sequence.
    LinkedGroup(const Posteriors& posteriors, size_t sequence, float weight);

    // Each sequence counts as an intermediate with its weight. Links that are below `least` on
    // average over the members are dropped.
    LinkedGroup(const Posteriors& posteriors, const LinkedGroup& left, const LinkedGroup& right,
                const std::vector<float>& intermediate_weights, float least, Monitor& monitor);

    void realign(const std::vector<size_t>& chosen, Monitor& monitor) {
        group_ = realigned(group_, chosen, posteriors_, monitor);
    }

    const Group& group() const { return group_; }

  private:
    struct Link {
        uint32_t column;
        float strength;
    };

    static std::vector<float> gains(const LinkedGroup& left, const LinkedGroup& right,
                                    const std::vector<float>& intermediate_weights,
                                    Monitor& monitor);
    void join_links(const LinkedGroup& left, const LinkedGroup& right, const Joint& joint,
                    float least);

    const Posteriors& posteriors_;
    Group group_;
    std::vector<Link> links_;
    std::vector<uint32_t> starts_;  // in `links_`, for each letter of each sequence in turn
};

}  // namespace aligncli::consistency
