// The running maximum of lanes, with few of the slow moves between halves of a vector.
#pragma once

#include "simd/vector.hpp"

namespace aligncli::simd {

// The largest of the lanes below each lane, and in every lane the largest of all.
template <class Lanes>
struct Maxima {
    Lanes below, overall;
};

// No lane may be negative.
template <class Lanes>
inline Maxima<Lanes> maxima_of(Lanes lanes) {
    const Lanes highest = running_max(lanes);
    return {shift_up<1>(highest), broadcast(highest[lane_count<LaneOf<Lanes>> - 1])};
}

#if defined(__AVX2__) && !defined(__AVX512BW__)
inline Maxima<Vector<int16_t>> maxima_of(Vector<int16_t> lanes) {
    auto within = __m256i(lanes);
    within = _mm256_max_epi16(within, _mm256_slli_si256(within, 2));
    within = _mm256_max_epi16(within, _mm256_slli_si256(within, 4));
    within = _mm256_max_epi16(within, _mm256_slli_si256(within, 8));
    const __m256i own = _mm256_shuffle_epi8(within, _mm256_set1_epi16(0x0F0E));
    const __m256i lower = _mm256_permute2x128_si256(own, own, 0x08);
    const __m256i other = _mm256_permute2x128_si256(own, own, 0x01);
    return {Vector<int16_t>(_mm256_max_epi16(_mm256_slli_si256(within, 2), lower)),
            Vector<int16_t>(_mm256_max_epi16(own, other))};
}
#endif

}  // namespace aligncli::simd
