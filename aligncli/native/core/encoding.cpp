// Looks characters up in a table, by byte shuffles where the CPU has them.
#include "core/encoding.hpp"

#include <cstring>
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
#endif

}  // namespace

Encoding::Encoding(Letters codes_of_ascii) {
    if (codes_of_ascii.size() != ascii_size)
        throw std::invalid_argument("ASCII has 128 characters");
    codes_.fill(no_code);
    std::copy(codes_of_ascii.begin(), codes_of_ascii.end(), codes_.begin());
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

bool Encoding::covers(const std::vector<Letters>& characters) const {
    // Short sequences share a block, so that few characters are left over from whole vectors.
    std::array<Letter, 4096> block;
    size_t used = 0;
    const auto covers_block = [&] {
        encode({block.data(), used}, block.data());
        return !std::memchr(block.data(), no_code, used);
    };
    for (Letters each : characters) {
        for (size_t start = 0; start < each.size();) {
            const Letters part = each.part(start, block.size() - used);
            std::copy(part.begin(), part.end(), block.data() + used);
            start += part.size();
            used += part.size();
            if (used < block.size()) continue;
            if (!covers_block()) return false;
            used = 0;
        }
    }
    return covers_block();
}

}  // namespace aligncli
