// Fills a band of the Forward table, one column of the profile at a time.
#include "similarity/forward.hpp"

#include <cmath>

namespace aligncli::similarity {
namespace {

// Sums are scaled down by this much before they could overflow.
constexpr double largest_sum = 0x1p300, least_start = 0x1p-600;

// Of any column with any of the letters from `first` to `end`.
double mean_odds(const std::vector<ModelColumn>& model, Letters target, ptrdiff_t first,
                 ptrdiff_t end) {
    double by_letter[profile_row_size] = {}, sum = 0;
    for (const ModelColumn& column : model) {
        for (size_t code = 0; code < profile_row_size; ++code) by_letter[code] += column.odds[code];
    }
    for (ptrdiff_t place = first; place < end; ++place) sum += by_letter[target[place]];
    return sum / std::max(double(model.size()) * double(end - first), 1.0);
}

}  // namespace

double forward_score(const std::vector<ModelColumn>& model, Letters target, ptrdiff_t lowest,
                     ptrdiff_t highest, double most_mean_odds, Monitor& monitor) {
    const auto length = ptrdiff_t(target.size());
    lowest = std::max(lowest, -ptrdiff_t(model.size()));
    highest = std::min(highest, length);
    const ptrdiff_t end = std::min(highest + ptrdiff_t(model.size()), length);
    const double mean = std::isinf(most_mean_odds)
                            ? 0
                            : mean_odds(model, target, std::max<ptrdiff_t>(lowest, 0), end);
    const double scale = mean > most_mean_odds ? most_mean_odds / mean : 1;
    // By diagonal: the weight of the paths that go on to pair the next column, and to skip it.
    std::vector<double> pairing(std::max<ptrdiff_t>(highest - lowest, 0) + 2), skipping(pairing);
    double total = 0, start = 1, scalings = 0;
    for (ptrdiff_t row = 0; row < ptrdiff_t(model.size()); ++row) {
        const ModelColumn& column = model[row];
        const double to_insertion = column.insertion, longer_insertion = column.longer_insertion,
                     to_deletion = column.deletion, longer_deletion = column.longer_deletion;
        const double to_pair = 1 - to_insertion - to_deletion;
        double inserted = 0;
        for (ptrdiff_t place = std::max<ptrdiff_t>(row + lowest, 0);
             place <= std::min(row + highest, length - 1); ++place) {
            const size_t diagonal = place - row - lowest;
            const double paired = scale * column.odds[target[place]] * (start + pairing[diagonal]);
            const double skipped = skipping[diagonal + 1];
            total += paired;
            pairing[diagonal] = paired * to_pair + inserted * (1 - longer_insertion) +
                                skipped * (1 - longer_deletion);
            skipping[diagonal] = paired * to_deletion + skipped * longer_deletion;
            inserted = paired * to_insertion + inserted * longer_insertion;
        }
        if (total > largest_sum) {
            for (double& sum : pairing) sum /= largest_sum;
            for (double& sum : skipping) sum /= largest_sum;
            total /= largest_sum;
            start = start > least_start ? start / largest_sum : 0;
            ++scalings;
        }
        monitor.advance(0);
    }
    return std::log(total) + scalings * std::log(largest_sum);
}

}  // namespace aligncli::similarity
