// Puts gaps into aligned rows, and takes empty columns out.
#include "progressive/rows.hpp"

namespace aligncli::progressive {

Row spread(Letters row, Letters layout) {
    Row wider(layout.size(), gap);
    size_t used = 0;
    for (size_t column = 0; column < layout.size(); ++column) {
        if (layout[column] == gap) continue;
        if (used < row.size()) wider[column] = row[used];
        ++used;
    }
    if (used != row.size()) throw std::invalid_argument("the layout does not fit the row");
    return wider;
}

std::vector<Row> without_empty_columns(const std::vector<Letters>& rows) {
    const size_t width = width_of(rows);
    Row least(width, gap);
    for (Letters row : rows) {
        std::transform(row.begin(), row.end(), least.begin(), least.begin(),
                       [](Letter one, Letter other) { return std::min(one, other); });
    }
    std::vector<size_t> kept;
    for (size_t column = 0; column < width; ++column) {
        if (least[column] != gap) kept.push_back(column);
    }
    std::vector<Row> narrower;
    for (Letters row : rows) {
        std::transform(kept.begin(), kept.end(), narrower.emplace_back(kept.size()).begin(),
                       [row](size_t column) { return row[column]; });
    }
    return narrower;
}

size_t width_of(const std::vector<Letters>& rows) {
    if (rows.empty()) throw std::invalid_argument("there are no rows");
    for (Letters row : rows) {
        if (row.size() != rows[0].size()) throw std::invalid_argument("the rows differ in width");
    }
    return rows[0].size();
}

}  // namespace aligncli::progressive
