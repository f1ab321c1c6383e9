// Whole numbers of any size, for counting paths.
#pragma once

#include <cstdint>
#include <new>
#include <vector>

namespace aligncli::general {

// The digits of a number in base 2^63, lowest first. The spare bit takes the carry.
using Digits = std::vector<uint64_t>;
constexpr int digit_bits = 63;

// A pool of numbers. Millions come and go in one walk, so their memory is used again.
class Counts {
  public:
    using Handle = uint32_t;

    // More than `memory` bytes of digits raise std::bad_alloc.
    explicit Counts(size_t memory) : spare_digits_(memory / sizeof(uint64_t)) {}

    const Digits& operator[](Handle number) const { return numbers_[number]; }

    Handle zero() {
        if (released_.empty()) {
            numbers_.emplace_back();
            return Handle(numbers_.size() - 1);
        }
        const Handle number = released_.back();
        released_.pop_back();
        return number;
    }

    Handle one() {
        const Handle number = zero();
        numbers_[number].push_back(1);
        return number;
    }

    void release(Handle number) {
        numbers_[number].clear();
        released_.push_back(number);
    }

    void add(Handle to, Handle from) {
        Digits& sum = numbers_[to];
        const Digits& term = numbers_[from];
        const size_t capacity = sum.capacity();
        sum.empty() ? void(sum = term) : add_digits(sum, term);
        const size_t growth = sum.capacity() - capacity;
        if (growth > spare_digits_) throw std::bad_alloc();
        spare_digits_ -= growth;
    }

  private:
    static void add_digits(Digits& sum, const Digits& term) {
        constexpr uint64_t mask = (uint64_t{1} << digit_bits) - 1;
        if (sum.size() < term.size()) sum.resize(term.size());
        uint64_t carry = 0;
        for (size_t index = 0; index < sum.size(); ++index) {
            const uint64_t digit = sum[index] + (index < term.size() ? term[index] : 0) + carry;
            sum[index] = digit & mask;
            carry = digit >> digit_bits;
        }
        if (carry) sum.push_back(carry);
    }

    size_t spare_digits_;
    std::vector<Digits> numbers_;
    std::vector<Handle> released_;
};

}  // namespace aligncli::general
