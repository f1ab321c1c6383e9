// Encoded sequences: one small number for each letter.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <stdexcept>
#include <vector>

namespace aligncli {

using Letter = uint8_t;

// A view of letters that are owned elsewhere.
class Letters {
  public:
    Letters() = default;
    Letters(const Letter* first, size_t count) : first_(first), count_(count) {}
    Letters(const std::vector<Letter>& letters) : Letters(letters.data(), letters.size()) {}

    size_t size() const { return count_; }
    bool empty() const { return count_ == 0; }
    const Letter* begin() const { return first_; }
    const Letter* end() const { return first_ + count_; }
    Letter operator[](size_t position) const { return first_[position]; }

    // At most `count` letters, from `start` on.
    Letters part(size_t start, size_t count) const {
        return {first_ + start, std::min(count, count_ - start)};
    }

  private:
    const Letter* first_ = nullptr;
    size_t count_ = 0;
};

// A batch of encoded sequences, which owns their letters.
class Sequences {
  public:
    Sequences(Letters joined, const std::vector<size_t>& lengths);

    size_t size() const { return starts_.size() - 1; }

    // One more than the largest letter in use.
    size_t alphabet_size() const { return alphabet_size_; }

    Letters operator[](size_t index) const {
        return {letters_.data() + starts_[index], starts_[index + 1] - starts_[index]};
    }

  private:
    std::vector<Letter> letters_;
    std::vector<size_t> starts_;
    size_t alphabet_size_;
};

}  // namespace aligncli
