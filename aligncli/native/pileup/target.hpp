// A record of the reference, and a change to it.
#pragma once

#include <array>
#include <string>
#include <tuple>

#include "kmers/kmers.hpp"

namespace aligncli::pileup {

// On a circle, a position may lie before the start or after the end.
using Position = int64_t;

// Encoded letters. Most are so few that a string holds them without an allocation.
using Bases = std::basic_string<char>;

inline Letters letters_of(const Bases& bases) {
    return {reinterpret_cast<const Letter*>(bases.data()), bases.size()};
}

// Letters in place of a slice of a target.
struct Edit {
    Position start, end;
    Bases letters;

    Position shift() const { return Position(letters.size()) - (end - start); }
    Position size() const { return std::max(Position(letters.size()), end - start); }
    bool is_gap() const { return shift() != 0; }
    auto key() const { return std::tie(start, end, letters); }
};

struct Target {
    static constexpr Letter beyond = 255;

    Letters letters;
    bool is_circle;

    Position length() const { return Position(letters.size()); }

    Position wrapped(Position position) const {
        if (0 <= position && position < length()) return position;
        return (position % length() + length()) % length();
    }

    Letter operator[](Position position) const {
        if (0 <= position && position < length()) return letters[position];
        return is_circle ? letters[wrapped(position)] : beyond;
    }

    Bases slice(Position start, Position end) const {
        Bases bases;
        for (; start < end; ++start) bases += char((*this)[start]);
        return bases;
    }

    // How far to the right a gap can move along a repeat.
    Position room_to_slide(const Edit& gap) const {
        const Position inserted = Position(gap.letters.size());
        if (inserted && gap.start < gap.end) return 0;
        const auto moving = [&](Position at) {
            return at < inserted ? Letter(gap.letters[at]) : (*this)[gap.start + at - inserted];
        };
        Position slide = 0;
        while (slide < length() && moving(slide) == (*this)[gap.end + slide]) ++slide;
        return slide;
    }

    // Moves a gap to its leftmost place from `least` on, and tells how far.
    Position align_left(Edit& gap, Position least) const {
        const Position first = gap.start;
        if (gap.start < gap.end && !gap.letters.empty()) return 0;
        const auto last = [&] {
            const auto size = Position(gap.letters.size());
            return size ? Letter(gap.letters[size - 1 - (first - gap.start) % size])
                        : (*this)[gap.end - 1];
        };
        while (gap.start > least && (*this)[gap.start - 1] == last()) --gap.start, --gap.end;
        if (!gap.letters.empty()) {
            const auto turn = (first - gap.start) % Position(gap.letters.size());
            std::rotate(gap.letters.begin(), gap.letters.end() - turn, gap.letters.end());
        }
        return first - gap.start;
    }
};

struct TandemRepeat {
    Position start, end, period;
};

// The exact ones with at least two copies, in order. Only a read that spans one can count them.
std::vector<TandemRepeat> tandem_repeats(const Target& target);

}  // namespace aligncli::pileup
