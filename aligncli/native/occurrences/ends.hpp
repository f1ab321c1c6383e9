// The distance of a whole pattern at each end in a window of the text.
#pragma once

#include "core/bit_parallel.hpp"
#include "core/monitor.hpp"
#include "occurrences/matching.hpp"

namespace aligncli {

// Finds the ends within a limit, by Myers's bit-vectors with a free start. Only the words that can
// be within the limit are computed.
class EndDistances {
  public:
    void assign(Letters pattern, const Matching& matching) {
        matching_ = &matching;
        words_ = divide_up(pattern.size(), 64);
        // The pattern takes the last rows, under rows that match everything at no cost.
        padding_ = 64 * words_ - pattern.size();
        equal_.assign(matching.size() * words_, 0);
        for (size_t code = 0; code < matching.size(); ++code)
            equal_[code * words_] = lowest_bits(padding_);
        size_t row = padding_;
        for (Letter letter : pattern) {
            for (Letter partner : matching.partners(letter)) {
                equal_[partner * words_ + row / 64] |= uint64_t{1} << row % 64;
            }
            ++row;
        }
        column_.resize(words_);
    }

    // Calls `report` with the place of each last letter within `limit`, and its distance.
    template <class Report>
    void search(Letters window, size_t limit, Monitor& monitor, Report report) {
        Word* const column = column_.data();
        size_t active = std::min(words_, (limit + padding_) / 64 + 1);
        for (size_t word = 0; word < active; ++word)
            column[word] = {{}, 64 * (word + 1) - padding_};
        column[0].bits.pv = ~lowest_bits(padding_);
        for (size_t place = 0; place < window.size(); ++place) {
            if (active < words_ && column[active - 1].distance <= limit) {
                column[active] = {{}, column[active - 1].distance + 64};
                ++active;
            }
            const uint64_t* const equal = &equal_[matching_->code(window[place]) * words_];
            auto carry = MyersWord<uint64_t>::Carry::free_start();
            for (size_t word = 0; word < active; ++word) {
                column[word].bits.advance(equal[word], carry);
                column[word].distance += carry.delta();
            }
            while (active > 1 && column[active - 1].distance >= limit + 64) --active;
            if (active == words_ && column[active - 1].distance <= limit) {
                report(place, column[active - 1].distance);
            }
            if (place % 4096 == 4095) monitor.advance(0);
        }
    }

  private:
    struct Word {
        MyersWord<uint64_t> bits;
        size_t distance;  // in its last row
    };

    const Matching* matching_ = nullptr;
    size_t words_ = 0, padding_ = 0;
    std::vector<uint64_t> equal_;
    std::vector<Word> column_;
};

}  // namespace aligncli
