// Copies and checks a batch of encoded sequences.
#include "core/sequences.hpp"

namespace aligncli {

Sequences::Sequences(Letters joined, const std::vector<size_t>& lengths)
    : letters_(joined.begin(), joined.end()), starts_{0} {
    starts_.reserve(lengths.size() + 1);
    for (size_t length : lengths) {
        if (length > letters_.size() - starts_.back()) {
            throw std::invalid_argument("the lengths add up to more than the letters");
        }
        starts_.push_back(starts_.back() + length);
    }
    Letter largest = 0;
    for (Letter letter : letters_) largest = std::max(largest, letter);
    alphabet_size_ = size_t{largest} + 1;
}

}  // namespace aligncli
