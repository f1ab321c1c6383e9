// The vector type that kernels are written over. Arithmetic comes from the compiler's vector
// extensions; only what they cannot express well has a version for each instruction set.
#pragma once

#ifndef ALIGNCLI_KERNEL_SET
#error "A source that uses vectors must be among the kernel_sources in CMakeLists.txt."
#endif

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <type_traits>
#include <utility>

#if defined(__SSE2__)
#include <immintrin.h>
#elif defined(__aarch64__)
#include <arm_neon.h>
#endif

namespace aligncli::simd {

#if defined(__AVX512BW__)
constexpr size_t vector_bytes = 64;
#elif defined(__AVX2__)
constexpr size_t vector_bytes = 32;
#else
constexpr size_t vector_bytes = 16;
#endif

// Names a vector type, since an alias template cannot carry the attribute itself.
template <class Lane>
struct VectorOf {
    typedef Lane Type __attribute__((vector_size(vector_bytes)));
};

template <class Lane>
using Vector = typename VectorOf<Lane>::Type;

template <class Lane>
constexpr size_t lane_count = vector_bytes / sizeof(Lane);

template <class Lanes>
using LaneOf = std::decay_t<decltype(std::declval<Lanes>()[0])>;

using Bytes = Vector<int8_t>;

template <class Lane>
inline Vector<Lane> broadcast(Lane value) {
    return Vector<Lane>{} + value;
}

template <class Lane>
inline Vector<Lane> load(const Lane* source) {
    Vector<Lane> lanes;
    std::memcpy(&lanes, source, sizeof lanes);
    return lanes;
}

// As many 16-bit numbers as there are 32-bit lanes.
inline Vector<uint32_t> load_widened(const uint16_t* source) {
#if defined(__AVX512BW__)
    return Vector<uint32_t>(
        _mm512_cvtepu16_epi32(_mm256_loadu_si256(reinterpret_cast<const __m256i*>(source))));
#elif defined(__AVX2__)
    return Vector<uint32_t>(
        _mm256_cvtepu16_epi32(_mm_loadu_si128(reinterpret_cast<const __m128i*>(source))));
#else
    typedef uint16_t Narrow __attribute__((vector_size(vector_bytes / 2)));
    Narrow narrow;
    std::memcpy(&narrow, source, sizeof narrow);
    return __builtin_convertvector(narrow, Vector<uint32_t>);
#endif
}

template <class Lanes>
inline void store(LaneOf<Lanes>* destination, Lanes lanes) {
    std::memcpy(destination, &lanes, sizeof lanes);
}

// One byte for each lane. The lanes must be from 0 to 255.
inline void store_as_bytes(uint8_t* destination, Vector<int16_t> lanes) {
#if defined(__AVX512BW__)
    const __m256i bytes = _mm512_cvtepi16_epi8(__m512i(lanes));
#elif defined(__AVX2__)
    const __m128i bytes = _mm_packus_epi16(_mm256_castsi256_si128(__m256i(lanes)),
                                           _mm256_extracti128_si256(__m256i(lanes), 1));
#else
    typedef uint8_t Narrow __attribute__((vector_size(lane_count<int16_t>)));
    const Narrow bytes = __builtin_convertvector(lanes, Narrow);
#endif
    std::memcpy(destination, &bytes, lane_count<int16_t>);
}

inline void store_as_bytes(uint8_t* destination, Vector<int32_t> lanes) {
#if defined(__AVX512BW__)
    const __m128i bytes = _mm512_cvtepi32_epi8(__m512i(lanes));
#elif defined(__AVX2__)
    const __m128i halves = _mm_packs_epi32(_mm256_castsi256_si128(__m256i(lanes)),
                                           _mm256_extracti128_si256(__m256i(lanes), 1));
    const __m128i bytes = _mm_packus_epi16(halves, halves);
#elif defined(__SSE2__)
    const __m128i halves = _mm_packs_epi32(__m128i(lanes), __m128i(lanes));
    const __m128i bytes = _mm_packus_epi16(halves, halves);
#else
    typedef uint8_t Narrow __attribute__((vector_size(lane_count<int32_t>)));
    const Narrow bytes = __builtin_convertvector(lanes, Narrow);
#endif
    std::memcpy(destination, &bytes, lane_count<int32_t>);
}

template <class Lanes>
inline Lanes max(Lanes first, Lanes second) {
    return first > second ? first : second;
}

template <class Lanes>
inline Lanes min(Lanes first, Lanes second) {
    return first < second ? first : second;
}

// Whether any bit is set, as in the result of a comparison.
template <class Lanes>
inline bool any(Lanes lanes) {
#if defined(__AVX512BW__)
    return _mm512_test_epi64_mask(__m512i(lanes), __m512i(lanes)) != 0;
#elif defined(__AVX2__)
    return !_mm256_testz_si256(__m256i(lanes), __m256i(lanes));
#else
    const auto halves = Vector<uint64_t>(lanes);
    return (halves[0] | halves[1]) != 0;
#endif
}

// One bit for each lane that is above the limit.
inline unsigned lanes_above(Vector<float> lanes, float limit) {
#if defined(__AVX512BW__)
    return _mm512_cmp_ps_mask(__m512(lanes), _mm512_set1_ps(limit), _CMP_GT_OQ);
#elif defined(__AVX2__)
    return _mm256_movemask_ps(__m256(lanes > limit));
#elif defined(__SSE2__)
    return _mm_movemask_ps(__m128(lanes > limit));
#else
    const Vector<int32_t> bits = (lanes > limit) & Vector<int32_t>{1, 2, 4, 8};
    return bits[0] | bits[1] | bits[2] | bits[3];
#endif
}

// Moves every lane `Count` places up and fills the lowest with zero.
template <size_t Count, class Lanes>
inline Lanes shift_up(Lanes lanes) {
    constexpr int bytes = Count * sizeof(LaneOf<Lanes>);
#if defined(__AVX512BW__)
    const auto whole = __m512i(lanes);
    if constexpr (bytes % 4 == 0) {
        return Lanes(_mm512_alignr_epi32(whole, __m512i{}, 16 - bytes / 4));
    } else {
        const __m512i lower = _mm512_alignr_epi32(whole, __m512i{}, 12);
        return Lanes(_mm512_alignr_epi8(whole, lower, 16 - bytes));
    }
#elif defined(__AVX2__)
    const auto whole = __m256i(lanes);
    const __m256i lower = _mm256_permute2x128_si256(whole, whole, 0x08);
    if constexpr (bytes == 16) {
        return Lanes(lower);
    } else {
        return Lanes(_mm256_alignr_epi8(whole, lower, 16 - bytes));
    }
#elif defined(__SSE2__)
    return Lanes(_mm_slli_si128(__m128i(lanes), bytes));
#elif defined(__aarch64__)
    return Lanes(vextq_s8(vdupq_n_s8(0), int8x16_t(lanes), 16 - bytes));
#else
    Lanes shifted{};
    std::memcpy(reinterpret_cast<char*>(&shifted) + bytes, &lanes, vector_bytes - bytes);
    return shifted;
#endif
}

// Moves every lane one place up and puts `lowest` in the place that comes free.
template <class Lanes>
inline Lanes shift_in(Lanes lanes, LaneOf<Lanes> lowest) {
    using Lane = LaneOf<Lanes>;
    if constexpr (std::is_integral_v<Lane>) {
        const Vector<uint64_t> single = {std::make_unsigned_t<Lane>(lowest)};
        return shift_up<1>(lanes) | Lanes(single);
    } else {
        return shift_up<1>(lanes) + Lanes{lowest};
    }
}

// Each lane becomes the largest of itself and the lanes below it. No lane may be negative.
template <size_t Step = 1, class Lanes>
inline Lanes running_max(Lanes lanes) {
    if constexpr (Step < lane_count<LaneOf<Lanes>>) {
        return running_max<2 * Step>(max(lanes, shift_up<Step>(lanes)));
    } else {
        return lanes;
    }
}

// The largest lane, or zero if all are negative.
template <class Lanes>
inline LaneOf<Lanes> largest(Lanes lanes) {
    return running_max(max(lanes, Lanes{}))[lane_count<LaneOf<Lanes>> - 1];
}

// max(first - second, 0), for lanes of 8 or 16 bits that are not negative.
template <class Lanes>
inline Lanes subtract_to_zero(Lanes first, Lanes second) {
    static_assert(sizeof(LaneOf<Lanes>) <= 2);
#if defined(__SSE2__)
    constexpr bool are_bytes = sizeof(LaneOf<Lanes>) == 1;
    if constexpr (sizeof(Lanes) == 16) {
        const auto one = __m128i(first), other = __m128i(second);
        return Lanes(are_bytes ? _mm_subs_epu8(one, other) : _mm_subs_epu16(one, other));
    } else if constexpr (sizeof(Lanes) == 32) {
        const auto one = __m256i(first), other = __m256i(second);
        return Lanes(are_bytes ? _mm256_subs_epu8(one, other) : _mm256_subs_epu16(one, other));
    } else {
        const auto one = __m512i(first), other = __m512i(second);
        return Lanes(are_bytes ? _mm512_subs_epu8(one, other) : _mm512_subs_epu16(one, other));
    }
#else
    return max(first, second) - second;
#endif
}

// A sum that stops at the lowest and the highest byte.
inline Bytes saturating_add(Bytes first, Bytes second) {
#if defined(__AVX512BW__)
    return Bytes(_mm512_adds_epi8(__m512i(first), __m512i(second)));
#elif defined(__AVX2__)
    return Bytes(_mm256_adds_epi8(__m256i(first), __m256i(second)));
#elif defined(__SSE2__)
    return Bytes(_mm_adds_epi8(__m128i(first), __m128i(second)));
#elif defined(__aarch64__)
    return Bytes(vqaddq_s8(int8x16_t(first), int8x16_t(second)));
#else
    const Bytes lowest = INT8_MIN - min(first, Bytes{}), highest = INT8_MAX - max(first, Bytes{});
    return first + min(max(second, lowest), highest);
#endif
}

// Sums and differences that wrap around, which signed lanes are not allowed to.
template <class Lanes, class Unsigned = Vector<std::make_unsigned_t<LaneOf<Lanes>>>>
inline Lanes wrapping_add(Lanes first, Lanes second) {
    return Lanes(Unsigned(first) + Unsigned(second));
}

template <class Lanes, class Unsigned = Vector<std::make_unsigned_t<LaneOf<Lanes>>>>
inline Lanes wrapping_subtract(Lanes first, Lanes second) {
    return Lanes(Unsigned(first) - Unsigned(second));
}

constexpr size_t lookup_size = 32;

// table[index] in every lane, for a table of `lookup_size` bytes.
inline Bytes lookup(const int8_t* table, Bytes indexes) {
#if defined(__AVX2__)
    const __m128i low = _mm_loadu_si128(reinterpret_cast<const __m128i*>(table));
    const __m128i high = _mm_loadu_si128(reinterpret_cast<const __m128i*>(table + 16));
#if defined(__AVX512BW__)
    const auto from_low = Bytes(_mm512_shuffle_epi8(_mm512_broadcast_i32x4(low), __m512i(indexes)));
    const auto from_high =
        Bytes(_mm512_shuffle_epi8(_mm512_broadcast_i32x4(high), __m512i(indexes)));
#else
    const auto from_low =
        Bytes(_mm256_shuffle_epi8(_mm256_broadcastsi128_si256(low), __m256i(indexes)));
    const auto from_high =
        Bytes(_mm256_shuffle_epi8(_mm256_broadcastsi128_si256(high), __m256i(indexes)));
#endif
    return indexes > 15 ? from_high : from_low;
#elif defined(__aarch64__)
    return Bytes(vqtbl2q_s8({{vld1q_s8(table), vld1q_s8(table + 16)}}, uint8x16_t(indexes)));
#else
    int8_t found[vector_bytes];
    store(found, indexes);
    for (int8_t& entry : found) entry = table[entry];
    return load(found);
#endif
}

// Sixteen bytes on every kernel set, for work whose result depends on the number of lanes.
typedef uint8_t Sixteen __attribute__((vector_size(16)));

inline Sixteen load_sixteen(const uint8_t* source) {
    Sixteen lanes;
    std::memcpy(&lanes, source, sizeof lanes);
    return lanes;
}

inline void store_sixteen(uint8_t* destination, Sixteen lanes) {
    std::memcpy(destination, &lanes, sizeof lanes);
}

inline Sixteen reversed(Sixteen lanes) {
    typedef uint64_t Halves __attribute__((vector_size(16)));
    const auto halves = Halves(lanes);
    return Sixteen(Halves{__builtin_bswap64(halves[1]), __builtin_bswap64(halves[0])});
}

// Moves every lane `Count` places up, or down if that is negative, and fills with zero.
template <int Count>
inline Sixteen slide(Sixteen lanes) {
    constexpr int up = Count > 0 ? Count : 0, down = up - Count;
#if defined(__SSE2__)
    return Sixteen(up ? _mm_slli_si128(__m128i(lanes), up) : _mm_srli_si128(__m128i(lanes), down));
#else
    uint8_t padded[3 * sizeof lanes] = {};
    store_sixteen(padded + sizeof lanes, lanes);
    return load_sixteen(padded + sizeof lanes + down - up);
#endif
}

inline uint8_t largest_of(Sixteen lanes) {
    lanes = max(lanes, slide<-8>(lanes));
    lanes = max(lanes, slide<-4>(lanes));
    lanes = max(lanes, slide<-2>(lanes));
    return max(lanes, slide<-1>(lanes))[0];
}

}  // namespace aligncli::simd
