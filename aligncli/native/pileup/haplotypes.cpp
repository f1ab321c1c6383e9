// Adds one haplotype after another, each the consensus of the reads that the others fit worst.
#include "pileup/haplotypes.hpp"

#include "core/cigar.hpp"
#include "pairwise/distances.hpp"
#include "pileup/tuning.hpp"

namespace aligncli::pileup {

Realigner::Realigner(const Scoring& scoring, const Judge& judge, Monitor& monitor)
    : polisher(scoring.alphabet_size(), monitor),
      judge_(judge),
      monitor_(monitor),
      aligner_(scoring, Mode::global, monitor) {}

std::vector<size_t> Realigner::distances(const Bases& letters,
                                         const std::vector<const Bases*>& others) {
    std::vector<Letter> joined;
    std::vector<size_t> lengths;
    for (const Bases* other : others) {
        joined.insert(joined.end(), other->begin(), other->end());
        lengths.push_back(other->size());
    }
    const Sequences queries = Sequences::in_place(letters_of(letters), {letters.size()}),
                    targets(std::move(joined), lengths);
    const Pairs pairs(queries, targets, {{0, 0, others.size()}});
    return edit_distances(pairs, SIZE_MAX / 4, {}, monitor_);
}

std::vector<Realigner::Haplotype> Realigner::haplotypes(Bases reference,
                                                        const std::vector<Form>& forms,
                                                        Position hole) {
    // Across a long deletion, errors alone put a read far from its haplotype.
    const auto least_distance = [&](const Bases& letters) {
        return size_t(size_share * std::min(hole, Position(letters.size()))) + 1;
    };
    std::vector<const Bases*> all, every_read;
    for (const Form& form : forms) {
        all.push_back(&form.letters);
        every_read.insert(every_read.end(), form.tally.count(), &form.letters);
    }
    std::vector<size_t> nearest = distances(reference, all);
    std::vector<Haplotype> found{{std::move(reference), nearest}};
    const auto gain_of = [&](const std::vector<size_t>& own) {
        double gain = 0;
        for (size_t at = 0; at < forms.size(); ++at) {
            gain += forms[at].tally.count() * double(nearest[at] - std::min(nearest[at], own[at]));
        }
        return gain;
    };
    while (found.size() < most_haplotypes) {
        std::vector<size_t> misfits;
        for (size_t at = 0; at < forms.size(); ++at) {
            if (nearest[at] >= least_distance(forms[at].letters)) misfits.push_back(at);
        }
        if (misfits.empty()) break;
        const auto edits_in = [&](size_t form) {
            return forms[form].tally.count() * nearest[form];
        };
        stable_sort_by(misfits, edits_in, std::greater());
        // Very noisy reads are further from each other than from the reference, unlike their
        // majority.
        Haplotype best{found.size() > 1 ? found[0].letters
                                        : polisher.consensus(found[0].letters, every_read)};
        best.distances = distances(best.letters, all);
        const auto try_seed = [&](size_t form) {
            std::vector<size_t> own = distances(forms[form].letters, all);
            if (gain_of(own) > gain_of(best.distances))
                best = {forms[form].letters, std::move(own)};
        };
        // In a repeat, reads put a gap in any copy, and agree only on their length.
        std::map<size_t, std::pair<uint32_t, size_t>> by_length;  // the reads, and the nearest form
        for (size_t form : misfits) {
            auto& [reads, closest] =
                by_length.try_emplace(forms[form].letters.size(), 0, form).first->second;
            reads += forms[form].tally.count();
            if (nearest[form] < nearest[closest]) closest = form;
        }
        const auto is_rarer = by_key([](const auto& each) { return each.second; });
        try_seed(std::max_element(by_length.begin(), by_length.end(), is_rarer)->second.second);
        // The first may all be chimeras, so some from further down are tried too.
        for (size_t rank = 0, tried = 0; rank < misfits.size() && tried < 2 * seeds_tried;
             ++tried) {
            try_seed(misfits[rank]);
            rank += tried + 1 < seeds_tried ? 1 : misfits.size() / (4 * seeds_tried) + 1;
        }
        std::vector<const Bases*> members;
        for (size_t at = 0; at < forms.size(); ++at) {
            if (best.distances[at] >= nearest[at]) continue;
            members.insert(members.end(), forms[at].tally.count(), &forms[at].letters);
        }
        if (members.size() < std::max(2.0, judge_.min_frequency / 2 * every_read.size())) break;
        best.letters = polisher.consensus(std::move(best.letters), members);

        // One that differs from another by little of what sets both apart is a form of that event.
        std::vector<const Bases*> earlier;
        for (const Haplotype& each : found) earlier.push_back(&each.letters);
        const std::vector<size_t> apart = distances(best.letters, earlier);
        const size_t closest = std::min_element(apart.begin(), apart.end()) - apart.begin();
        if (apart[closest] < least_distance(best.letters)) break;
        best.distances = distances(best.letters, all);
        const bool is_form = closest && is_error_of(best, found[closest],
                                                    apart[closest] < size_share * apart[0], forms);
        best.pool = is_form ? found[closest].pool : found.size();
        for (size_t at = 0; at < forms.size(); ++at) {
            nearest[at] = std::min(nearest[at], best.distances[at]);
        }
        found.push_back(std::move(best));
    }
    return found;
}

// Errors follow the sample's own bases, in which an SNV may have made a run longer.
bool Realigner::is_error_of(const Haplotype& child, const Haplotype& parent, bool differ_little,
                            const std::vector<Form>& forms) {
    const std::vector<Edit> own = edits(child.letters, parent.letters, 0);
    if (own.size() != 1 || !judge_.errors) return differ_little;
    // Polymerases slip in a long run of one base, however well it is read.
    const Bases after = parent.letters.substr(own[0].start, shortest_tandem_repeat);
    if (differ_little && after == Bases(shortest_tandem_repeat, after[0])) return true;
    Allele allele{own[0]};
    for (size_t at = 0; at < forms.size(); ++at) {
        const bool has_it = child.distances[at] < parent.distances[at];
        for (const bool strand : {false, true}) {
            allele.depth[strand] += forms[at].tally.reads[strand];
            allele.support[strand] += has_it * forms[at].tally.reads[strand];
        }
    }
    allele.reference = allele.total() - allele.reads();
    return (differ_little || !allele.is_major()) &&
           judge_.verdict(allele, {letters_of(parent.letters), false}) != Verdict::mixed;
}

std::vector<Edit> Realigner::edits(const Bases& haplotype, const Bases& reference, Position start) {
    std::vector<Edit> found;
    const Position first = start;
    bool has_anchor = false;
    size_t row = 0;
    const Path path = aligner_.align(letters_of(haplotype), letters_of(reference)).path;
    for (const auto [step, length] : runs_of(path.cigar)) {
        const size_t rows = takes_query_letter(step) * length;
        const Position end = start + (step != Step::down) * length;
        for (size_t at = 0; step == Step::mismatch && at < length; ++at) {
            const Position place = start + at;
            found.push_back({place, place + 1, haplotype.substr(row + at, 1)});
        }
        if (step == Step::down || step == Step::right) {
            found.push_back({start, end, haplotype.substr(row, rows)});
        }
        const bool is_within = !found.empty() && row + rows < haplotype.size();
        has_anchor |= step == Step::match && is_within && length >= least_anchor;
        row += rows, start = end;
    }
    size_t edited = 0;
    for (const Edit& edit : found) edited += 1 + (edit.size() > 1);
    if (has_anchor || edited < least_replaced_edits) return found;
    const size_t head = found[0].start - first, tail = start - found.back().end;
    return {
        {found[0].start, found.back().end, haplotype.substr(head, haplotype.size() - head - tail)}};
}

// A shortened run may have got into a haplotype whose other edits draw all the reads to it.
std::vector<size_t> Realigner::distances_without(const Edit& edit, const Haplotype& haplotype,
                                                 Position start, const std::vector<Form>& forms,
                                                 const Target& target) {
    if (haplotype.edits.size() < 2 || !edit.is_gap() || edit.size() >= long_gap)
        return std::vector(forms.size(), SIZE_MAX);
    Position place = edit.start - start;
    for (const Edit* own = haplotype.edits.data(); own != &edit; ++own) place += own->shift();
    Bases without = haplotype.letters;
    without.replace(place, edit.letters.size(), target.slice(edit.start, edit.end));
    std::vector<const Bases*> all;
    for (const Form& form : forms) all.push_back(&form.letters);
    return distances(without, all);
}

std::vector<Allele> Realigner::alleles(const Window& window, const KeptReads::Sample& sample,
                                       double unspanning, const Target& target) {
    std::map<Bases, Form> by_letters;
    for (const Excerpt& excerpt : sample.excerpts) {
        Form& form = by_letters[excerpt.letters];
        ++form.tally.reads[excerpt.read->is_minus];
        form.tally.weight += excerpt.read->weight;
        form.repeats += excerpt.read->is_repeat;
    }
    std::vector<Form> forms;
    for (auto& [letters, form] : by_letters) forms.push_back({letters, form.tally, form.repeats});
    std::vector<Haplotype> found = haplotypes(target.slice(window.start, window.end), forms,
                                              window.hole_end - window.hole_start);
    for (size_t number = 1; number < found.size(); ++number) {
        if (found[number].pool != number) continue;
        found[number].edits = edits(found[number].letters, found[0].letters, window.start);
    }
    // For each form, a bit for each pool that it is nearest to.
    std::vector<unsigned> nearest(forms.size());
    for (size_t at = 0; at < forms.size(); ++at) {
        size_t distance = SIZE_MAX;
        for (const Haplotype& each : found) distance = std::min(distance, each.distances[at]);
        for (const Haplotype& each : found)
            nearest[at] |= (each.distances[at] == distance) << each.pool;
    }

    std::vector<Allele> alleles;
    for (size_t number = 1; number < found.size(); ++number) {
        for (const Edit& edit : found[number].edits) {
            const Position reach = edit.is_gap() ? edit.end + target.room_to_slide(edit) : edit.end;
            unsigned carriers = 0, others = 0;
            std::array<Position, most_haplotypes> shifts{};
            for (size_t pool = 1; pool < found.size(); ++pool) {
                for (const Edit& own : found[pool].edits) {
                    const Position touch = own.is_gap() && edit.is_gap();
                    if (own.start >= reach + touch || own.end + touch <= edit.start) continue;
                    (own.key() == edit.key() ? carriers : others) |= 1 << pool;
                    shifts[pool] += own.shift();
                }
            }
            if (carriers & ((1 << number) - 1)) continue;  // it is listed already
            others &= ~carriers;
            Allele allele{edit};
            const std::vector<size_t>&with = found[number].distances,
                  without = distances_without(edit, found[number], window.start, forms, target);
            std::array<double, most_haplotypes> with_other{};
            for (size_t at = 0; at < forms.size(); ++at) {
                const Tally& tally = forms[at].tally;
                const bool is_carrier = !(nearest[at] & ~carriers),
                           has_it = is_carrier && with[at] < without[at];
                if (is_carrier ? with[at] == without[at] : nearest[at] & carriers)
                    continue;  // it could be either
                for (const bool strand : {false, true}) {
                    allele.depth[strand] += tally.reads[strand];
                    allele.support[strand] += has_it * tally.reads[strand];
                }
                (has_it ? allele.weight : allele.against) += tally.weight;
                allele.doubtful += has_it * forms[at].repeats;
                if (has_it) continue;
                const bool is_other = !(nearest[at] & ~others);
                (is_other ? with_other[__builtin_ctz(nearest[at])] : allele.reference) +=
                    tally.count();
            }
            const auto commonest = std::max_element(with_other.begin(), with_other.end());
            allele.other = *commonest, allele.other_shift = shifts[commonest - with_other.begin()];
            allele.reference += unspanning, allele.against += plain_weight * unspanning;
            for (double& depth : allele.depth) depth += unspanning / 2;
            allele.scale = sample.scale;
            if (allele.reads()) alleles.push_back(std::move(allele));
        }
    }
    return alleles;
}

}  // namespace aligncli::pileup
