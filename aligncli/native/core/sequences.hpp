// Encoded sequences: one small number for each letter.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <stdexcept>
#include <tuple>
#include <vector>

#include "core/lists.hpp"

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

// The index of a sequence, and where a part of it starts and ends.
using Part = std::tuple<size_t, size_t, size_t>;

// A batch of encoded sequences.
class Sequences {
  public:
    Sequences(std::vector<Letter> joined, const std::vector<size_t>& lengths);

    // Sequences whose letters stay where they are, which must outlast them.
    static Sequences in_place(Letters joined, const std::vector<size_t>& lengths);

    // Parts of these sequences, as sequences of their own. No letter is copied.
    Sequences parts(const std::vector<Part>& wanted) const;

    size_t size() const { return members_.size(); }

    // At least one more than the largest letter in use.
    size_t alphabet_size() const { return alphabet_size_; }

    Letters operator[](size_t index) const { return members_[index]; }

  private:
    Sequences() = default;
    void divide(Letters joined, const std::vector<size_t>& lengths);

    std::shared_ptr<const std::vector<Letter>> storage_;
    std::vector<Letters> members_;
    size_t alphabet_size_ = 1;
};

// The residue of each codon, as `(first * 16 + second) * 16 + third` of its letters' codes.
constexpr size_t codon_count = 16 * 16 * 16;

// For each sequence, three frames for each table of `strands`. A table comes with whether it reads
// the sequence backwards. The frames start 0, 1 and 2 letters from where the strand begins.
Sequences translate(const Sequences& dna, const std::vector<std::pair<Letters, bool>>& strands);

}  // namespace aligncli
