// Builds a profile from rows, or from two aligned profiles.
#include "progressive/profile.hpp"

namespace aligncli::progressive {

ColumnCounts::ColumnCounts(size_t columns)
    : width(columns), firsts(width), lasts(width), unbroken(width) {}

ColumnCounts::ColumnCounts(const std::vector<Letters>& rows, const Floats& weights)
    : ColumnCounts(width_of(rows)) {
    if (weights.size() != rows.size()) throw std::invalid_argument("each row needs a weight");
    for (size_t index = 0; index < rows.size(); ++index) {
        const Letters row = rows[index];
        const float share = weights[index];
        if (!(share > 0)) throw std::invalid_argument("weights must be positive");
        size_t previous = width;
        for (size_t column = 0; column < width; ++column) {
            if (row[column] == gap) continue;
            counts_of(row[column])[column] += share;
            if (previous == width) firsts[column] += share;
            if (previous + 1 == column) unbroken[column] += share;
            previous = column;
        }
        if (previous == width) continue;
        lasts[previous] += share;
        weight += share;
    }
}

ColumnCounts ColumnCounts::merged(const ColumnCounts& left, Letters left_layout,
                                  const ColumnCounts& right, Letters right_layout) {
    ColumnCounts both(width_of({left_layout, right_layout}));
    both.add(left, left_layout);
    both.add(right, right_layout);
    return both;
}

Floats& ColumnCounts::counts_of(size_t letter) {
    if (letter >= letters.size()) letters.resize(letter + 1);
    if (letters[letter].empty()) letters[letter].resize(width);
    return letters[letter];
}

void ColumnCounts::add(const ColumnCounts& part, Letters layout) {
    if (width - std::count(layout.begin(), layout.end(), gap) != part.width) {
        throw std::invalid_argument("the layout does not fit the profile");
    }
    struct Run {
        size_t from, to, length;
    };
    std::vector<Run> runs;
    for (size_t from = 0, to = 0; to < width; ++to) {
        if (layout[to] == gap) continue;
        if (to == 0 || layout[to - 1] == gap) runs.push_back({from, to, 0});
        ++runs.back().length;
        ++from;
    }
    const auto add_runs = [&](const Floats& source, Floats& sums, size_t skipped = 0) {
        for (const auto [from, to, length] : runs) {
            for (size_t at = skipped; at < length; ++at) sums[to + at] += source[from + at];
        }
    };
    for (size_t letter = 0; letter < part.letters.size(); ++letter) {
        if (!part.letters[letter].empty()) add_runs(part.letters[letter], counts_of(letter));
    }
    add_runs(part.firsts, firsts);
    add_runs(part.lasts, lasts);
    add_runs(part.unbroken, unbroken, 1);
    weight += part.weight;
    linked_weight += part.linked_weight;
    if (!part.links.empty()) add_links(part.links, layout);
}

void ColumnCounts::add_links(const std::vector<Link>& added, Letters layout) {
    // Fainter ones would only make a large profile slow.
    constexpr float least_share = 1e-4f;
    std::vector<uint32_t> places;
    for (size_t column = 0; column < width; ++column) {
        if (layout[column] != gap) places.push_back(column);
    }
    const auto key = [](Link link) { return uint64_t{link.column} << 32 | link.backbone_column; };
    std::vector<Link> merged;
    merged.reserve(links.size() + added.size());
    auto own = links.begin();
    for (Link link : added) {
        link.column = places[link.column];
        for (; own != links.end() && key(*own) < key(link); ++own) merged.push_back(*own);
        if (own != links.end() && key(*own) == key(link)) link.strength += own++->strength;
        if (link.strength >= least_share * linked_weight) merged.push_back(link);
    }
    merged.insert(merged.end(), own, links.end());
    links = std::move(merged);
}

Floats ColumnCounts::occupancy() const {
    Floats sums(width);
    for (const Floats& counts : letters) {
        for (size_t column = 0; column < counts.size(); ++column) sums[column] += counts[column];
    }
    return sums;
}

Floats ColumnCounts::depth() const {
    Floats sums(width);
    float spanning = 0;
    for (size_t column = 0; column < width; ++column) {
        sums[column] = spanning + firsts[column];
        spanning += firsts[column] - lasts[column];
    }
    return sums;
}

Row ColumnCounts::consensus(Letters unknown) const {
    const Letter stand_in = unknown.empty() ? gap : unknown[0];
    // Two passes without branches, which the letters of a genome would make hard to predict.
    Floats most(width);
    for (size_t letter = 0; letter < letters.size(); ++letter) {
        if (letter == stand_in) continue;
        const Floats& counts = letters[letter];
        std::transform(counts.begin(), counts.end(), most.begin(), most.begin(),
                       [](float count, float highest) { return std::max(count, highest); });
    }
    Row row(width, gap);
    for (size_t letter = 0; letter < letters.size(); ++letter) {
        if (letter == stand_in) continue;
        const float *const counts = letters[letter].data(), *const highest = most.data();
        Letter* const commonest = row.data();
        for (size_t column = 0, end = letters[letter].size(); column < end; ++column) {
            const Letter unless_commonest = -Letter(counts[column] != highest[column]);  // a gap
            commonest[column] = std::min<Letter>(commonest[column], letter | unless_commonest);
        }
    }
    const Floats occupied = occupancy(), spanning = depth();
    for (size_t column = 0; column < width; ++column) {
        if (most[column] == 0) row[column] = stand_in;
        if (occupied[column] == 0 || 2 * occupied[column] < spanning[column]) row[column] = gap;
    }
    return row;
}

Consensus consensus_of(const std::vector<Letters>& rows, Letters unknown) {
    const ColumnCounts counts(rows, Floats(rows.size(), 1));
    const Floats spanning = counts.depth();
    Row row = counts.consensus(unknown);
    std::vector<size_t> support(counts.width);
    for (size_t column = 0; column < counts.width; ++column) {
        if (row[column] == gap) continue;
        const float most = counts.letters[row[column]][column];
        support[column] = size_t(most);
        for (Letters each : rows) {
            const Letter letter = each[column];
            const bool votes = letter != gap && (unknown.empty() || letter != unknown[0]);
            if (letter == row[column] || (votes && counts.letters[letter][column] == most)) {
                row[column] = letter;
                break;
            }
        }
    }
    return {std::move(row), std::move(support), {spanning.begin(), spanning.end()}};
}

}  // namespace aligncli::progressive
