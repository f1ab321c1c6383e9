// Sorting and filtering of vectors, which the standard library has only from C++20 on.
#pragma once

#include <algorithm>
#include <functional>
#include <numeric>
#include <vector>

namespace aligncli {

// Compares items by a key, which is a function of one or a pointer to its member.
template <class Key, class Order = std::less<>>
auto by_key(Key key, Order order = {}) {
    return [=](const auto& one, const auto& other) {
        return order(std::invoke(key, one), std::invoke(key, other));
    };
}

template <class Items, class Key, class Order = std::less<>>
void stable_sort_by(Items& items, Key key, Order order = {}) {
    std::stable_sort(items.begin(), items.end(), by_key(key, order));
}

// The numbers from `first` to `end`.
inline std::vector<size_t> counting(size_t first, size_t end) {
    std::vector<size_t> numbers(end - first);
    std::iota(numbers.begin(), numbers.end(), first);
    return numbers;
}

template <class Items, class Test>
void erase_if(Items& items, Test test) {
    items.erase(std::remove_if(items.begin(), items.end(), test), items.end());
}

}  // namespace aligncli
