// Moves bytes into lanes and out of them, for kernels that give each lane a sequence of its own.
#pragma once

#include <array>

#include "simd/vector.hpp"

namespace aligncli::simd {

// Byte shuffles work within sections of a vector that are this long.
constexpr size_t section_bytes = 16;

using Transposed = std::array<Bytes, section_bytes>;

// A vector whose sections come from `source(0)`, `source(1)` and so on.
template <class Source>
inline Bytes load_sections(Source source) {
#if defined(__AVX2__)
    const auto section = [&](size_t index) {
        return _mm_loadu_si128(reinterpret_cast<const __m128i*>(source(index)));
    };
    const __m256i low = _mm256_set_m128i(section(1), section(0));
#if defined(__AVX512BW__)
    const __m256i high = _mm256_set_m128i(section(3), section(2));
    return Bytes(_mm512_inserti64x4(_mm512_castsi256_si512(low), high, 1));
#else
    return Bytes(low);
#endif
#else
    return load(reinterpret_cast<const int8_t*>(source(0)));
#endif
}

// Bytes of the two in turn, in each section: those of its lower half, and those of its upper.
inline std::pair<Bytes, Bytes> interleave(Bytes first, Bytes second) {
#if defined(__AVX512BW__)
    return {Bytes(_mm512_unpacklo_epi8(__m512i(first), __m512i(second))),
            Bytes(_mm512_unpackhi_epi8(__m512i(first), __m512i(second)))};
#elif defined(__AVX2__)
    return {Bytes(_mm256_unpacklo_epi8(__m256i(first), __m256i(second))),
            Bytes(_mm256_unpackhi_epi8(__m256i(first), __m256i(second)))};
#elif defined(__SSE2__)
    return {Bytes(_mm_unpacklo_epi8(__m128i(first), __m128i(second))),
            Bytes(_mm_unpackhi_epi8(__m128i(first), __m128i(second)))};
#else
    Bytes lower{}, upper{};
    for (size_t lane = 0; lane < section_bytes; ++lane) {
        lower[lane] = (lane % 2 ? second : first)[lane / 2];
        upper[lane] = (lane % 2 ? second : first)[(section_bytes + lane) / 2];
    }
    return {lower, upper};
#endif
}

// Reads `section_bytes` bytes from `row(lane)` for each lane. Column i holds every row's byte i.
template <class Row>
inline Transposed transposed(Row row) {
    constexpr size_t half = section_bytes / 2;
    Transposed columns;
#pragma GCC unroll 16
    for (size_t index = 0; index < section_bytes; ++index) {
        columns[index] =
            load_sections([&](size_t section) { return row(section * section_bytes + index); });
    }
    // Each round moves one bit of a byte's vector number into its lane number, and one back.
#pragma GCC unroll 4
    for (size_t moved = 1; moved < section_bytes; moved *= 2) {
        const Transposed earlier = columns;
#pragma GCC unroll 8
        for (size_t index = 0; index < half; ++index) {
            const auto [lower, upper] = interleave(earlier[index], earlier[half + index]);
            columns[2 * index] = lower;
            columns[2 * index + 1] = upper;
        }
    }
    return columns;
}

// One bit for each lane that is negative, as the true lanes of a comparison are.
inline uint64_t lane_bits(Bytes lanes) {
#if defined(__AVX512BW__)
    return _mm512_movepi8_mask(__m512i(lanes));
#elif defined(__AVX2__)
    return uint32_t(_mm256_movemask_epi8(__m256i(lanes)));
#elif defined(__SSE2__)
    return uint32_t(_mm_movemask_epi8(__m128i(lanes)));
#else
    uint64_t bits = 0;
    if (!any(lanes < 0)) return bits;
    for (size_t lane = 0; lane < vector_bytes; ++lane) bits |= uint64_t{lanes[lane] < 0} << lane;
    return bits;
#endif
}

// How many lanes have none of these bits.
inline int count_without(Bytes lanes, int8_t bits) {
#if defined(__AVX512BW__)
    return __builtin_popcountll(_mm512_testn_epi8_mask(__m512i(lanes), __m512i(broadcast(bits))));
#elif defined(__AVX2__)
    return __builtin_popcountll(lane_bits((lanes & bits) == 0));
#else
    const auto ones = Vector<uint64_t>(((lanes & bits) == 0) & 1);
    return int((ones[0] + ones[1]) * (UINT64_MAX / UINT8_MAX) >> 56);
#endif
}

// One byte into each 32-bit lane. None may be negative.
inline Vector<uint32_t> load_widened(const int8_t* source) {
#if defined(__AVX512BW__)
    return Vector<uint32_t>(
        _mm512_cvtepu8_epi32(_mm_loadu_si128(reinterpret_cast<const __m128i*>(source))));
#elif defined(__AVX2__)
    return Vector<uint32_t>(
        _mm256_cvtepu8_epi32(_mm_loadl_epi64(reinterpret_cast<const __m128i*>(source))));
#else
    const Bytes halves = interleave(load(source), Bytes{}).first;
    return Vector<uint32_t>(interleave(halves, Bytes{}).first);
#endif
}

using UnsignedBytes = Vector<uint8_t>;

// An integer with one bit for each byte of a vector.
using LaneBits = std::conditional_t<vector_bytes == 64, uint64_t,
                                    std::conditional_t<vector_bytes == 32, uint32_t, uint16_t>>;

// Sets the bit of each lane of 8 or 16 bits in which the two are equal. The store is volatile, or
// the compiler would first gather neighbouring ones in a vector, which is slower.
template <class Lanes>
inline void store_equal_bits(volatile LaneBits& bits, Lanes first, Lanes second) {
#if defined(__AVX512BW__)
    const auto one = __m512i(first), other = __m512i(second);
    bits = sizeof(LaneOf<Lanes>) == 1 ? _mm512_cmpeq_epi8_mask(one, other)
                                      : _mm512_cmpeq_epi16_mask(one, other);
#elif defined(__aarch64__)
    const uint8x16_t weights = {1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128};
    const uint8x16_t set = vandq_u8(uint8x16_t(first == second), weights);
    bits = LaneBits(vaddv_u8(vget_low_u8(set)) | vaddv_u8(vget_high_u8(set)) << 8);
#else
    bits = LaneBits(lane_bits(Bytes(first == second)));
#endif
}

// Which of those bits is that of a lane with so many bytes.
constexpr size_t bit_of_lane(size_t lane, size_t lane_bytes) {
    return vector_bytes == 64 ? lane : lane * lane_bytes;
}

// A table of sixteen bytes, in which all but the first and the last are the same.
class ThreeSteps {
  public:
    ThreeSteps(uint8_t first, uint8_t between, uint8_t last)
        : first_(broadcast(first)), between_(broadcast(between)), last_(broadcast(last)) {
        UnsignedBytes places{};
#pragma GCC unroll 64
        for (size_t lane = 0; lane < vector_bytes; ++lane) places[lane] = lane % section_bytes;
        table_ = compared(places);
    }

    UnsignedBytes at(UnsignedBytes places) const {
#if defined(__AVX512BW__)
        return UnsignedBytes(_mm512_shuffle_epi8(__m512i(table_), __m512i(places)));
#elif defined(__AVX2__)
        return UnsignedBytes(_mm256_shuffle_epi8(__m256i(table_), __m256i(places)));
#else
        return compared(places);
#endif
    }

  private:
    UnsignedBytes compared(UnsignedBytes places) const {
        return places == 0 ? first_ : places == uint8_t{section_bytes - 1} ? last_ : between_;
    }

    UnsignedBytes first_, between_, last_, table_;
};

// Calls `visit(lane)` for each lane in which a comparison is true.
template <class Visit>
inline void each_true_lane(Bytes comparison, Visit visit) {
    for (uint64_t bits = lane_bits(comparison); bits != 0; bits &= bits - 1) {
        visit(size_t(__builtin_ctzll(bits)));
    }
}

}  // namespace aligncli::simd
