// Checks the pages of an index file against their CRC-32.
#include "index/pages.hpp"

#include <array>
#include <string>

namespace aligncli {
namespace {

// Entry [n][byte] is the CRC register after that byte and n zero bytes.
constexpr auto crc_tables = [] {
    std::array<std::array<uint32_t, 256>, 8> tables{};
    for (uint32_t byte = 0; byte < 256; ++byte) {
        uint32_t crc = byte;
        for (auto& table : tables) {
            for (int bit = 0; bit < 8; ++bit) crc = (crc >> 1) ^ (crc & 1 ? 0xEDB88320 : 0);
            table[byte] = crc;
        }
    }
    return tables;
}();

// The same as zlib's crc32, which kernels cannot call without the GIL or a library to link.
uint32_t page_checksum(const Letter* page) {
    uint32_t crc = ~uint32_t{0};
    for (size_t offset = 0; offset < Pages::page_bytes; offset += 8) {
        uint64_t word;
        std::memcpy(&word, page + offset, 8);
        word ^= crc;
        crc = 0;
        for (int byte = 0; byte < 8; ++byte) crc ^= crc_tables[7 - byte][word >> 8 * byte & 255];
    }
    return ~crc;
}

size_t checked_count(Letters file, size_t page_count) {
    if (page_count > file.size() / (Pages::page_bytes + sizeof(uint32_t))) {
        throw std::invalid_argument("the file is shorter than its pages");
    }
    return page_count;
}

}  // namespace

Pages::Pages(Letters file, size_t page_count)
    : bytes_(file.begin()),
      size_(checked_count(file, page_count) * page_bytes),
      is_checked_(page_count) {}

void Pages::check(size_t page) const {
    if (page >= is_checked_.size()) throw DamagedIndex("it points past its end");
    uint32_t expected;
    std::memcpy(&expected, bytes_ + size_ + page * sizeof expected, sizeof expected);
    if (page_checksum(bytes_ + page * page_bytes) != expected) {
        throw DamagedIndex("the page at byte " + std::to_string(page * page_bytes) +
                           " fails its checksum");
    }
    is_checked_[page].store(true, std::memory_order_relaxed);
}

}  // namespace aligncli
