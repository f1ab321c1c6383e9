// Looks characters up in a table, by byte shuffles where the CPU has them.
#include "core/encoding.hpp"

#include <numeric>

#if defined(__x86_64__)
#include <immintrin.h>
#endif

namespace aligncli {
namespace {

constexpr size_t ascii_size = 128;

#if defined(__x86_64__)
// Encodes whole vectors for as long as they hold only the upper half of ASCII, where the letters
// are. Returns how many characters that was.
__attribute__((target("avx2"))) size_t encode_vectors(const Letter* table, Letters characters,
                                                      Letter* codes) {
    __m256i rows[4];
    for (int row = 0; row < 4; ++row) {
        const auto* entries = reinterpret_cast<const __m128i*>(table + ascii_size / 2) + row;
        rows[row] = _mm256_broadcastsi128_si256(_mm_loadu_si128(entries));
    }
    const __m256i lower_half_end = _mm256_set1_epi8(ascii_size / 2 - 1);
    size_t done = 0;
    for (; done + sizeof(__m256i) <= characters.size(); done += sizeof(__m256i)) {
        const auto* next = reinterpret_cast<const __m256i*>(characters.begin() + done);
        const __m256i bytes = _mm256_loadu_si256(next);
        if (_mm256_movemask_epi8(_mm256_cmpgt_epi8(bytes, lower_half_end)) != -1) break;
        // Bits 0 to 3 choose a column, and bits 4 and 5 a row. A blend reads the highest bit.
        const __m256i bit_4 = _mm256_slli_epi16(bytes, 3), bit_5 = _mm256_slli_epi16(bytes, 2);
        const __m256i capital = _mm256_blendv_epi8(_mm256_shuffle_epi8(rows[0], bytes),
                                                   _mm256_shuffle_epi8(rows[1], bytes), bit_4);
        const __m256i small = _mm256_blendv_epi8(_mm256_shuffle_epi8(rows[2], bytes),
                                                 _mm256_shuffle_epi8(rows[3], bytes), bit_4);
        _mm256_storeu_si256(reinterpret_cast<__m256i*>(codes + done),
                            _mm256_blendv_epi8(capital, small, bit_5));
    }
    return done;
}

// Takes at least one vector of characters. The last vector overlaps the one before it.
__attribute__((target("avx2"))) bool vectors_are_members(const uint8_t* members,
                                                         Letters characters) {
    const __m256i by_low_bits =
        _mm256_broadcastsi128_si256(_mm_loadu_si128(reinterpret_cast<const __m128i*>(members)));
    const __m256i by_high_bits = _mm256_set1_epi64x(int64_t(0x8040201008040201));
    const size_t last = characters.size() - sizeof(__m256i);
    __m256i missing = _mm256_setzero_si256();
    for (size_t start = 0; start < characters.size(); start += sizeof(__m256i)) {
        const Letter* next = characters.begin() + std::min(start, last);
        const __m256i bytes = _mm256_loadu_si256(reinterpret_cast<const __m256i*>(next));
        const __m256i high = _mm256_srli_epi16(bytes, 4) & _mm256_set1_epi8(0x0F);
        // The first shuffle gives zero for a byte beyond ASCII.
        missing |=
            ~_mm256_shuffle_epi8(by_low_bits, bytes) & _mm256_shuffle_epi8(by_high_bits, high);
    }
    return _mm256_testz_si256(missing, missing);
}
#endif

}  // namespace

Encoding::Encoding(Letters codes_of_ascii) {
    if (codes_of_ascii.size() != ascii_size)
        throw std::invalid_argument("ASCII has 128 characters");
    codes_.fill(no_code);
    std::copy(codes_of_ascii.begin(), codes_of_ascii.end(), codes_.begin());
    for (size_t character = 0; character < ascii_size; ++character) {
        if (codes_[character] != no_code) members_[character % 16] |= uint8_t(1 << character / 16);
    }
}

void Encoding::encode(Letters characters, Letter* codes) const {
    constexpr size_t singly = 32;  // enough to get past a vector that holds other characters
    for (size_t done = 0; done < characters.size();) {
#if defined(__x86_64__)
        if (__builtin_cpu_supports("avx2")) {
            const Letters rest = characters.part(done, characters.size());
            done += encode_vectors(codes_.data(), rest, codes + done);
        }
#endif
        for (Letter character : characters.part(done, singly)) codes[done++] = codes_[character];
    }
}

Sequences Encoding::sequences(const std::vector<Letters>& characters) const {
    std::vector<size_t> lengths;
    for (Letters each : characters) lengths.push_back(each.size());
    std::vector<Letter> joined;
    joined.reserve(std::accumulate(lengths.begin(), lengths.end(), size_t{0}));
    for (Letters each : characters) joined.insert(joined.end(), each.begin(), each.end());
    encode(joined, joined.data());
    return {std::move(joined), lengths};
}

bool Encoding::covers(Letters characters) const {
#if defined(__x86_64__)
    if (characters.size() >= sizeof(__m256i) && __builtin_cpu_supports("avx2")) {
        return vectors_are_members(members_.data(), characters);
    }
#endif
    return std::all_of(characters.begin(), characters.end(),
                       [&](Letter character) { return codes_[character] != no_code; });
}

}  // namespace aligncli
