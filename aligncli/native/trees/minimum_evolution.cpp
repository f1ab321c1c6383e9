// Each round finds the best new place of every subtree, and makes the moves whose paths are apart.
#include "trees/refinement.hpp"

namespace aligncli::trees {
namespace {

constexpr size_t longest_move = 8;  // in branches
constexpr size_t most_rounds = 60;
constexpr double least_gain =
    1e-7;  // as a share of the tree's length, above the rounding of floats

// For each two branches, the balanced mean distance between the subtrees that face away from each
// other. For one branch twice, that between its two sides.
class Averages {
  public:
    void compute(const UnrootedTree& tree, const Rows& distances) {
        size_ = tree.size();
        values_.resize(size_ * size_);
        const std::vector<size_t>& order = tree.downwards();
        children_.assign(size_, {});
        for (size_t node : order)
            children_[node] = tree.is_leaf(node) ? children_[node] : tree.children(node);
        std::vector<size_t> below(size_, 0);  // the nodes that follow each in that order
        for (size_t index = order.size(); index-- > 0;) {
            const size_t node = order[index];
            float* const own = row(node);
            if (tree.is_leaf(node)) {
                fill_leaf(tree, distances, node);
                continue;
            }
            const auto [left, right] = children_[node];
            const float *const one = row(left), *const other = row(right);
            for (size_t at = 0; at < size_; ++at) own[at] = (one[at] + other[at]) / 2;
            below[node] = below[left] + below[right] + 2;
            for (size_t at = 1; at <= below[node]; ++at)
                own[order[index + at]] = row(order[index + at])[node];
        }
    }

    double operator()(size_t one, size_t other) const { return values_[one * size_ + other]; }

    // Of each branch. They may be negative.
    std::vector<double> lengths(const UnrootedTree& tree) const {
        std::vector<double> lengths(size_);
        for (size_t node : tree.downwards()) {
            const size_t parent = tree.parent(node);
            const double lower =
                tree.is_leaf(node) ? 0 : (*this)(children_[node][0], children_[node][1]);
            const double upper = parent == 0 ? 0 : (*this)(parent, tree.sibling(node));
            lengths[node] = (*this)(node, node) - (lower + upper) / 2;
        }
        return lengths;
    }

  private:
    float* row(size_t node) { return &values_[node * size_]; }

    void fill_leaf(const UnrootedTree& tree, const Rows& distances, size_t leaf) {
        float* const own = row(leaf);
        std::copy_n(distances[leaf].begin(), leaf, own);
        for (size_t other = leaf + 1; other < tree.leaves(); ++other)
            own[other] = distances[other][leaf];
        own[leaf] = 0;
        for (auto node = tree.downwards().rbegin(); node != tree.downwards().rend(); ++node) {
            if (!tree.is_leaf(*node))
                own[*node] = (own[children_[*node][0]] + own[children_[*node][1]]) / 2;
        }
        // The branches above it face away from it upwards.
        path_.clear();
        for (size_t node = leaf; node != 0; node = tree.parent(node)) path_.push_back(node);
        own[path_.back()] = own[0];
        for (size_t index = path_.size() - 1; index-- > 0;) {
            own[path_[index]] = (own[path_[index + 1]] + own[tree.sibling(path_[index])]) / 2;
        }
    }

    size_t size_ = 0;
    std::vector<float> values_;
    std::vector<std::array<size_t, 2>> children_;
    std::vector<size_t> path_;
};

// A subtree goes into the branch between the last two nodes of a path, which starts at its joint.
struct Move {
    double gain;
    size_t subtree;
    std::vector<size_t> path;
};

// Walks a subtree away from its joint, one swap of neighbours at a time.
class MoveFinder {
  public:
    MoveFinder(const UnrootedTree& tree, const Averages& averages)
        : tree_(tree), averages_(averages) {}

    Move best(size_t joint, size_t subtree) {
        best_ = {0, subtree, {}};
        moved_ = tree_.branch_between(joint, subtree);
        const auto sides = tree_.beyond(joint, subtree);
        for (size_t side = 0; side < 2; ++side) {
            path_ = {joint, sides[side]};
            left_ = tree_.branch_between(joint, sides[1 - side]);
            walk(0, averages_(moved_, left_), 0.5);
        }
        return best_;
    }

  private:
    // `to_behind` is the subtree's distance to all that it has passed. `weight` is the share that
    // it had in that part of the tree.
    void walk(double gain, double to_behind, double weight) {
        const size_t node = path_.back(), from = path_[path_.size() - 2];
        if (tree_.is_leaf(node) || path_.size() > longest_move + 1) return;
        const auto onward = tree_.beyond(node, from);
        for (size_t side = 0; side < 2; ++side) {
            const size_t ahead = tree_.branch_between(node, onward[side]);
            const size_t passed = tree_.branch_between(node, onward[1 - side]);
            const double behind_to_passed =
                averages_(tree_.branch_between(node, from), passed) +
                weight * (averages_(left_, passed) - averages_(moved_, passed));
            const double total = gain + (to_behind + averages_(passed, ahead) -
                                         averages_(moved_, ahead) - behind_to_passed) /
                                            4;
            path_.push_back(onward[side]);
            if (total > best_.gain) best_.gain = total, best_.path = path_;
            walk(total, (to_behind + averages_(moved_, passed)) / 2, weight / 2);
            path_.pop_back();
        }
    }

    const UnrootedTree& tree_;
    const Averages& averages_;
    size_t moved_ = 0,
           left_ = 0;  // the branches of the subtree, and of the neighbour that it leaves
    std::vector<size_t> path_;
    Move best_;
};

// Those that gain more than `least`, best first.
std::vector<Move> moves_in(const UnrootedTree& tree, const Averages& averages, double least) {
    MoveFinder finder(tree, averages);
    std::vector<Move> moves;
    for (size_t joint = tree.leaves(); joint < tree.size(); ++joint) {
        const auto [left, right] = tree.children(joint);
        for (size_t subtree : {left, right, tree.parent(joint)}) {
            if (Move move = finder.best(joint, subtree); move.gain > least)
                moves.push_back(std::move(move));
        }
    }
    stable_sort_by(moves, &Move::gain, std::greater());
    return moves;
}

// Makes up to so many of the moves, and returns their number.
size_t apply(UnrootedTree& tree, const std::vector<Move>& moves, size_t most) {
    std::vector<bool> is_touched(tree.size());
    const auto was_touched = [&](size_t node) { return is_touched[node]; };
    size_t count = 0;
    for (const auto& [gain, subtree, path] : moves) {
        if (count == most || is_touched[subtree] ||
            std::any_of(path.begin(), path.end(), was_touched))
            continue;
        is_touched[subtree] = true;
        for (size_t node : tree.beyond(path[0], subtree)) is_touched[node] = true;
        for (size_t node : path) is_touched[node] = true;
        tree.regraft(path[0], subtree, path[path.size() - 2], path.back());
        ++count;
    }
    tree.hang();
    return count;
}

}  // namespace

void shorten(UnrootedTree& tree, const Rows& distances, Monitor& monitor) {
    Averages averages;
    const auto length_of = [&](const UnrootedTree& measured) {
        monitor.advance(0);
        averages.compute(measured, distances);
        const std::vector<double> lengths = averages.lengths(measured);
        return std::accumulate(lengths.begin(), lengths.end(), 0.0);
    };
    double length = length_of(tree);
    for (size_t round = 0; round < most_rounds; ++round) {
        const std::vector<Move> moves = moves_in(tree, averages, least_gain * length);
        // Moves that each gain may lose together, and then fewer are tried.
        for (size_t most = moves.size();; most /= 2) {
            if (most == 0) return;
            UnrootedTree moved = tree;
            most = apply(moved, moves, most);
            if (const double shorter = length_of(moved); shorter < length) {
                tree = moved, length = shorter;
                break;
            }
        }
    }
}

std::vector<double> balanced_lengths(const UnrootedTree& tree, const Rows& distances) {
    Averages averages;
    averages.compute(tree, distances);
    std::vector<double> lengths = averages.lengths(tree);
    for (double& length : lengths) length = std::max(length, 0.0);
    return lengths;
}

}  // namespace aligncli::trees
