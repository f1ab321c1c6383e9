// The chaining recurrence of minimap2 (Li, 2018): f(i) = max(w(i), f(j) + gain(j, i)) over j < i.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

namespace aligncli {

// The best chain that ends at each anchor. The caller adds the anchors in order, and says which
// earlier ones each may follow and for what gain, since that differs for HSPs, exons and reads.
template <class Number>
class Chainer {
  public:
    explicit Chainer(size_t anchor_count) { nodes_.reserve(anchor_count); }

    // Adds an anchor, with its score at the start of a chain.
    void add(Number score) {
        nodes_.push_back({score, none, nodes_.empty() ? 0 : nodes_.back().best});
        update_best();
    }

    // Lets the latest anchor follow an earlier one, if that gives it a higher score.
    void link(size_t earlier, Number gain) {
        if (score(earlier) + gain <= nodes_.back().score) return;
        nodes_.back().score = score(earlier) + gain;
        nodes_.back().previous = earlier;
        update_best();
    }

    Number score(size_t anchor) const { return nodes_[anchor].score; }
    // Where the best chain of the first `count` anchors ends, and that of all. Ties go to the
    // first.
    size_t best_among(size_t count) const { return nodes_[count - 1].best; }
    size_t best() const { return nodes_.back().best; }

    // The chain that ends at `last`, first anchor first. It stops short of those taken before.
    std::vector<size_t> take(size_t last) {
        std::vector<size_t> chain;
        for (; last != none && !nodes_[last].is_taken; last = nodes_[last].previous) {
            nodes_[last].is_taken = true;
            chain.push_back(last);
        }
        std::reverse(chain.begin(), chain.end());
        return chain;
    }

  private:
    static constexpr size_t none = SIZE_MAX;

    struct Node {
        Number score;
        size_t previous, best;
        bool is_taken = false;
    };

    void update_best() {
        if (nodes_.back().score > score(best())) nodes_.back().best = nodes_.size() - 1;
    }

    std::vector<Node> nodes_;
};

}  // namespace aligncli
