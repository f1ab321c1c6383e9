// Judges the places at which reads leave the reference, and settles them with the calls there.
#include <cmath>

#include "pileup/pileup.hpp"
#include "pileup/tuning.hpp"

namespace aligncli::pileup {
namespace {

bool is_near(Position one, Position other, Position reach, const Target& target) {
    const Position apart = std::abs(one - other);
    return apart <= reach || (target.is_circle && std::abs(target.length() - apart) <= reach);
}

bool has_side(const Junction& junction, Breakpoint side, const Target& target) {
    const auto is_same = [&](Breakpoint own) {
        return own.target == side.target && own.keeps_left == side.keeps_left &&
               is_near(own.position, side.position, breakpoint_slack, target);
    };
    return is_same(junction.first) || is_same(junction.second);
}

// The junction that a long deletion amounts to.
CalledJunction junction_of(const Call& jump, size_t number, const Target& target) {
    const Breakpoint left{number, jump.start, true},
        entered{number, target.wrapped(jump.end), false};
    const Junction junction{left, entered, jump.letters, uint32_t(jump.support)};
    return {junction, jump.verdict, jump.depth, jump.is_major};
}

// The call for a second copy of a slice, which so many reads enter from the first. Each molecule
// with both copies also has both ends of the reference's one.
std::optional<Call> duplication(Position start, Position end, const Bases& between, double reads,
                                const Target& target, const Pile& pile, const Judge& judge) {
    const Position beside = end - start + 2 * breakpoint_flank;
    const auto across = [&](Position first, Position last) {
        return reads_across(first, last, target, pile);
    };
    const double molecules = (across(start, start) + across(end, end)) / 2;
    const double long_enough =
        std::min(across(start - beside, end - beside), across(start + beside, end + beside));
    const auto at_start = pile.kept.spanning(start - 1, start + 1, target, pile.counts);
    for (const Excerpt& each : at_start.excerpts)
        reads += at_start.scale * (each.longest_gap >= breakpoint_slack);
    const double noise = 3 * std::sqrt(molecules + reads);
    // Reads that span the slice count the single copies, and so does a clear lack of these reads.
    const bool is_spanned = long_enough >= 2 * least_deep;
    double single = across(start, end);
    if (is_spanned) single *= std::max(molecules / long_enough, 1.0);
    if ((1 - unplaced_share) * molecules - reads > noise) {
        single = std::max(single, molecules - reads);
    }
    auto verdict = judge.verdict(reads, single);
    if (!verdict) return {};
    if (!is_spanned && reads - most_reads_for_one_copy * molecules > noise)
        verdict = Verdict::conflict;
    return Call{{end, end, between + target.slice(start, end)},
                *verdict,
                reads,
                reads + single,
                reads > single};
}

}  // namespace

// A read that ends within an inserted copy seems to jump to the original.
void Pileup::drop_ends_of_insertions(Findings& findings) const {
    for (auto& [number, calls, shown] : findings.targets) {
        const Target& target = targets_[number];
        std::vector<Call> insertions;
        std::copy_if(
            calls.begin(), calls.end(), std::back_inserter(insertions), [](const Call& call) {
                return call.verdict == Verdict::pass && call.shift() > longest_realigned_deletion;
            });
        for (const Call& insertion : insertions) {
            const Position reach = breakpoint_slack + target.room_to_slide(insertion);
            const auto is_at = [&, own = number](Breakpoint side) {
                return side.target == own && is_near(side.position, insertion.start, reach, target);
            };
            erase_if(findings.junctions, [&](const Junction& each) {
                return each.reads < insertion.support && (is_at(each.first) || is_at(each.second));
            });
            erase_if(findings.loose_ends, [&](const LooseEnd& each) { return is_at(each.side); });
            erase_if(calls, [&, own = number](const Call& call) {
                return call.end - call.start > longest_realigned_deletion &&
                       call.verdict != Verdict::pass &&
                       (is_at({own, call.start, true}) || is_at({own, call.end, false}));
            });
        }
    }
}

// To a short read, a jump forwards is a deletion. It is none if other reads jump to what it skips.
void Pileup::take_jumps_for_junctions(Findings& findings) const {
    const auto is_jump = [](const Call& call) {
        return -call.shift() > longest_realigned_deletion;
    };
    for (auto& [number, calls, shown] : findings.targets) {
        std::vector<Breakpoint> sides;
        for (const CalledJunction& each : findings.junctions) {
            sides.insert(sides.end(), {each.first, each.second});
        }
        for (const Call& call : calls) {
            if (is_jump(call))
                sides.insert(sides.end(), {{number, call.start, true}, {number, call.end, false}});
        }
        const auto is_kept = [&, own = number](Position place, bool keeps_left) {
            return std::any_of(sides.begin(), sides.end(), [&](Breakpoint side) {
                return side.target == own && side.keeps_left == keeps_left &&
                       is_near(side.position, place, breakpoint_slack, targets_[own]);
            });
        };
        std::vector<Call> rest;
        for (Call& call : calls) {
            if (is_jump(call) && (is_kept(call.start, false) || is_kept(call.end, true))) {
                findings.junctions.push_back(junction_of(call, number, targets_[number]));
            } else {
                rest.push_back(std::move(call));
            }
        }
        calls = std::move(rest);
    }
}

// To a short read, a step back on a circle is a jump over the rest of it. It is taken for the
// step if the circle that the jump would leave is small, and many molecules have the rest.
void Pileup::take_jumps_for_steps_back(Findings& findings) const {
    for (auto& [number, calls, shown] : findings.targets) {
        const Target& target = targets_[number];
        const auto is_step_back = [&, own = number](const Call& call) {
            const Position rest = target.length() - (call.end - call.start);
            if (!target.is_circle || rest > most_duplicated_share * target.length() ||
                call.support >
                    outvoted * reads_across(call.start, call.start, target, piles_.at(own))) {
                return false;
            }
            const CalledJunction step = junction_of(call, own, target);
            const auto is_same = [&](const Junction& each) {
                return has_side(each, step.first, target) && has_side(each, step.second, target);
            };
            auto& junctions = findings.junctions;
            if (const auto same = std::find_if(junctions.begin(), junctions.end(), is_same);
                same != junctions.end()) {
                same->reads += step.reads;
            } else {
                junctions.push_back(step);
            }
            return true;
        };
        erase_if(calls, is_step_back);
    }
}

// A junction that goes back, and has no other near it, joins two copies in tandem.
void Pileup::call_duplications(const Judge& judge, Findings& findings) const {
    std::vector<CalledJunction>& junctions = findings.junctions;
    for (auto& [number, calls, shown] : findings.targets) {
        const Target& target = targets_[number];
        const auto is_shared = [&](Breakpoint side) {
            const Breakpoint opposite{side.target, side.position, !side.keeps_left};
            return std::any_of(junctions.begin(), junctions.end(), [&](const Junction& each) {
                return has_side(each, opposite, target) && !has_side(each, side, target);
            });
        };
        for (size_t index = junctions.size(); index--;) {
            const CalledJunction& each = junctions[index];
            const auto [left, entered] = each.first.keeps_left ? std::pair{each.first, each.second}
                                                               : std::pair{each.second, each.first};
            if (left.target != number || entered.target != number || !left.keeps_left ||
                entered.keeps_left || each.verdict == Verdict::repeat || is_shared(left) ||
                is_shared(entered)) {
                continue;
            }
            const Position end = left.position,
                           start = entered.position - (entered.position > end) * target.length();
            if (start < 0 &&
                (!target.is_circle || end - start > most_duplicated_share * target.length()))
                continue;
            // A longer read holds both copies, and has an insertion already.
            const auto is_same = [&](const Call& call) {
                return start - near_end <= call.start && call.start <= end + near_end &&
                       call.shift() >= long_gap;
            };
            if (std::none_of(calls.begin(), calls.end(), is_same)) {
                std::vector<Letter> between(each.letters.begin(), each.letters.end());
                if (!each.first.keeps_left)
                    mapper_.reverse_complement(letters_of(each.letters), between);
                const auto call = duplication(start, end, {between.begin(), between.end()},
                                              each.reads, target, piles_.at(number), judge);
                if (call) calls.push_back(*call);
            }
            junctions.erase(junctions.begin() + index);
        }
        stable_sort_by(calls, &Call::start);
    }
}

// Reads run on past a breakpoint by chance. Those that are too short to show a whole rearrangement
// have a long gap there instead.
void Pileup::drop_calls_at_breakpoints(Findings& found) const {
    for (auto& [number, calls, shown] : found.targets) {
        std::vector<std::pair<Position, bool>> sides;  // each with whether it is a sure junction's
        for (const CalledJunction& each : found.junctions) {
            for (const Breakpoint& side : {each.first, each.second}) {
                if (side.target == number)
                    sides.emplace_back(side.position, each.verdict == Verdict::pass);
            }
        }
        for (const LooseEnd& each : found.loose_ends) {
            if (each.side.target == number && each.is_major)
                sides.emplace_back(each.side.position, false);
        }
        const auto is_artefact = [&, own = number](const Call& call) {
            const auto is_inverted = [&](const CalledJunction& each) {
                const Breakpoint first = each.first, second = each.second;
                return each.verdict == Verdict::pass && first.target == own &&
                       second.target == own && first.keeps_left == second.keeps_left &&
                       second.position - first.position <= longest_unsplit_inversion &&
                       first.position <= call.end && call.start <= second.position &&
                       call.support < most_unsplit_share * each.reads;
            };
            if (std::any_of(found.junctions.begin(), found.junctions.end(), is_inverted))
                return true;
            const bool is_long = call.size() >= breakpoint_slack;
            const Counts& counts = piles_.at(own).counts;
            const double beside = std::max(counts.at(call.start - window_flank).count(),
                                           counts.at(call.end + window_flank).count());
            if (call.verdict == Verdict::pass && !is_long && outvoted * call.support >= beside)
                return false;
            return std::any_of(sides.begin(), sides.end(), [&](const auto& side) {
                const Position reach = is_long ? breakpoint_slack : window_flank;
                return (side.second || !is_long) &&
                       (is_near(call.start, side.first, reach, targets_[own]) ||
                        is_near(call.end, side.first, reach, targets_[own]));
            });
        };
        erase_if(calls, is_artefact);
    }
}

void Pileup::call_junctions(const Judge& judge, Polisher& polisher, Findings& findings) const {
    for (Junction& junction : junctions_.pooled(judge.errors ? 2 : 1, polisher)) {
        std::array<double, 2> across{};
        std::array<std::optional<Verdict>, 2> verdicts;
        const std::array<Breakpoint, 2> sides{junction.first, junction.second};
        for (size_t at = 0; at < 2; ++at) {
            const auto [target, position, keeps_left] = sides[at];
            const bool slides_left = at && keeps_left == junction.first.keeps_left;
            const Position start = position - slides_left * junction.overlap;
            across[at] =
                reads_across(start, start + junction.overlap, targets_[target], piles_.at(target));
            verdicts[at] = judge.verdict(junction.reads, across[at]);
        }
        const auto is_rare = [&](Breakpoint side) {
            const Tally there = piles_.at(side.target).counts.at(side.position - side.keeps_left);
            return junction.reads < judge.min_frequency / 2 * there.count();
        };
        if (judge.errors && (is_rare(sides[0]) || is_rare(sides[1]))) continue;
        // Where only one side is broken, the sample has an extra copy of the other.
        const bool is_broken = std::min(across[0], across[1]) * outvoted < junction.reads;
        if (is_broken && std::max(across[0], across[1]) * 2 > junction.reads) {
            findings.loose_ends.push_back({sides[across[1] < across[0]], ragged_edge, true});
            continue;
        }
        if (!verdicts[0] || !verdicts[1]) continue;
        const double spanning = (across[0] + across[1]) / 2;
        const bool is_repeat = junction.repeats == junction.reads,
                   is_major = junction.reads > spanning;
        const Verdict verdict = is_repeat ? Verdict::repeat : std::max(*verdicts[0], *verdicts[1]);
        const double depth = junction.reads + spanning;
        findings.junctions.push_back({std::move(junction), verdict, depth, is_major});
    }
}

// Adapters and chimeras end here and there, while an insertion that no read spans stops all the
// reads of its molecules.
void Pileup::find_loose_ends(const Judge& judge, Findings& findings) const {
    for (const auto& [number, calls, shown] : findings.targets) {
        const Target& target = targets_[number];
        const Pile& pile = piles_.at(number);
        const std::vector<Clip> clips = pile.counts.clips();
        const auto is_explained = [&, own = number, &edits = calls](Position place, size_t length) {
            const auto is_at_junction = [&](const CalledJunction& each) {
                const auto is_at = [&](Breakpoint side) {
                    return side.target == own && is_near(side.position, place, near_end, target);
                };
                return is_at(each.first) || is_at(each.second);
            };
            const auto is_at_call = [&](const Call& call) {
                const Position reach = breakpoint_slack + target.room_to_slide(call);
                return (call.size() >= long_gap || length < ragged_edge) &&
                       (is_near(call.start, place, reach, target) ||
                        is_near(call.end, place, reach, target));
            };
            return std::any_of(findings.junctions.begin(), findings.junctions.end(),
                               is_at_junction) ||
                   std::any_of(edits.begin(), edits.end(), is_at_call);
        };
        for (size_t index = 0, first = 0, last = 0; index < clips.size(); ++index) {
            const Clip& clip = clips[index];
            while (clips[first].position < clip.position - breakpoint_slack) ++first;
            while (last < clips.size() && clips[last].position <= clip.position + breakpoint_slack)
                ++last;
            std::array<double, 2> reads{};  // on its own side, and on the other
            uint32_t longest = 0;
            bool is_commonest = true;
            for (size_t at = first; at < last; ++at) {
                const bool is_own = clips[at].keeps_left == clip.keeps_left;
                reads[!is_own] += clips[at].reads;
                longest = std::max(longest, is_own * clips[at].longest);
                is_commonest &=
                    !is_own || std::pair{clips[at].reads, at} <= std::pair{clip.reads, index};
            }
            const double depth = pile.counts.at(clip.position - clip.keeps_left).count();
            const double least =
                judge.errors ? std::max(least_minority, two_sided_clips * depth) : 1;
            if (!is_commonest || reads[0] < std::min(least, least_minority)) continue;
            const double across = reads_across(clip.position, clip.position, target, pile),
                         share = reads[0] / (reads[0] + across);
            const bool is_major = reads[0] >= least && longest >= ragged_edge &&
                                  share >= (reads[1] >= least ? two_sided_clips : one_sided_clips);
            // Noisy reads are long enough to span what a minority has.
            const bool is_minor =
                judge.least_depth() == 1 && judge.errors && judge.verdict(reads[0], across);
            if (!(is_major || is_minor) || is_explained(clip.position, longest)) continue;
            findings.loose_ends.push_back(
                {{number, clip.position, clip.keeps_left}, longest, is_major});
        }
    }
}

}  // namespace aligncli::pileup
