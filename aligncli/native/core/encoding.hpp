// Turns ASCII characters into codes, many at a time.
#pragma once

#include <array>

#include "core/sequences.hpp"

namespace aligncli {

// The code of each ASCII character.
class Encoding {
  public:
    // The code of a character that has none, and of any byte beyond ASCII.
    static constexpr Letter no_code = 255;

    explicit Encoding(Letters codes_of_ascii);

    // Writes the code of each character. `codes` may be the characters themselves.
    void encode(Letters characters, Letter* codes) const;

    // A batch with the codes of these sequences of characters.
    Sequences sequences(const std::vector<Letters>& characters) const;

    // Whether every character has a code.
    bool covers(Letters characters) const;

  private:
    std::array<Letter, 256> codes_;
    // For each value of the low four bits, a bit for each value of the high ones that has a code.
    std::array<uint8_t, 16> members_{};
};

}  // namespace aligncli
