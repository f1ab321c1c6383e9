// The running maximum of 32-bit lanes, with few of the slow moves between halves of a vector.
#pragma once

#include "simd/vector.hpp"

namespace aligncli::simd {

// The largest of the lanes below each lane, and in every lane the largest of all.
struct Maxima {
    Vector<int32_t> below, overall;
};

// No lane may be negative.
inline Maxima maxima_of(Vector<int32_t> lanes) {
#if defined(__AVX2__) && !defined(__AVX512BW__)
    auto within = __m256i(lanes);
    within = _mm256_max_epi32(within, _mm256_slli_si256(within, 4));
    within = _mm256_max_epi32(within, _mm256_slli_si256(within, 8));
    const __m256i own = _mm256_shuffle_epi32(within, 0xFF);
    const __m256i lower = _mm256_permute2x128_si256(own, own, 0x08);
    const __m256i other = _mm256_permute2x128_si256(own, own, 0x01);
    return {Vector<int32_t>(_mm256_max_epi32(_mm256_slli_si256(within, 4), lower)),
            Vector<int32_t>(_mm256_max_epi32(own, other))};
#else
    const Vector<int32_t> highest = running_max(lanes);
    return {shift_up<1>(highest), broadcast(highest[lane_count<int32_t> - 1])};
#endif
}

}  // namespace aligncli::simd
