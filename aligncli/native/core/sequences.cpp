// Copies and checks a batch of encoded sequences.
#include "core/sequences.hpp"

namespace aligncli {
namespace {

size_t alphabet_size_of(Letters letters) {
    Letter largest = 0;
    for (Letter letter : letters) largest = std::max(largest, letter);
    return size_t{largest} + 1;
}

}  // namespace

Sequences::Sequences(std::vector<Letter> joined, const std::vector<size_t>& lengths)
    : storage_(std::make_shared<const std::vector<Letter>>(std::move(joined))) {
    divide(*storage_, lengths);
}

Sequences Sequences::in_place(Letters joined, const std::vector<size_t>& lengths) {
    Sequences sequences;
    sequences.divide(joined, lengths);
    return sequences;
}

void Sequences::divide(Letters joined, const std::vector<size_t>& lengths) {
    members_.reserve(lengths.size());
    size_t start = 0;
    for (size_t length : lengths) {
        if (length > joined.size() - start) {
            throw std::invalid_argument("the lengths add up to more than the letters");
        }
        members_.push_back(joined.part(start, length));
        start += length;
    }
    alphabet_size_ = alphabet_size_of(joined);
}

Sequences Sequences::parts(const std::vector<Part>& wanted) const {
    Sequences chosen;
    chosen.storage_ = storage_;
    chosen.alphabet_size_ = alphabet_size_;
    for (const auto& [index, start, end] : wanted) {
        if (index >= size() || start > end || end > members_[index].size()) {
            throw std::out_of_range("a part lies outside its sequence");
        }
        chosen.members_.push_back(members_[index].part(start, end - start));
    }
    return chosen;
}

}  // namespace aligncli
