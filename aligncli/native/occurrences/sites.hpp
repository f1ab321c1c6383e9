// The rule that makes one row of the neighbouring ends of a site.
#pragma once

#include "core/sequences.hpp"

namespace aligncli {

// A place where a pattern ends within the allowed edits.
struct End {
    size_t record, position;  // of the last letter
    size_t distance;
    bool has_gaps;
    bool is_listed = false;
};

// Drops everything but the ends or hits at the least distance.
template <class Found>
void keep_closest(std::vector<Found>& found) {
    size_t least = SIZE_MAX;
    for (const Found& each : found) least = std::min<size_t>(least, each.distance);
    erase_if(found, [&](const Found& each) { return each.distance > least; });
}

// Marks the ends to list, among those of one record in order of position. `circumference` is zero
// for a linear record.
inline void choose_sites(End* ends, size_t count, size_t pattern_length, size_t circumference) {
    // Alignments that meet anywhere end no further apart than their distances add up to. The
    // second test makes sure that the two overlap.
    const auto is_one_site = [&](const End& earlier, const End& later, size_t apart) {
        return apart <= earlier.distance + later.distance &&
               apart + later.distance < pattern_length;
    };
    const auto is_covered = [&](size_t index, bool looks_ahead) {
        for (size_t steps = 1; steps < count; ++steps) {
            const size_t other = (looks_ahead ? index + steps : index + count - steps) % count;
            const End &earlier = ends[looks_ahead ? index : other],
                      &later = ends[looks_ahead ? other : index];
            const bool wraps = later.position < earlier.position;
            const size_t apart = later.position + (wraps ? circumference : 0) - earlier.position;
            if ((wraps && !circumference) || apart > 2 * ends[index].distance) break;
            if (ends[other].is_listed && is_one_site(earlier, later, apart)) return true;
        }
        return false;
    };
    std::vector<size_t> order = counting(0, count);
    std::sort(order.begin(), order.end(), [&](size_t one, size_t other) {
        return std::tie(ends[one].distance, ends[one].has_gaps, other) <
               std::tie(ends[other].distance, ends[other].has_gaps, one);
    });
    for (size_t index : order)
        ends[index].is_listed = !is_covered(index, false) && !is_covered(index, true);
}

}  // namespace aligncli
