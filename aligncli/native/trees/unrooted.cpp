// Keeps each node's neighbours, and derives its parent from those.
#include "trees/unrooted.hpp"

namespace aligncli::trees {
namespace {

constexpr size_t none = SIZE_MAX;

}  // namespace

UnrootedTree::UnrootedTree(const Merges& merges)
    : neighbours_(2 * merges.size(), {none, none, none}) {
    const auto link = [&](size_t one, size_t other) {
        replace(one, none, other);
        replace(other, none, one);
    };
    for (size_t index = 0; index + 1 < merges.size(); ++index) {
        link(leaves() + index, std::get<0>(merges[index]));
        link(leaves() + index, std::get<1>(merges[index]));
    }
    link(std::get<0>(merges.back()), std::get<1>(merges.back()));
    hang();
}

std::array<size_t, 2> UnrootedTree::beyond(size_t node, size_t from) const {
    const auto [first, second, third] = neighbours_[node];
    return {first == from ? second : first, third == from ? second : third};
}

size_t UnrootedTree::sibling(size_t node) const {
    const auto [left, right] = children(parents_[node]);
    return left == node ? right : left;
}

void UnrootedTree::replace(size_t node, size_t old_neighbour, size_t new_neighbour) {
    *std::find(neighbours_[node].begin(), neighbours_[node].end(), old_neighbour) = new_neighbour;
}

void UnrootedTree::regraft(size_t joint, size_t subtree, size_t one, size_t other) {
    const auto [left, right] = beyond(joint, subtree);
    replace(left, joint, right);
    replace(right, joint, left);
    replace(one, other, joint);
    replace(other, one, joint);
    neighbours_[joint] = {subtree, one, other};
}

void UnrootedTree::hang() {
    parents_.assign(size(), none);
    downwards_.clear();
    std::vector<size_t> waiting{neighbours_[0][0]};
    parents_[waiting[0]] = 0;
    while (!waiting.empty()) {
        const size_t node = downwards_.emplace_back(waiting.back());
        waiting.pop_back();
        if (is_leaf(node)) continue;
        for (size_t child : children(node)) parents_[waiting.emplace_back(child)] = node;
    }
}

std::pair<Merges, std::vector<size_t>> UnrootedTree::merges(
    const std::vector<double>& lengths) const {
    const size_t top = downwards_[0];
    Merges made;
    std::vector<size_t> numbers = counting(0, size()), branches = counting(0, leaves());
    branches[0] = top;
    for (auto node = downwards_.rbegin(); node != downwards_.rend(); ++node) {
        if (is_leaf(*node)) continue;
        const auto [left, right] = children(*node);
        numbers[*node] = branches.size();
        branches.push_back(*node);
        made.emplace_back(numbers[left], numbers[right], lengths[left], lengths[right]);
    }
    made.emplace_back(0, numbers[top], lengths[top], 0);
    return {made, branches};
}

}  // namespace aligncli::trees
