// Estimates the distances, fills in those that no column shows, and builds the tree.
#include "trees/phylogeny.hpp"

#include <cmath>

#include "trees/refinement.hpp"

namespace aligncli::trees {
namespace {

constexpr float unknown = -1;
constexpr size_t most_go_betweens = 100;

// With `unknown` for two rows that share no column. `completeness` gets the known columns of each.
Rows distances_of(const Sites& sites, const TreeMethod& method, std::vector<int32_t>& completeness,
                  Monitor& monitor) {
    const size_t count = sites.rows.size();
    std::vector<int32_t> compared(count * count), different(count * count);

    count_differences(sites, compared.data(), different.data(), monitor);
    Rows distances =
        method.model ? likeliest_distances(sites, *method.model, monitor) : Rows(count);
    for (size_t row = 0; row < count; ++row) {
        completeness.push_back(compared[row * count + row]);
        distances[row].resize(row);
        for (size_t other = 0; other < row; ++other) {
            const double both = compared[row * count + other],
                         share = different[row * count + other] / std::max(both, 1.0);
            float& distance = distances[row][other];
            if (both == 0 || share == 0) {
                distance = both ? 0 : unknown;
            } else if (method.snp_columns) {  // as if the columns that either lacks were like the
                                              // others
                distance = float(share * method.snp_columns);
            } else if (!method.model) {
                distance = float(share < 0.75
                                     ? std::min(-0.75 * std::log1p(-share / 0.75), method.farthest)
                                     : method.farthest);
            }
        }
        monitor.advance(0);
    }
    return distances;
}

// Two rows that share no column are as far apart as by way of a third, among the most complete.
void fill_in(Rows& distances, const std::vector<int32_t>& completeness, float farthest) {
    std::vector<size_t> thirds = counting(0, distances.size());
    stable_sort_by(thirds, [&](size_t row) { return completeness[row]; }, std::greater());
    thirds.resize(std::min(thirds.size(), most_go_betweens));
    std::vector<std::vector<float>> ways(distances.size());
    for (size_t row = 0; row < distances.size(); ++row) {
        for (size_t third : thirds) {
            const float way =
                third == row ? unknown : distances[std::max(row, third)][std::min(row, third)];
            ways[row].push_back(way == unknown ? farthest : way);
        }
    }
    for (size_t row = 0; row < distances.size(); ++row) {
        for (size_t other = 0; other < row; ++other) {
            if (distances[row][other] != unknown) continue;
            float shortest = farthest;
            for (size_t at = 0; at < thirds.size(); ++at)
                shortest = std::min(shortest, ways[row][at] + ways[other][at]);
            distances[row][other] = shortest;
        }
    }
}

}  // namespace

Phylogeny phylogeny_of(const Sites& sites, size_t varied, const TreeMethod& method,
                       Monitor& monitor) {
    sites.check();
    if (varied > sites.weights.size())
        throw std::invalid_argument("there are fewer columns than vary");
    std::vector<int32_t> completeness;
    Rows distances = distances_of(sites, method, completeness, monitor);
    Phylogeny found{{}, {}, 0, 0};
    const auto farthest = float(method.snp_columns ? method.snp_columns : method.farthest);
    float longest = 0;
    for (const std::vector<float>& row : distances) {
        found.disjoint += size_t(std::count(row.begin(), row.end(), unknown));
        if (!method.snp_columns)
            found.saturated += size_t(std::count(row.begin(), row.end(), farthest));
        for (float distance : row) longest = std::max(longest, distance);
    }
    if (found.disjoint) fill_in(distances, completeness, farthest);
    DistanceMatrix matrix;
    matrix.add(distances);
    found.merges = matrix.neighbour_joining(monitor);
    if (distances.size() < 3) {
        found.have_changes.assign(2 * found.merges.size(), longest > 0);
        return found;
    }
    UnrootedTree tree(found.merges);
    if (distances.size() > method.most_refined) {
        const std::vector<bool> have_changes = branches_with_changes(tree, sites, varied);
        found.have_changes.resize(tree.size());
        for (size_t index = 0; index < found.merges.size(); ++index) {
            const auto [left, right, left_length, right_length] = found.merges[index];
            const size_t node = tree.leaves() + index;
            const bool is_root = node == tree.size();  // whose two branches are one
            found.have_changes[left] =
                have_changes[tree.branch_between(left, is_root ? right : node)];
            found.have_changes[right] =
                have_changes[tree.branch_between(right, is_root ? left : node)];
        }
        return found;
    }
    shorten(tree, distances, monitor);
    if (method.snp_columns || longest <= method.close)
        make_parsimonious(tree, sites, varied, monitor);
    const std::vector<bool> have_changes = branches_with_changes(tree, sites, varied);
    std::vector<size_t> branches;
    std::tie(found.merges, branches) = tree.merges(balanced_lengths(tree, distances));
    for (size_t branch : branches) found.have_changes.push_back(have_changes[branch]);
    return found;
}

}  // namespace aligncli::trees
