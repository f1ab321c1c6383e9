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

// Bases that fit both sides go to the one that puts the first breakpoint leftmost.
void Junctions::align_left(Junction& junction) const {
    auto &first = junction.first, &second = junction.second;
    const Position depth = first.keeps_left ? 0 : -1;
    for (Position moved = 0; first.position > 0 && moved < targets_[second.target].length();
         ++moved) {
        const Letter letter = letter_at(first, depth, false);
        if (letter == Target::beyond || letter != letter_at(second, -1 - depth, true)) break;
        --first.position;
        second.position += first.keeps_left == second.keeps_left ? 1 : -1;
    }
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
    if (junction.letters.empty()) align_left(junction);
    wrap(second);
    Seen& seen = seen_[{first, second}];
    seen.reads += junction.reads, seen.repeats += junction.repeats;
    if (seen.examples.size() < most_junction_examples) {
        seen.examples.push_back(std::move(junction.letters));
    }
}

std::vector<Junction> Junctions::pooled(uint32_t least_reads, Polisher& polisher) const {
    using Form = decltype(seen_)::value_type;
    std::vector<const Form*> ranked;
    for (const Form& form : seen_) ranked.push_back(&form);
    std::stable_sort(ranked.begin(), ranked.end(), [](const Form* one, const Form* other) {
        return one->second.reads > other->second.reads;
    });
    const auto is_near = [](Breakpoint one, Breakpoint other) {
        return one.target == other.target && one.keeps_left == other.keeps_left &&
               std::abs(one.position - other.position) <= breakpoint_slack;
    };
    std::set<const Form*> taken;
    std::vector<Junction> found;
    for (const Form* form : ranked) {
        if (taken.count(form)) continue;
        Junction junction{form->first.first, form->first.second, {}, 0, 0};
        Breakpoint lowest = junction.first;
        lowest.position -= breakpoint_slack;
        for (auto near = seen_.lower_bound({lowest, {}});
             near != seen_.end() && is_near(near->first.first, junction.first); ++near) {
            if (!is_near(near->first.second, junction.second) || !taken.insert(&*near).second)
                continue;
            junction.reads += near->second.reads, junction.repeats += near->second.repeats;
        }
        if (junction.reads < least_reads) continue;
        std::vector<const Bases*> copies;
        for (const Bases& each : form->second.examples) copies.push_back(&each);
        std::stable_sort(copies.begin(), copies.end(), [](const Bases* one, const Bases* other) {
            return one->size() < other->size();
        });
        junction.letters = *copies[copies.size() / 2];
        if (copies.size() > 2) junction.letters = polisher.consensus(junction.letters, copies);
        found.push_back(std::move(junction));
    }
    return found;
}

}  // namespace aligncli::pileup
