// Mott's trimming keeps the longest stretch with the highest sum of quality above the limit.
#include "mapping/trimming.hpp"

#include "mapping/tuning.hpp"

namespace aligncli::mapping {
namespace {

constexpr int phred_offset = 33;

// Only Sanger and Illumina reads are trimmed. A nanopore read has low qualities throughout.
bool fails_at_its_ends(Letters qualities) {
    const auto is_good = [](Letter quality) { return quality >= phred_offset + good_quality; };
    return qualities.size() <= longest_trimmed_read &&
           4 * size_t(std::count_if(qualities.begin(), qualities.end(), is_good)) >=
               qualities.size();
}

Span best_stretch(Letters qualities, int min_quality) {
    Span best{0, 0};
    int64_t highest = 0, total = 0;
    for (size_t start = 0, end = 1; end <= qualities.size(); ++end) {
        total += std::min(qualities[end - 1] - phred_offset - min_quality, most_quality_gain);
        if (total < 0) {
            total = 0, start = end;
        } else if (total > highest ||
                   (total == highest && end - start > best.second - best.first)) {
            highest = total, best = {start, end};
        }
    }
    return best;
}

}  // namespace

Span Trimming::good_part(Letters letters, Letters qualities) const {
    const bool trims =
        min_quality && !qualities.empty() && (are_traces || fails_at_its_ends(qualities));
    auto [start, end] = trims ? best_stretch(qualities, min_quality) : Span{0, letters.size()};
    while (start < end && letters[end - 1] == unknown) --end;
    while (start < end && letters[start] == unknown) ++start;
    return {start, end};
}

}  // namespace aligncli::mapping
