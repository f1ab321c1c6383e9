// Adds each piece to the counts of its target, and each step between pieces to the junctions.
#include "pileup/pileup.hpp"

#include "pileup/tuning.hpp"

namespace aligncli::pileup {
namespace {

using mapping::Piece;

constexpr size_t longest_aligned_insertion = 1000;  // as with deletions in Python's `covered`
constexpr size_t longest_read_junction = 20'000;    // letters between the pieces of a read

// Where a piece lies on its record as that was given.
std::pair<size_t, size_t> span_of(const Piece& piece, size_t length) {
    const size_t start = piece.path.start.row, end = piece.path.end.row;
    return piece.is_minus ? std::pair{length - end, length - start} : std::pair{start, end};
}

// Where the record enters a piece, or leaves it.
Breakpoint side_of(const Piece& piece, bool is_exit) {
    const bool keeps_left = is_exit != piece.is_minus;
    const Cell cell = keeps_left ? piece.path.end : piece.path.start;
    return {piece.target, Position(cell.column), keeps_left};
}

size_t known_bases(Letters letters) {
    return std::count_if(letters.begin(), letters.end(),
                         [](Letter each) { return each < dna_bases; });
}

std::vector<Target> targets_of(const mapping::Reference& reference) {
    std::vector<Target> targets;
    for (size_t number = 0; number < reference.size(); ++number) {
        targets.push_back({reference.letters(number).part(0, reference.length(number)),
                           reference.is_circle(number)});
    }
    return targets;
}

bool is_near(Position one, Position other, Position reach, const Target& target) {
    const Position apart = std::abs(one - other);
    return apart <= reach || (target.is_circle && std::abs(target.length() - apart) <= reach);
}

}  // namespace

Pileup::Pileup(const mapping::Mapper& mapper, Letters masks, bool are_contigs)
    : mapper_(mapper),
      codes_(masks),
      are_contigs_(are_contigs),
      targets_(targets_of(mapper.reference())),
      junctions_(targets_, mapper.complements()),
      walk_(codes_) {
    if (mapper.scoring().alphabet_size() > 16) throw std::invalid_argument("DNA has 15 letters");
}

Pile& Pileup::pile_of(size_t target) {
    if (const auto found = piles_.find(target); found != piles_.end()) return found->second;
    const double depth = std::clamp(kept_bases / double(mapper_.reference().total_length()),
                                    least_kept_depth, most_kept_depth);
    return piles_.emplace(target, Pile{Counts(targets_[target]), KeptReads(depth)}).first->second;
}

void Pileup::add(const Sequences& records, Letters qualities,
                 const mapping::Placements& placements) {
    mapper_.require_fit(records, qualities, placements);
    has_qualities_ |= !qualities.empty();
    size_t offset = 0;
    for (size_t number = 0; number < records.size(); ++number) {
        const Letters letters = records[number];
        const mapping::Placement& placement = placements.all[number];
        const auto [start, end] = placement.good;
        ++totals_.records;
        totals_.off_target += placement.pieces.empty() && start < end;
        totals_.multimers += placement.is_multimer;
        totals_.good_bases += known_bases(letters.part(start, end - start));
        for (const Piece& piece : placement.pieces) {
            add_piece(piece, letters,
                      qualities.empty() ? qualities : qualities.part(offset, letters.size()));
        }
        if (!placement.pieces.empty()) add_breakpoints(placement, letters);
        offset += letters.size();
    }
}

void Pileup::add_piece(const Piece& piece, Letters letters, Letters qualities) {
    const auto [start, end] = span_of(piece, letters.size());
    letters = letters.part(start, end - start);
    if (!qualities.empty()) qualities = qualities.part(start, end - start);
    if (piece.is_minus) {
        mapper_.reverse_complement(letters, flipped_);
        flipped_qualities_.resize(qualities.size());
        std::reverse_copy(qualities.begin(), qualities.end(), flipped_qualities_.begin());
        letters = flipped_, qualities = flipped_qualities_;
    }
    Target& target = targets_[piece.target];
    const size_t first = piece.path.start.column, last = piece.path.end.column;
    target.is_circle |= Position(last) > target.length();
    int weight = piece.is_repeat ? repeat_weight : plain_weight;
    walk_.take(piece.path, letters, qualities, target, weight);

    if (!are_contigs_ && !qualities.empty()) walk_.drop_unsure_ends();

    Pile& pile = pile_of(piece.target);
    totals_.aligned_bases += known_bases(letters);
    for (const Stretch& stretch : walk_.stretches) {
        pile.counts.add(stretch, qualities, piece.is_minus);
        totals_.piled_bases += std::max<Position>(stretch.end - stretch.start, 0);
    }
    for (const WeighedEdit& edit : walk_.edits) {
        pile.counts.add(edit, piece.is_minus, piece.is_repeat);
        if (edit.letters.size() > longest_aligned_insertion) {
            totals_.aligned_bases -= known_bases(letters_of(edit.letters));
        }
    }
    if (are_contigs_) return;
    if (!qualities.empty()) {
        weight =
            int(std::accumulate(qualities.begin(), qualities.end(), size_t{0}) / qualities.size()) -
            phred_offset;
    }
    pile.kept.offer({uint32_t(first),
                     uint32_t(last - first),
                     0,
                     piece.is_minus,
                     piece.is_repeat,
                     uint8_t(weight),
                     {}},
                    walk_.edits, pile.counts);
}

// Whether a record that leaves here has run off the end of its target.
bool Pileup::is_outer_end(Breakpoint side, Position reach) const {
    const Target& target = targets_[side.target];
    if (mapper_.reference().is_circle(side.target)) return false;
    return std::abs(side.keeps_left ? target.length() - side.position : side.position) <= reach;
}

void Pileup::add_breakpoints(const mapping::Placement& placement, Letters letters) {
    const std::vector<Piece>& pieces = placement.pieces;
    const auto add_clip = [&](const Piece& piece, bool is_exit, size_t start, size_t end) {
        if (are_contigs_ || end < start + ragged_edge || piece.is_repeat) return;
        const Breakpoint side = side_of(piece, is_exit);
        const size_t length = known_bases(letters.part(start, end - start));
        if (length < ragged_edge || is_outer_end(side, breakpoint_slack)) return;
        pile_of(side.target).counts.add_clip(side.position, side.keeps_left, length);
    };
    add_clip(pieces[0], false, placement.good.first, span_of(pieces[0], letters.size()).first);
    add_clip(pieces.back(), true, span_of(pieces.back(), letters.size()).second,
             placement.good.second);
    bool is_split = false;
    for (size_t index = 1; index < pieces.size(); ++index) {
        const Piece &earlier = pieces[index - 1], &later = pieces[index];
        Junction junction{side_of(earlier, true), side_of(later, false), {}};
        if (is_outer_end(junction.first, near_end) && is_outer_end(junction.second, near_end))
            continue;
        const auto [before, left] = span_of(earlier, letters.size());
        const auto [entered, after] = span_of(later, letters.size());
        junction.repeats = earlier.is_repeat || later.is_repeat;
        is_split = true;
        // A read in a repeat cannot tell which copy it has met, or whether that is a new one.
        if (!are_contigs_ && (junction.repeats || entered > left + longest_read_junction)) {
            add_clip(earlier, true, left, after), add_clip(later, false, before, entered);
            continue;
        }
        if (entered < left) {  // the bases that fit both pieces stay with the earlier one
            junction.second.position +=
                Position(left - entered) * (junction.second.keeps_left ? -1 : 1);
        } else {
            junction.letters.assign(letters.begin() + left, letters.begin() + entered);
        }
        junctions_.add(std::move(junction));
    }
    totals_.split += is_split;
}

std::optional<ErrorRates> Pileup::error_rates() const {
    if (are_contigs_) return {};
    double deep = 0, weight = 0;
    for (const auto& [number, pile] : piles_) {
        pile.counts.each_run([&](Position start, Position end, Tally tally) {
            if (tally.count() >= least_deep) deep += double(end - start) * tally.count();
            weight += double(end - start) * tally.weight;
        });
    }
    const bool are_deep = 2 * deep > double(totals_.piled_bases),
               are_noisy = has_qualities_ && weight < noisy_quality * double(totals_.piled_bases);
    if (!are_deep && !(are_noisy && totals_.records >= least_deep)) return {};
    ErrorRates rates;
    for (const auto& [number, pile] : piles_) rates.learn(targets_[number], pile.counts, are_deep);
    rates.finish();
    return rates;
}

Findings Pileup::findings(int min_quality, double min_frequency, Monitor& monitor) {
    const Judge judge{has_qualities_ ? min_quality : 0, min_frequency,
                      double(mapper_.reference().total_length()), error_rates()};
    Realigner realigner(mapper_.scoring(), judge, monitor);
    Findings found;
    for (auto& [number, pile] : piles_) {
        pile.kept.sort();
        found.targets.push_back({number, calls_on(targets_[number], pile, judge, realigner),
                                 shown_by(pile.counts, judge)});
    }
    call_junctions(judge, realigner.polisher, found);
    if (!are_contigs_) {
        take_jumps_for_junctions(found);
        find_loose_ends(judge, found);
        drop_calls_at_breakpoints(found);
    }
    for (auto& [number, calls, shown] : found.targets) {
        calls = tidied(std::move(calls), targets_[number], piles_.at(number), codes_);
    }
    return found;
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
            if (!is_jump(call) || !(is_kept(call.start, false) || is_kept(call.end, true))) {
                rest.push_back(std::move(call));
                continue;
            }
            const Breakpoint left{number, call.start, true},
                entered{number, targets_[number].wrapped(call.end), false};
            findings.junctions.push_back({{left, entered, call.letters, uint32_t(call.support), 0},
                                          call.verdict,
                                          call.depth,
                                          call.is_major});
        }
        calls = std::move(rest);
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
            if (each.side.target == number) sides.emplace_back(each.side.position, false);
        }
        const auto is_artefact = [&, own = number](const Call& call) {
            const bool is_long = call.size() >= breakpoint_slack;
            if (call.verdict == Verdict::pass && !is_long) return false;
            return std::any_of(sides.begin(), sides.end(), [&](const auto& side) {
                const Position reach = is_long ? breakpoint_slack : window_flank;
                return (side.second || !is_long) &&
                       (is_near(call.start, side.first, reach, targets_[own]) ||
                        is_near(call.end, side.first, reach, targets_[own]));
            });
        };
        calls.erase(std::remove_if(calls.begin(), calls.end(), is_artefact), calls.end());
    }
}

void Pileup::call_junctions(const Judge& judge, Polisher& polisher, Findings& findings) const {
    for (Junction& junction : junctions_.pooled(judge.errors ? 2 : 1, polisher)) {
        std::array<double, 2> across{};
        std::array<std::optional<Verdict>, 2> verdicts;
        const std::array<Breakpoint, 2> sides{junction.first, junction.second};
        for (size_t at = 0; at < 2; ++at) {
            const auto [target, position, keeps_left] = sides[at];
            across[at] = reads_across(position, targets_[target], piles_.at(target));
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
            findings.loose_ends.push_back({sides[across[1] < across[0]], ragged_edge});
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

// Adapters and chimeras end here and there, while an insertion that no read spans stops them all.
void Pileup::find_loose_ends(const Judge& judge, Findings& findings) const {
    for (const auto& [number, calls, shown] : findings.targets) {
        const Target& target = targets_[number];
        const Pile& pile = piles_.at(number);
        const std::vector<Clip> clips = pile.counts.clips();
        const auto is_explained = [&, own = number, &edits = calls](Position place) {
            const auto is_at_junction = [&](const CalledJunction& each) {
                const auto is_at = [&](Breakpoint side) {
                    return side.target == own && is_near(side.position, place, near_end, target);
                };
                return is_at(each.first) || is_at(each.second);
            };
            const auto is_at_call = [&](const Call& call) {
                const Position reach = breakpoint_slack + target.room_to_slide(call);
                return call.size() >= long_gap && (is_near(call.start, place, reach, target) ||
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
            if (!is_commonest || reads[0] < least) continue;
            const double share = reads[0] / (reads[0] + reads_across(clip.position, target, pile));
            const bool is_sure =
                reads[1] >= least ? share >= two_sided_clips : share >= one_sided_clips;
            if (is_sure && !is_explained(clip.position)) {
                findings.loose_ends.push_back({{number, clip.position, clip.keeps_left}, longest});
            }
        }
    }
}

std::vector<double> Pileup::depths(size_t target, size_t bins) const {
    const Position length = targets_.at(target).length();
    std::vector<double> means(std::min(bins, size_t(length)));
    const auto pile = piles_.find(target);
    if (pile == piles_.end()) return means;
    for (size_t bin = 0; bin < means.size(); ++bin) {
        const Position start = length * bin / means.size(), end = length * (bin + 1) / means.size();
        for (Position place = start; place < end; ++place)
            means[bin] += pile->second.counts.at(place).count();
        means[bin] /= double(end - start);
    }
    return means;
}

size_t Pileup::bytes() const {
    size_t sum = 0;
    for (const auto& [number, pile] : piles_) sum += pile.counts.bytes() + pile.kept.bytes();
    return sum;
}

std::vector<size_t> Pileup::new_circles() const {
    std::vector<size_t> found;
    for (const auto& [number, pile] : piles_) {
        if (targets_[number].is_circle && !mapper_.reference().is_circle(number))
            found.push_back(number);
    }
    return found;
}

}  // namespace aligncli::pileup
