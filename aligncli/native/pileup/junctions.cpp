// Gives each junction one spelling, whichever strand its read was of, and pools the near ones.
#include "pileup/junctions.hpp"

#include <set>

#include "pileup/tuning.hpp"

namespace aligncli::pileup {

// The base so far into the kept side of a breakpoint, or for -1 the first that is not kept. It is
// read towards the breakpoint, or if that is entered, away from it.
Letter Junctions::letter_at(Breakpoint side, Position depth, bool is_entered) const {
    const Letter letter =
        targets_[side.target][side.keeps_left ? side.position - 1 - depth : side.position + depth];
    if (letter >= dna_bases) return Target::beyond;
    return side.keeps_left == is_entered ? complements_[letter] : letter;
}

// How many bases fit both sides, to the left of the first breakpoint or to its right.
Position Junctions::homology(Breakpoint first, Breakpoint second, bool is_left) const {
    const bool is_kept = first.keeps_left == is_left;
    const Position most = std::min(targets_[second.target].length(),
                                   is_left ? first.position : targets_[first.target].length());
    Position length = 0;
    for (; length < most; ++length) {
        const Position depth = is_kept ? length : -1 - length;
        const Letter letter = letter_at(first, depth, false);
        if (letter == Target::beyond || letter != letter_at(second, -1 - depth, true)) break;
    }
    return length;
}

// Bases that fit both sides go to the one that puts the first breakpoint leftmost.
void Junctions::align_left(Junction& junction) const {
    auto &first = junction.first, &second = junction.second;
    // Within a repeat, a read's errors may put its two sides a few bases out of step.
    for (Position tried = 0; tried < 2 * most_offset_ + 1; ++tried) {
        Breakpoint moved = second;
        moved.position += tried % 2 ? (tried + 1) / 2 : -tried / 2;
        if (homology(first, moved, true) + homology(first, moved, false) >= breakpoint_slack) {
            second = moved, junction.letters.clear();
            break;
        }
    }
    if (!junction.letters.empty()) return;
    const Position left = homology(first, second, true);
    junction.overlap = left + std::max(junction.overlap, homology(first, second, false));
    first.position -= left;
    second.position += first.keeps_left == second.keeps_left ? left : -left;
}

void Junctions::add(Junction junction) {
    const auto wrap = [&](Breakpoint& side) {
        const Target& target = targets_[side.target];
        side.position = target.is_circle
                            ? target.wrapped(side.position - side.keeps_left) + side.keeps_left
                            : std::clamp<Position>(side.position, 0, target.length());
    };
    auto &first = junction.first, &second = junction.second;
    wrap(first), wrap(second);
    if (std::pair{second.target, second.position} < std::pair{first.target, first.position}) {
        std::swap(first, second);
        std::reverse(junction.letters.begin(), junction.letters.end());
        for (char& letter : junction.letters) letter = char(complements_[letter]);
    }
    Breakpoint& shortened = first.keeps_left ? first : second;
    shortened.position += shortened.keeps_left ? -junction.overlap : junction.overlap;
    if (Position(junction.letters.size()) <= most_offset_) align_left(junction);
    wrap(first), wrap(second);
    Seen& seen = seen_[{first, second}];
    seen.reads += junction.reads, seen.repeats += junction.repeats;
    seen.overlap = junction.overlap;
    if (seen.examples.size() < most_junction_examples) {
        seen.examples.push_back(std::move(junction.letters));
    }
}

std::vector<Junction> Junctions::pooled(uint32_t least_reads, Polisher& polisher) const {
    using Form = decltype(seen_)::value_type;
    std::vector<const Form*> ranked;
    for (const Form& form : seen_) ranked.push_back(&form);
    stable_sort_by(ranked, [](const Form* form) { return form->second.reads; }, std::greater());
    const auto is_near = [](Breakpoint one, Breakpoint other) {
        return one.target == other.target && one.keeps_left == other.keeps_left &&
               std::abs(one.position - other.position) <= breakpoint_slack;
    };
    std::set<const Form*> taken;
    std::vector<Junction> found;
    for (const Form* form : ranked) {
        if (taken.count(form)) continue;
        Junction junction{form->first.first, form->first.second, {}, 0, 0, form->second.overlap};
        Breakpoint lowest = junction.first;
        lowest.position -= breakpoint_slack;
        for (auto near = seen_.lower_bound({lowest, {}}); near != seen_.end(); ++near) {
            // Errors may leave a junction anywhere along the bases that fit both sides.
            Breakpoint first = junction.first, second = junction.second;
            const Position slide = std::clamp<Position>(near->first.first.position - first.position,
                                                        0, junction.overlap);
            first.position += slide,
                second.position += first.keeps_left == second.keeps_left ? -slide : slide;
            if (!is_near(near->first.first, first)) break;
            if (!is_near(near->first.second, second) || !taken.insert(&*near).second) continue;
            junction.reads += near->second.reads, junction.repeats += near->second.repeats;
        }
        if (junction.reads < least_reads) continue;
        std::vector<const Bases*> copies;
        for (const Bases& each : form->second.examples) copies.push_back(&each);
        stable_sort_by(copies, [](const Bases* copy) { return copy->size(); });
        junction.letters = *copies[copies.size() / 2];
        if (copies.size() > 2) junction.letters = polisher.consensus(junction.letters, copies);
        found.push_back(std::move(junction));
    }
    return found;
}

}  // namespace aligncli::pileup
