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

// Whether a read runs into TruSeq's or Nextera's adapter, of which some bases may fit by chance.
bool has_adapter_at(Letters letters, size_t place) {
    const Letters near = letters.part(place - std::min(place, shortest_clip), 3 * shortest_clip);
    const auto is_base = [](Letter letter, char base) {
        return letter < dna_bases && "ACGT"[letter] == base;
    };
    for (const std::string_view adapter : {"AGATCGGA", "CTGTCTCT"}) {
        if (std::search(near.begin(), near.end(), adapter.begin(), adapter.end(), is_base) !=
            near.end())
            return true;
    }
    return false;
}

std::vector<Target> targets_of(const mapping::Reference& reference) {
    std::vector<Target> targets;
    for (size_t number = 0; number < reference.size(); ++number) {
        targets.push_back({reference.letters(number).part(0, reference.length(number)),
                           reference.is_circle(number)});
    }
    return targets;
}

}  // namespace

Pileup::Pileup(const mapping::Mapper& mapper, Letters masks, bool are_contigs)
    : mapper_(mapper),
      codes_(masks),
      are_contigs_(are_contigs),
      targets_(targets_of(mapper.reference())),
      junctions_(targets_, mapper.complements(), are_contigs ? 0 : size_slack),
      walk_(codes_) {
    if (mapper.scoring().alphabet_size() > 16) throw std::invalid_argument("DNA has 15 letters");
}

Pile& Pileup::pile_of(size_t target) {
    if (const auto found = piles_.find(target); found != piles_.end()) return found->second;
    const double depth = std::clamp(kept_bases / double(mapper_.reference().total_length()),
                                    least_kept_depth, most_kept_depth);
    return piles_.emplace(target, Pile{Counts(targets_[target]), KeptReads(depth), {}})
        .first->second;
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
    const KeptRead read{uint32_t(first), uint32_t(last - first), piece.is_minus, piece.is_repeat,
                        uint8_t(weight)};
    pile.kept.offer(read, walk_.edits, pile.counts);
}

// Whether a record that leaves here has run off the end of its target.
bool Pileup::is_outer_end(Breakpoint side, Position reach) const {
    const Target& target = targets_[side.target];
    if (mapper_.reference().is_circle(side.target)) return false;
    return std::abs(side.keeps_left ? target.length() - side.position : side.position) <= reach;
}

// Where the letters of a clip go on, if that is at one place shortly behind it.
std::optional<Breakpoint> Pileup::tandem_copy_of(const Piece& piece, bool is_exit, Letters clip) {
    const size_t size = std::min(clip.size(), sought_clip);
    clip = clip.part(is_exit ? 0 : clip.size() - size, size);
    if (piece.is_minus) mapper_.reverse_complement(clip, flipped_), clip = flipped_;
    const auto [target, position, keeps_left] = side_of(piece, is_exit);
    const Position start = position - keeps_left * Position(longest_short_read);
    const Bases own = targets_[target].slice(start, start + longest_short_read),
                sought(clip.begin(), clip.end());
    const size_t found = own.find(sought);
    if (found == Bases::npos || found != own.rfind(sought)) return {};
    return Breakpoint{target, start + Position(found + !keeps_left * size), !keeps_left};
}

// Takes a slice of a read that lies beyond a piece.
void Pileup::add_clip(const Piece& piece, bool is_exit, Letters letters, size_t start, size_t end) {
    const bool is_short = has_qualities_ && letters.size() <= longest_short_read;
    const size_t least = is_short && is_exit ? shortest_clip : ragged_edge;
    if (are_contigs_ || end < start + least || piece.is_repeat) return;
    const Breakpoint side = side_of(piece, is_exit);
    const Letters clip = letters.part(start, end - start);
    const size_t length = known_bases(clip);
    if (length < least || (is_short && is_exit && has_adapter_at(letters, start))) return;
    if (const auto copy = is_short ? tandem_copy_of(piece, is_exit, clip) : std::nullopt) {
        junctions_.add({side, *copy, {}});
    } else if (!is_outer_end(side, breakpoint_slack)) {
        pile_of(side.target).counts.add_clip(side.position, side.keeps_left, length);
    }
}

void Pileup::add_breakpoints(const mapping::Placement& placement, Letters letters) {
    const std::vector<Piece>& pieces = placement.pieces;
    add_clip(pieces[0], false, letters, placement.good.first,
             span_of(pieces[0], letters.size()).first);
    add_clip(pieces.back(), true, letters, span_of(pieces.back(), letters.size()).second,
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
            add_clip(earlier, true, letters, left, after);
            add_clip(later, false, letters, before, entered);
            continue;
        }
        if (entered < left && are_contigs_) {  // which need no common form, and keep the earlier
            junction.second.position +=
                Position(left - entered) * (junction.second.keeps_left ? -1 : 1);
        } else if (entered < left) {
            junction.overlap = Position(left - entered);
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
        if (judge.errors) pile.repeats = tandem_repeats(targets_[number]);
        std::vector<Call> calls = calls_on(targets_[number], pile, judge, realigner);
        auto shown = shown_by(calls, targets_[number], pile, judge);
        found.targets.push_back({number, std::move(calls), std::move(shown)});
    }
    call_junctions(judge, realigner.polisher, found);
    if (!are_contigs_) {
        drop_ends_of_insertions(found);
        take_jumps_for_junctions(found);
        take_jumps_for_steps_back(found);
        call_duplications(judge, found);
        find_loose_ends(judge, found);
        drop_calls_at_breakpoints(found);
    }
    for (auto& [number, calls, shown] : found.targets) {
        calls = tidied(std::move(calls), targets_[number], piles_.at(number), codes_);
    }
    return found;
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
