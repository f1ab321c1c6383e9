// Takes the alleles from the counts, or within a window from its haplotypes, and judges each.
#include "pileup/calls.hpp"

#include <cmath>

#include "core/segments.hpp"
#include "pileup/tuning.hpp"

namespace aligncli::pileup {
namespace {

Allele allele_of(const CountedEdit& edit, const Target& target, const Counts& counts,
                 const Judge& judge) {
    // The reads that show a gap's place are those that show both its sides.
    Tally place = counts.at(std::min(edit.start, target.length() - !target.is_circle));
    const bool is_covered = edit.end - edit.start <= longest_covering_deletion;
    if (edit.start == edit.end && edit.start && counts.at(edit.start - 1).count() < place.count()) {
        place.reads = counts.at(edit.start - 1).reads;
    }
    Allele allele{edit};
    for (const bool strand : {false, true}) {
        // An SNV at the end of a read is left out, so a match there must not count against it.
        for (const Position beside : {edit.start - unsure_end, edit.start + unsure_end}) {
            if (!judge.errors || edit.is_gap() || target[beside] == Target::beyond) continue;
            place.reads[strand] = std::min(place.reads[strand], counts.at(beside).reads[strand]);
        }
        allele.support[strand] = edit.tally.reads[strand];
        allele.depth[strand] = is_covered && !edit.is_near_unknown
                                   ? std::max(place.reads[strand], edit.tally.reads[strand])
                                   : place.reads[strand] + edit.tally.reads[strand];
    }
    allele.weight = edit.tally.weight;
    if (allele.total() > allele.reads()) {
        allele.against = std::max(place.weight - is_covered * allele.weight, 1.0);
    }
    allele.doubtful = edit.doubtful, allele.is_near_unknown = edit.is_near_unknown;
    return allele;
}

// Those that are too rare to matter are left out, but long gaps may yet be pooled.
std::vector<Allele> counted_alleles(const Target& target, const Counts& counts,
                                    const Judge& judge) {
    std::vector<Allele> alleles;
    std::vector<CountedEdit> here;
    std::vector<std::pair<Position, double>> deletions;  // their ends and their reads
    const auto finish_place = [&] {
        const Position start = here[0].start;
        erase_if(deletions, [&](const auto& deletion) { return deletion.first <= start; });
        double deleted = 0;
        for (const auto& [end, reads] : deletions) deleted += reads;
        for (const CountedEdit& edit : here) {
            const bool is_rare =
                edit.tally.count() < judge.min_frequency / 4 * counts.at(start).count();
            if (edit.shift() < 0 && edit.size() <= longest_covering_deletion) {
                deletions.emplace_back(edit.end, edit.tally.count());
            }
            if (judge.errors && is_rare && edit.size() < long_gap) continue;
            Allele allele = allele_of(edit, target, counts, judge);
            allele.reference = allele.total() - deleted;
            for (const CountedEdit& other : here) {
                const bool is_apart =
                    (edit.shift() > 0 && !other.is_gap()) || (other.shift() > 0 && !edit.is_gap());
                if (is_apart) continue;
                allele.reference -= other.tally.count();
                if (&other == &edit || other.tally.count() <= allele.other) continue;
                allele.other = other.tally.count(), allele.other_shift = other.shift();
            }
            if (deleted > allele.other) allele.other = deleted, allele.other_shift = allele.shift();
            allele.reference = std::max(allele.reference, 0.0);
            const bool is_lone = allele.reads() == 1 && allele.reference >= least_deep;
            if (!judge.errors || !is_lone || edit.size() >= long_gap)
                alleles.push_back(std::move(allele));
        }
        here.clear();
    };
    counts.each_edit([&](CountedEdit edit) {
        if (!here.empty() && here[0].start != edit.start) finish_place();
        here.push_back(std::move(edit));
    });
    if (!here.empty()) finish_place();
    return alleles;
}

// Reads that are too short to span a long deletion can still speak against it.
double unspanning_reads(const Window& window, const KeptReads::Sample& sample, const Target& target,
                        const Pile& pile) {
    if (!window.has_hole()) return 0;
    double reads = 0;
    for (const auto& [start, end] :
         {std::pair{window.start, window.hole_start}, std::pair{window.hole_end, window.end}}) {
        const auto across = pile.kept.spanning(start, end, target, pile.counts);
        reads += across.excerpts.size() * across.scale / sample.scale / 2;
    }
    for (const Excerpt& each : sample.excerpts)
        reads -= each.longest_gap <= longest_covering_deletion;
    return std::max(reads, 0.0);
}

// Reads that end within a long insertion have it too, though only one of its sides.
void add_clipped_reads(std::vector<Allele>& alleles, const Window& window,
                       const std::vector<Clip>& clips) {
    const auto is_shorter = by_key([](const Allele& each) { return each.letters.size(); });
    const auto longest = std::max_element(alleles.begin(), alleles.end(), is_shorter);
    if (longest == alleles.end() || longest->letters.size() < ragged_edge) return;
    const auto is_before = [&](const Clip& clip) { return clip.position < window.start; };
    double reads = 0;
    for (auto clip = std::partition_point(clips.begin(), clips.end(), is_before);
         clip != clips.end() && clip->position < window.end; ++clip) {
        reads += window.holds(clip->position) * clip->reads / 2.0 / longest->scale;
    }
    for (const bool strand : {false, true}) {
        longest->support[strand] += reads / 2, longest->depth[strand] += reads / 2;
    }
}

std::vector<Allele> realigned(std::vector<Allele> counted, const Target& target, const Pile& pile,
                              const Judge& judge, Realigner& realigner) {
    std::vector<Allele> alleles;
    std::vector<bool> is_replaced(counted.size());
    const std::vector<Clip> clips = pile.counts.clips();
    for (const Window& window : windows_around(counted, pile.repeats, target, judge)) {
        const auto sample = pile.kept.spanning(window.start, window.end, target, pile.counts);
        if (sample.excerpts.size() < 2) continue;
        const double unspanning = unspanning_reads(window, sample, target, pile);
        std::vector<Allele> own = realigner.alleles(window, sample, unspanning, target);
        add_clipped_reads(own, window, clips);
        for (Allele& allele : own) {
            const bool is_insertion = allele.start == allele.end;
            const Position start = target.wrapped(allele.start - is_insertion) + is_insertion;
            if (target.is_circle) allele.end += start - allele.start, allele.start = start;
            alleles.push_back(std::move(allele));
        }
        for (const Position turn : {-target.length(), Position{0}, target.length()}) {
            if (turn && !target.is_circle) continue;
            const auto is_before = [&](const Allele& each) {
                return each.start + turn < window.start;
            };
            for (size_t at = std::partition_point(counted.begin(), counted.end(), is_before) -
                             counted.begin();
                 at < counted.size() && counted[at].start + turn < window.end; ++at) {
                if (window.holds(counted[at].start + turn)) is_replaced[at] = true;
            }
        }
    }
    if (alleles.empty() && !std::count(is_replaced.begin(), is_replaced.end(), true))
        return counted;
    for (size_t at = 0; at < counted.size(); ++at) {
        if (!is_replaced[at]) alleles.push_back(std::move(counted[at]));
    }
    stable_sort_by(alleles, &Allele::key);
    const auto are_same = by_key(&Allele::key, std::equal_to());
    alleles.erase(std::unique(alleles.begin(), alleles.end(), are_same), alleles.end());
    return alleles;
}

// Long deletions that overlap are of different molecules, though no short read can meet both.
void weigh_overlapping_deletions(std::vector<Call>& calls, const Judge& judge) {
    std::vector<Call*> deletions;
    for (Call& call : calls) {
        if (-call.shift() > longest_realigned_deletion) deletions.push_back(&call);
    }
    for (size_t first = 0; first < deletions.size(); ++first) {
        for (size_t second = first + 1;
             second < deletions.size() && deletions[second]->start < deletions[first]->end;
             ++second) {
            Call *rarer = deletions[first], *commoner = deletions[second];
            if (rarer->support > commoner->support) std::swap(rarer, commoner);
            if (std::min(rarer->verdict, commoner->verdict) != Verdict::pass ||
                judge.verdict(rarer->support, commoner->support) != Verdict::mixed) {
                continue;
            }
            rarer->verdict = commoner->verdict = Verdict::mixed, rarer->is_major = false;
            rarer->depth = commoner->depth =
                std::max({rarer->depth, commoner->depth, rarer->support + commoner->support});
        }
    }
}

// Whether reads span a repeat, and their median length there is the target's, or has a call.
bool is_counted(const TandemRepeat& repeat, const std::vector<Call>& calls, const Target& target,
                const Pile& pile) {
    Position start = repeat.start - repeat_flank, end = repeat.end + repeat_flank;
    if (!target.is_circle)
        start = std::max<Position>(start, 0), end = std::min(end, target.length());
    std::vector<Position> lengths;
    for (const Excerpt& each : pile.kept.spanning(start, end, target, pile.counts).excerpts) {
        lengths.push_back(Position(each.letters.size()));
    }
    if (lengths.size() < least_spanning_reads) return false;
    const auto median = lengths.begin() + lengths.size() / 2;
    std::nth_element(lengths.begin(), median, lengths.end());
    const auto is_before = [&](const Call& call) { return call.start < start; };
    for (auto call = std::partition_point(calls.begin(), calls.end(), is_before);
         call != calls.end() && call->start < end; ++call) {
        if (call->is_gap()) return true;
    }
    return 2 * std::abs(*median - (end - start)) < repeat.period;
}

// The one call for some neighbours. Most of them decide whether it is in doubt.
Call replacement_of(const Call* first, const Call* end, const Target& target) {
    Call joined = *first;
    joined.end = joined.start, joined.letters.clear();
    joined.support = joined.depth = 0;
    size_t doubts = 0;
    for (const Call* call = first; call != end; ++call) {
        joined.letters += target.slice(joined.end, call->start) + call->letters;
        joined.end = call->end;
        joined.support += call->support / (end - first),
            joined.depth += call->depth / (end - first);
        if (call->verdict != Verdict::pass) joined.verdict = call->verdict, ++doubts;
    }
    if (3 * doubts <= size_t(end - first)) joined.verdict = Verdict::pass;
    return joined;
}

int64_t cost_of_matches(Position matches) {
    return matches + int64_t(long_run_cost * std::max<Position>(matches - short_run, 0));
}

// The calls must be of one molecule: all of the majority, or none.
void add_with_replacements(const std::vector<Call>& calls, const Target& target, const Pile& pile,
                           const Codes& codes, std::vector<Call>& found) {
    const auto score_of = [&](size_t at) -> int64_t {
        if (!calls[at].is_gap()) return codes.is_mixed(calls[at].letters[0]) ? 0 : snv_score;
        return gap_opening_score + snv_score * std::min(calls[at].size(), most_scored_gap);
    };
    const auto cost_of = [&](size_t at) -> int64_t {
        const Position matches = calls[at].start - calls[at - 1].end;
        bool is_apart =
            matches < 0 || matches > replacement_score || !score_of(at) || !score_of(at - 1);
        for (Position place = calls[at - 1].end; !is_apart && place < calls[at].start; ++place) {
            is_apart = !pile.counts.at(place).count() && calls[at - 1].size() < long_gap;
        }
        return is_apart ? INT32_MAX : cost_of_matches(matches);
    };
    const std::vector<Segment> segments = high_scoring_segments(
        calls.size(), score_of, cost_of, replacement_score, replacement_score);
    double scattered = double(calls.size()), covered = 1;
    for (const Segment& each : segments) scattered -= each.last + 1 - each.first;
    if (!segments.empty()) {
        pile.counts.each_run([&](Position start, Position end, Tally tally) {
            covered += tally.count() ? end - start : 0;
        });
    }
    const auto is_joined = [&](size_t at) {
        return cost_of(at) <= cost_of_matches(chance_matches);
    };
    size_t done = 0;
    for (auto [first, last, score] : segments) {
        const double least = replacement_score + score_for_divergence * scattered / covered;
        if (first == last || first < done || score < std::floor(least)) continue;
        while (first > done && is_joined(first)) --first;
        while (last + 1 < calls.size() && is_joined(last + 1)) ++last;
        found.insert(found.end(), calls.begin() + done, calls.begin() + first);
        found.push_back(replacement_of(&calls[first], &calls[last] + 1, target));
        done = last + 1;
    }
    found.insert(found.end(), calls.begin() + done, calls.end());
}

}  // namespace

std::vector<Call> calls_on(const Target& target, const Pile& pile, const Judge& judge,
                           Realigner& realigner) {
    std::vector<Call> calls;
    for (Allele& allele :
         realigned(counted_alleles(target, pile.counts, judge), target, pile, judge, realigner)) {
        if (const auto verdict = judge.verdict(allele, target)) {
            const bool is_major = judge.errors ? allele.is_major() : allele.weight > allele.against;
            const double support = allele.reads() * allele.scale,
                         depth = allele.total() * allele.scale;
            calls.push_back({std::move(allele), *verdict, support, depth, is_major});
        }
    }
    if (judge.errors) weigh_overlapping_deletions(calls, judge);
    return calls;
}

std::vector<Call> tidied(std::vector<Call> calls, const Target& target, const Pile& pile,
                         const Codes& codes) {
    std::vector<Call> major, minor, found;
    Position deleted = 0;
    for (Call& call : calls) {
        if (call.start < deleted) continue;
        if (call.verdict == Verdict::pass && call.end - call.start > longest_covering_deletion) {
            deleted = call.end;
        }
        std::vector<Call>& own = call.is_major ? major : minor;
        if (call.is_gap()) target.align_left(call, own.empty() ? 1 : own.back().end);
        own.push_back(std::move(call));
    }
    add_with_replacements(major, target, pile, codes, found);
    const size_t majors = found.size();
    add_with_replacements(minor, target, pile, codes, found);
    std::inplace_merge(found.begin(), found.begin() + majors, found.end(), by_key(&Call::start));
    return found;
}

double reads_across(Position start, Position end, const Target& target, const Pile& pile) {
    start -= breakpoint_flank, end += breakpoint_flank;
    const auto sample = pile.kept.spanning(start, end, target, pile.counts);
    const auto is_plain = [&](const Excerpt& each) {
        return each.longest_gap < breakpoint_slack &&
               each.edited_bases < most_edited_share * (end - start);
    };
    return sample.scale * std::count_if(sample.excerpts.begin(), sample.excerpts.end(), is_plain);
}

std::vector<std::pair<Position, Position>> shown_by(const std::vector<Call>& calls,
                                                    const Target& target, const Pile& pile,
                                                    const Judge& judge) {
    std::vector<TandemRepeat> uncounted;
    for (const TandemRepeat& repeat : pile.repeats) {
        if (!is_counted(repeat, calls, target, pile)) uncounted.push_back(repeat);
    }
    auto repeat = uncounted.begin();
    const uint32_t least_depth = judge.least_depth();
    std::vector<std::pair<Position, Position>> shown;
    Position poor = 0;  // the covered places in a row that have too little weight
    const auto add = [&](Position start, Position end) {
        if (shown.empty() || shown.back().second != start) shown.emplace_back(start, start);
        shown.back().second = end;
    };
    Position reached = 0;
    const auto end_poor_stretch = [&] {
        if (poor && poor < poor_stretch) add(reached - poor, reached);
        poor = 0;
    };
    pile.counts.each_run([&](Position start, Position end, Tally tally) {
        while (repeat != uncounted.end() && repeat->end <= start) ++repeat;
        const bool is_uncounted = repeat != uncounted.end() && repeat->start < end;
        const bool is_covered = tally.count() >= least_depth && !is_uncounted;
        if (is_covered && Position(tally.weight) < judge.min_quality) {
            poor += end - start;
        } else {
            end_poor_stretch();
            if (is_covered) add(start, end);
        }
        reached = end;
    });
    end_poor_stretch();
    return shown;
}

}  // namespace aligncli::pileup
