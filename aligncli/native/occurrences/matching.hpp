// Which letters of a pattern match which bytes of the text.
#pragma once

#include <array>
#include <bitset>

#include "core/sequences.hpp"

namespace aligncli {

// Compares pattern letters, which may be ambiguity codes, with the bytes of the text.
class Matching {
  public:
    // `codes` gives the letter of each byte of the text. `partners` lists the text letters that
    // each pattern letter matches, and `complements` the letter opposite it.
    Matching(Letters codes, std::vector<std::vector<Letter>> partners, Letters complements)
        : partners_(std::move(partners)), bytes_matched_(partners_.size()) {
        if (codes.size() != 256 || size() > 256 || complements.size() != size()) {
            throw std::invalid_argument("the tables have the wrong sizes");
        }
        const auto copy = [&](Letters letters, Letter* destination) {
            for (Letter letter : letters) *destination++ = checked(letter);
        };
        copy(codes, codes_.data());
        copy(complements, complements_.data());
        for (size_t letter = 0; letter < size(); ++letter) {
            std::bitset<256> is_partner;
            for (Letter partner : partners_[letter]) is_partner[checked(partner)] = true;
            for (size_t byte = 0; byte < 256; ++byte) {
                bytes_matched_[letter][byte] = is_partner[codes_[byte]];
            }
        }
    }

    size_t size() const { return partners_.size(); }
    Letter code(Letter byte) const { return codes_[byte]; }
    Letter complement(Letter letter) const { return complements_[letter]; }
    Letters partners(Letter letter) const { return partners_[letter]; }
    bool matches(Letter letter, Letter byte) const { return bytes_matched_[letter][byte]; }

    // Whether a letter matches no more than the first, which is never an ambiguity code.
    bool is_specific(Letter letter) const {
        return partners_[letter].size() <= partners_[0].size();
    }

    // Counting stops once it is above `limit`.
    size_t mismatches(Letters pattern, const Letter* text, size_t limit) const {
        size_t count = 0;
        for (size_t place = 0; place < pattern.size() && count <= limit; ++place) {
            count += !matches(pattern[place], text[place]);
        }
        return count;
    }

  private:
    Letter checked(Letter letter) const {
        if (letter >= size()) throw std::invalid_argument("a letter is outside the alphabet");
        return letter;
    }

    std::vector<std::vector<Letter>> partners_;
    std::vector<std::array<bool, 256>> bytes_matched_;
    std::array<Letter, 256> codes_{}, complements_{};
};

}  // namespace aligncli
