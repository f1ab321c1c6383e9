// Memory for large tables that are read at random, where finding the page can cost more than
// reading it.
#pragma once

#include <sys/mman.h>

#include <new>
#include <vector>

namespace aligncli::similarity {

// Asks the system for huge pages for large blocks, where it has them.
template <class Item>
struct HugePageAllocator {
    using value_type = Item;
    static constexpr size_t page_bytes = 2 << 20;

    HugePageAllocator() = default;
    template <class Other>
    HugePageAllocator(const HugePageAllocator<Other>&) {}

    Item* allocate(size_t count) {
        if (!is_large(count)) return std::allocator<Item>().allocate(count);
        const size_t bytes = (count * sizeof(Item) + page_bytes - 1) / page_bytes * page_bytes;
        void* const block = operator new(bytes, std::align_val_t{page_bytes});
#ifdef MADV_HUGEPAGE
        madvise(block, bytes, MADV_HUGEPAGE);  // a refusal only costs speed
#endif
        return static_cast<Item*>(block);
    }

    void deallocate(Item* items, size_t count) {
        if (!is_large(count)) return std::allocator<Item>().deallocate(items, count);
        operator delete(items, std::align_val_t{page_bytes});
    }

    static bool is_large(size_t count) { return count * sizeof(Item) >= page_bytes / 4; }
    bool operator==(const HugePageAllocator&) const { return true; }
    bool operator!=(const HugePageAllocator&) const { return false; }
};

template <class Item>
using LargeVector = std::vector<Item, HugePageAllocator<Item>>;

}  // namespace aligncli::similarity
