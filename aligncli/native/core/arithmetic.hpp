// Small operations on whole numbers that many kernels need.
#pragma once

#include <cstddef>
#include <cstdint>

namespace aligncli {

// How many parts of the given size it takes to hold `total`.
constexpr size_t divide_up(size_t total, size_t part) {
    return (total + part - 1) / part;
}

// The least multiple of `unit` that is not below `count`.
constexpr size_t round_up(size_t count, size_t unit) {
    return divide_up(count, unit) * unit;
}

inline int64_t count_bits(uint64_t word) {
    return __builtin_popcountll(word);
}

// A word whose lowest `count` bits are set.
constexpr uint64_t lowest_bits(size_t count) {
    return count >= 64 ? ~uint64_t{0} : (uint64_t{1} << count) - 1;
}

}  // namespace aligncli
