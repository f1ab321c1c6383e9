// Adds up the slope of a pair's log-likelihood at many distances at once, and finds where it is 0.
#include "simd/vector.hpp"
#include "trees/sites.hpp"

namespace aligncli::trees {
namespace {

using Lanes = simd::Vector<float>;
using Slopes = std::array<float, tabulated_distances>;
constexpr size_t lanes = simd::lane_count<float>, vectors = tabulated_distances / lanes;
constexpr size_t sums_at_once = 4;  // so that each addition need not wait for the one before

// The slope is nearly linear in the distance, so a parabola through three points gives its root.
float root_of(const Slopes& slopes, const Slopes& distances) {
    const auto falling =
        size_t(std::find_if(slopes.begin(), slopes.end(), [](float each) { return each <= 0; }) -
               slopes.begin());
    if (falling == slopes.size()) return distances.back();
    const size_t high = std::max<size_t>(falling, 1), low = high - 1;
    if (slopes[low] <= slopes[high]) return 0;
    const size_t third = low > 0 ? low - 1 : high + 1;
    const auto rise = [&](size_t one, size_t other) {
        return double{slopes[other] - slopes[one]} / (distances[other] - distances[one]);
    };
    const double bend = (rise(low, high) - rise(third, low)) / (distances[high] - distances[third]);
    double root = distances[low] - slopes[low] / rise(low, high);
    for (int step = 0; step < 3 && falling > 0; ++step) {
        root = distances[low] -
               (slopes[low] + bend * (root - distances[low]) * (root - distances[high])) /
                   rise(low, high);
        root = std::clamp<double>(root, distances[low], distances[high]);
    }
    return float(std::max(root, 0.0));
}

}  // namespace

Rows likeliest_distances(const Sites& sites, const SubstitutionModel& model, Monitor& monitor) {
    const size_t count = sites.rows.size(), known = sites.known, size = known + 1;
    if (model.slopes.size() != known * known)
        throw std::invalid_argument("the model lacks letters");
    struct alignas(64) Entry {
        Slopes slopes{};
    };
    std::vector<Entry> table(size * size);  // with zeros for a letter that is not known
    for (size_t pair = 0; pair < known * known; ++pair)
        table[pair / known * size + pair % known] = {model.slopes[pair]};
    std::vector<size_t> columns = counting(0, sites.weights.size());
    erase_if(columns, [&](size_t column) { return sites.weights[column] == 0; });
    const size_t width = columns.size();
    std::vector<Letter> codes(count * width);
    for (size_t row = 0; row < count; ++row) {
        for (size_t at = 0; at < width; ++at) {
            codes[row * width + at] = std::min(sites.rows[row][columns[at]], Letter(known));
        }
    }
    Rows distances(count);
    struct Known {
        const Entry* entries;  // for each letter of the other row
        uint32_t column;
        float weight;
    };
    std::vector<Known> own;  // a large family is mostly gaps, so these are few
    for (size_t row = 0; row < count; ++row) {
        own.clear();
        for (size_t at = 0; at < width; ++at) {
            if (const size_t code = codes[row * width + at]; code < known) {
                own.push_back(
                    {&table[code * size], uint32_t(at), float(sites.weights[columns[at]])});
            }
        }
        while (own.size() % sums_at_once) own.push_back({table.data(), 0, 0});
        for (size_t other = 0; other < row; ++other) {
            const Letter* const letters = codes.data() + other * width;
            Lanes sums[sums_at_once][vectors] = {};
            for (size_t first = 0; first < own.size(); first += sums_at_once) {
                for (size_t part = 0; part < sums_at_once; ++part) {
                    const auto& [entries, column, weight] = own[first + part];
                    const float* const slopes = entries[letters[column]].slopes.data();
                    for (size_t vector = 0; vector < vectors; ++vector) {
                        sums[part][vector] += simd::load(slopes + vector * lanes) * weight;
                    }
                }
            }
            Slopes total;
            for (size_t vector = 0; vector < vectors; ++vector) {
                simd::store(&total[vector * lanes], (sums[0][vector] + sums[1][vector]) +
                                                        (sums[2][vector] + sums[3][vector]));
            }
            distances[row].push_back(root_of(total, model.distances));
        }
        monitor.advance(0);
    }
    return distances;
}

}  // namespace aligncli::trees
