// Builds guide trees by single linkage, UPGMA and neighbour joining.
#include "trees/linkage.hpp"

#include <cmath>
#include <limits>

namespace aligncli::trees {
namespace {

constexpr float infinity = std::numeric_limits<float>::infinity();

void check_next(const std::vector<float>& row, size_t rows_so_far) {
    if (row.size() != rows_so_far) throw std::invalid_argument("not the triangle's next row");
    if (!std::all_of(row.begin(), row.end(), [](float each) { return std::isfinite(each); })) {
        throw std::invalid_argument("distances must be finite");
    }
}

float& between(Rows& rows, size_t one, size_t other) {
    return rows[std::max(one, other)][std::min(one, other)];
}

// A tree whose leaves are all equally far from the root. A cluster goes by one of its leaves.
class Dendrogram {
  public:
    explicit Dendrogram(size_t leaves) : nodes_(counting(0, leaves)), heights_(leaves) {}

    void join(size_t dropped, size_t kept, double distance) {
        const double height = std::max({distance / 2, heights_[dropped], heights_[kept]});
        merges.emplace_back(nodes_[dropped], nodes_[kept], height - heights_[dropped],
                            height - heights_[kept]);
        nodes_[kept] = nodes_.size() + merges.size() - 1;
        heights_[kept] = height;
    }

    Merges merges;

  private:
    std::vector<size_t> nodes_;
    std::vector<double> heights_;
};

}  // namespace

void SingleLinkage::add(const Rows& rows) {
    for (std::vector<float> row : rows) {
        check_next(row, heights_.size());
        const uint32_t added = row.size();
        heights_.push_back(infinity);
        successors_.push_back(added);
        for (size_t leaf = 0; leaf < added; ++leaf) {
            const float distance = row[leaf], height = heights_[leaf];
            float& onward = row[successors_[leaf]];
            onward = std::min(onward, std::max(distance, height));
            if (height >= distance) {
                heights_[leaf] = distance;
                successors_[leaf] = added;
            }
        }
        for (size_t leaf = 0; leaf < added; ++leaf) {
            if (heights_[leaf] >= heights_[successors_[leaf]]) successors_[leaf] = added;
        }
    }
}

Merges SingleLinkage::merges() const {
    if (heights_.empty()) return {};
    std::vector<size_t> leaves = counting(0, heights_.size() - 1);
    stable_sort_by(leaves, [&](size_t leaf) { return heights_[leaf]; });
    Dendrogram tree(heights_.size());
    for (size_t leaf : leaves) tree.join(leaf, successors_[leaf], heights_[leaf]);
    return tree.merges;
}

void DistanceMatrix::add(const Rows& rows) {
    for (const auto& row : rows) {
        check_next(row, rows_.size());
        rows_.push_back(row);
    }
}

// Follows nearest neighbours until two are each other's, which takes quadratic time in all.
Merges DistanceMatrix::upgma(Monitor& monitor) {
    Rows rows = std::move(rows_);
    Dendrogram tree(rows.size());
    std::vector<size_t> clusters = counting(0, rows.size()), chain;
    std::vector<double> sizes(rows.size(), 1);
    while (clusters.size() > 1) {
        if (chain.empty()) chain.push_back(clusters[0]);
        const size_t last = chain.back(), previous = chain[chain.size() - 1 - (chain.size() > 1)];
        size_t nearest = previous;
        float least = previous == last ? infinity : between(rows, last, previous);
        for (size_t other : clusters) {
            if (other != last && between(rows, last, other) < least) {
                least = between(rows, last, other);
                nearest = other;
            }
        }
        if (nearest != previous) {
            chain.push_back(nearest);
            continue;
        }
        chain.resize(chain.size() - 2);
        const auto [dropped, kept] = std::minmax(last, previous);
        tree.join(dropped, kept, least);
        clusters.erase(std::find(clusters.begin(), clusters.end(), dropped));
        const double size = sizes[kept] + sizes[dropped];
        for (size_t other : clusters) {
            if (other == kept) continue;
            float& mean = between(rows, kept, other);
            mean = (mean * sizes[kept] + between(rows, dropped, other) * sizes[dropped]) / size;
        }
        sizes[kept] = size;
        monitor.advance(1);
    }
    return tree.merges;
}

// Saitou and Nei's method. The root is the middle of the last branch; no length is negative.
Merges DistanceMatrix::neighbour_joining(Monitor& monitor) {
    Rows rows = std::move(rows_);
    const size_t leaves = rows.size();
    std::vector<size_t> nodes = counting(0, leaves);
    std::vector<double> totals(leaves), means(leaves);
    std::vector<float> rough_means(leaves);
    constexpr double rounding = 1e-6;  // of floats, with a margin
    for (size_t row = 0; row < leaves; ++row) {
        for (size_t column = 0; column < row; ++column) {
            totals[row] += rows[row][column];
            totals[column] += rows[row][column];
        }
    }
    Merges merges;
    for (size_t count = leaves; count > 1; --count) {
        for (size_t row = 0; row < count; ++row) {
            means[row] = count > 2 ? totals[row] / (count - 2) : 0;
        }
        std::copy(means.begin(), means.end(), rough_means.begin());
        size_t kept = 0, dropped = 1;
        double least = infinity;
        for (size_t row = 1; row < count; ++row) {
            // Few rows have a better pair, which a loop that the compiler can vectorise shows.
            const auto bound =
                float(least + means[row] + rounding * (std::abs(least) + std::abs(means[row])));
            const float* const distances = rows[row].data();
            int may_be_better = 0;
            for (size_t column = 0; column < row; ++column)
                may_be_better |= distances[column] - rough_means[column] <= bound;
            if (!may_be_better) continue;
            for (size_t column = 0; column < row; ++column) {
                const double criterion = rows[row][column] - means[column] - means[row];
                if (criterion >= least) continue;
                least = criterion;
                kept = column;
                dropped = row;
            }
        }
        const double apart = rows[dropped][kept], span = std::max(apart, 0.0);
        const double length = std::clamp((span + means[kept] - means[dropped]) / 2, 0.0, span);
        merges.emplace_back(nodes[kept], nodes[dropped], length, span - length);
        nodes[kept] = leaves + merges.size() - 1;
        totals[kept] = 0;
        for (size_t other = 0; other < count; ++other) {
            if (other == kept || other == dropped) continue;
            float& distance = between(rows, kept, other);
            const double both = double{distance} + between(rows, dropped, other);
            distance = (both - apart) / 2;
            totals[other] += distance - both;
            totals[kept] += distance;
        }
        // The last cluster takes the free place, so that the triangle stays dense.
        const size_t last = count - 1;
        for (size_t other = 0; other < last; ++other) {
            if (other != dropped) between(rows, dropped, other) = rows[last][other];
        }
        nodes[dropped] = nodes[last];
        totals[dropped] = totals[last];
        monitor.advance(1);
    }
    return merges;
}

}  // namespace aligncli::trees
