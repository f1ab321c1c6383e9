// The bytes of an index file. Each page is compared with its checksum when it is first read.
#pragma once

#include <atomic>
#include <cstring>

#include "core/sequences.hpp"

namespace aligncli {

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "index files are little-endian");

// Thrown when the contents of an index file cannot be right.
struct DamagedIndex : std::runtime_error {
    using std::runtime_error::runtime_error;
};

// Gives checked access to a mapped index file. Threads may share it.
class Pages {
  public:
    static constexpr size_t page_bytes = 4096;

    // The file is `page_count` pages, and then the CRC-32 of each.
    Pages(Letters file, size_t page_count);
    Pages(const Pages&) = delete;

    // Some bytes of the file, after checking every page that they touch.
    Letters read(size_t offset, size_t count) const {
        if (offset > size_ || count > size_ - offset) throw DamagedIndex("it points past its end");
        for (size_t page = offset / page_bytes; page * page_bytes < offset + count; ++page) {
            page_from(page * page_bytes);
        }
        return {bytes_ + offset, count};
    }

    // The bytes from `offset` to the end of its page.
    const Letter* page_from(size_t offset) const {
        const size_t page = offset / page_bytes;
        if (offset >= size_ || !is_checked_[page].load(std::memory_order_relaxed)) check(page);
        return bytes_ + offset;
    }

    // Inlined by force, or GCC takes it for a function with no effect and drops the call.
    __attribute__((always_inline)) void prefetch(size_t offset) const {
        __builtin_prefetch(bytes_ + std::min(offset, size_));
    }

    template <class Number>
    Number number(size_t offset) const {
        Number value;
        std::memcpy(&value, read(offset, sizeof value).begin(), sizeof value);
        return value;
    }

  private:
    void check(size_t page) const;

    const Letter* bytes_;
    size_t size_;
    mutable std::vector<std::atomic<bool>> is_checked_;
};

}  // namespace aligncli
