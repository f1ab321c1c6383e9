// Fitch's sets of letters on both sides of every branch, for a block of columns at a time.
#include "trees/refinement.hpp"

namespace aligncli::trees {
namespace {

constexpr size_t block = 128, most_rounds = 30;

// What the columns say of one branch.
struct Evidence {
    // The changes that the four subtrees around it need: as they are, and with its sibling in place
    // of its left child or of its right one.
    std::array<uint64_t, 3> changes{};
    bool has_change = false;
};

template <class Set>
Set joined(Set one, Set other) {
    return one & other ? one & other : one | other;
}

// Of two pairs of subtrees.
template <class Set>
uint8_t changes_between(Set first, Set second, Set third, Set fourth) {
    return !(first & second) + !(third & fourth) + !(joined(first, second) & joined(third, fourth));
}

// A `Set` has a bit for each known letter.
template <class Set>
std::vector<Evidence> evidence_with(const UnrootedTree& tree, const Sites& sites, size_t varied) {
    using Sets = std::array<Set, block>;
    std::vector<Evidence> evidence(tree.size());
    std::vector<Sets> below(tree.size()), above(tree.size());
    const auto join = [](const Sets& one, const Sets& other) {
        Sets both;
        for (size_t at = 0; at < block; ++at) both[at] = joined(one[at], other[at]);
        return both;
    };
    std::vector<size_t> columns = counting(0, varied);
    erase_if(columns, [&](size_t column) { return sites.weights[column] == 0; });
    for (size_t first = 0; first < columns.size(); first += block) {
        const size_t count = std::min(block, columns.size() - first);
        std::array<uint32_t, block> weights{};
        for (size_t at = 0; at < count; ++at) weights[at] = sites.weights[columns[first + at]];
        for (size_t leaf = 0; leaf < tree.leaves(); ++leaf) {
            const Letters row = sites.rows[leaf];
            below[leaf].fill(Set(~Set{}));
            for (size_t at = 0; at < count; ++at) {
                const Letter code = row[columns[first + at]];
                if (code < sites.known) below[leaf][at] = Set(Set{1} << code);
            }
        }
        for (auto node = tree.downwards().rbegin(); node != tree.downwards().rend(); ++node) {
            if (tree.is_leaf(*node)) continue;
            const auto [left, right] = tree.children(*node);
            below[*node] = join(below[left], below[right]);
        }
        for (size_t node : tree.downwards()) {
            const size_t parent = tree.parent(node);
            above[node] = parent == 0 ? below[0] : join(above[parent], below[tree.sibling(node)]);
            uint8_t has_change = 0;
            if (parent == 0 || tree.is_leaf(node)) {
                for (size_t at = 0; at < block; ++at)
                    has_change |= !(above[node][at] & below[node][at]);
            } else {
                const auto [left, right] = tree.children(node);
                const Sets &one = below[left], &two = below[right],
                           &beside = below[tree.sibling(node)], &rest = above[parent];
                uint32_t own = 0, without_left = 0, without_right = 0;
                for (size_t at = 0; at < block; ++at) {
                    const uint8_t as_is = changes_between(one[at], two[at], beside[at], rest[at]);
                    const uint8_t second = changes_between(beside[at], two[at], one[at], rest[at]);
                    const uint8_t third = changes_between(one[at], beside[at], two[at], rest[at]);
                    own += weights[at] * as_is, without_left += weights[at] * second,
                        without_right += weights[at] * third;
                    has_change |= as_is < std::min(second, third);
                }
                auto& changes = evidence[node].changes;
                changes[0] += own, changes[1] += without_left, changes[2] += without_right;
            }
            evidence[node].has_change |= has_change;
        }
    }
    return evidence;
}

std::vector<Evidence> evidence_for(const UnrootedTree& tree, const Sites& sites, size_t varied) {
    return (sites.known <= 8 ? evidence_with<uint8_t> : evidence_with<uint32_t>)(tree, sites,
                                                                                 varied);
}

}  // namespace

void make_parsimonious(UnrootedTree& tree, const Sites& sites, size_t varied, Monitor& monitor) {
    for (size_t round = 0, swaps = 1; round < most_rounds && swaps > 0; ++round) {
        monitor.advance(0);
        const std::vector<Evidence> evidence = evidence_for(tree, sites, varied);
        const UnrootedTree before = tree;
        std::vector<bool> is_touched(tree.size());
        swaps = 0;
        for (size_t node : before.downwards()) {
            const auto& changes = evidence[node].changes;
            const size_t best =
                size_t(std::min_element(changes.begin(), changes.end()) - changes.begin());
            const size_t parent = before.parent(node);
            if (best == 0 || is_touched[parent] || is_touched[before.sibling(node)]) continue;
            const auto children = before.children(node);
            tree.regraft(parent, before.sibling(node), node, children[2 - best]);
            for (size_t each : {parent, node, children[0], children[1], before.sibling(node)})
                is_touched[each] = true;
            ++swaps;
            // Swaps that each save changes may undo each other, round after round.
            if (2 * round >= most_rounds) break;
        }
        tree.hang();
    }
}

std::vector<bool> branches_with_changes(const UnrootedTree& tree, const Sites& sites,
                                        size_t varied) {
    std::vector<bool> have_changes;
    for (const Evidence& each : evidence_for(tree, sites, varied))
        have_changes.push_back(each.has_change);
    return have_changes;
}

}  // namespace aligncli::trees
