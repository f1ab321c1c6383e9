// CRC-32 by tables, after carry-less multiplication has shortened the bytes where the CPU has it.
#include "index/checksum.hpp"

#include <array>
#include <cstring>

#if defined(__x86_64__)
#include <wmmintrin.h>
#endif

namespace aligncli {
namespace {

constexpr uint32_t initial_crc = ~uint32_t{0};

// A remainder times x to this power. As in zlib, the highest bit stands for the lowest power.
constexpr uint32_t shifted(uint32_t remainder, int bits) {
    while (bits--) remainder = (remainder >> 1) ^ (remainder & 1 ? 0xEDB88320 : 0);
    return remainder;
}

// Entry [n][byte] is the CRC register after that byte and n zero bytes.
constexpr auto crc_tables = [] {
    std::array<std::array<uint32_t, 256>, 8> tables{};
    for (uint32_t byte = 0; byte < 256; ++byte) {
        uint32_t crc = byte;
        for (auto& table : tables) table[byte] = crc = shifted(crc, 8);
    }
    return tables;
}();

uint32_t by_tables(uint32_t crc, Letters bytes) {
    for (size_t offset = 0; offset < bytes.size(); offset += 8) {
        uint64_t word;
        std::memcpy(&word, bytes.begin() + offset, 8);
        word ^= crc;
        crc = 0;
        for (int byte = 0; byte < 8; ++byte) crc ^= crc_tables[7 - byte][word >> 8 * byte & 255];
    }
    return crc;
}

#if defined(__x86_64__)
// Folds the bytes, 64 at a time, into 64 that have the same remainder (Gopal and others, 2009).
__attribute__((target("pclmul"))) uint32_t by_folding(Letters bytes) {
    constexpr int lanes = 4, stride_bits = 128 * lanes;
    constexpr uint32_t one = 0x80000000;
    constexpr int64_t for_first_half = int64_t{shifted(one, stride_bits + 32)} << 1;
    constexpr int64_t for_second_half = int64_t{shifted(one, stride_bits - 32)} << 1;
    const __m128i factors = _mm_set_epi64x(for_second_half, for_first_half);

    __m128i folded[lanes];
    std::memcpy(folded, bytes.begin(), sizeof folded);
    folded[0] ^= _mm_cvtsi32_si128(int(initial_crc));
    for (size_t offset = sizeof folded; offset < bytes.size(); offset += sizeof folded) {
        const auto* next = reinterpret_cast<const __m128i*>(bytes.begin() + offset);
        for (int lane = 0; lane < lanes; ++lane) {
            folded[lane] = _mm_clmulepi64_si128(folded[lane], factors, 0x00) ^
                           _mm_clmulepi64_si128(folded[lane], factors, 0x11) ^
                           _mm_loadu_si128(next + lane);
        }
    }
    return by_tables(0, {reinterpret_cast<const Letter*>(folded), sizeof folded});
}
#endif

}  // namespace

uint32_t checksum(Letters bytes) {
#if defined(__x86_64__)
    if (!bytes.empty() && __builtin_cpu_supports("pclmul")) return ~by_folding(bytes);
#endif
    return ~by_tables(initial_crc, bytes);
}

}  // namespace aligncli
