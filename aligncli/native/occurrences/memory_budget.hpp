// A limit on the memory that grows with the number of hits.
#pragma once

#include <cstddef>
#include <new>

namespace aligncli {

// The bytes that a search may still use. Python sees their end as a MemoryError.
class MemoryBudget {
  public:
    explicit MemoryBudget(size_t bytes) : free_(bytes) {}

    // For memory that is soon given back.
    void require(size_t bytes) const {
        if (bytes > free_) throw std::bad_alloc();
    }

    void take(size_t bytes) {
        require(bytes);
        free_ -= bytes;
    }

    // An item of a vector counts twice, since the vector is copied when it grows.
    template <class Item>
    static constexpr size_t for_items(size_t count) {
        return 2 * count * sizeof(Item);
    }

  private:
    size_t free_;
};

}  // namespace aligncli
