// Chains the pieces along the query, drops extra copies of repeats, and joins collinear neighbours.
#include "mapping/layout.hpp"

#include "kmers/chainer.hpp"
#include "mapping/tuning.hpp"

namespace aligncli::mapping {
namespace {

constexpr size_t most_predecessors = 200, most_strays = 8;
constexpr Axis rows = &Cell::row, columns = &Cell::column;

bool share_strand(const DraftPiece& one, const DraftPiece& other) {
    return one.sequences.target_number == other.sequences.target_number &&
           one.sequences.is_minus == other.sequences.is_minus;
}

DraftPiece part_within(const DraftPiece& piece, size_t start, size_t end) {
    const auto [first, last] = piece.sequences.forward(start, end);
    return piece.part(rows, first, last);
}

// The first and the last of the cut positions that have the highest score.
template <class ScoreOf>
std::pair<size_t, size_t> best_cuts(std::vector<size_t> places, ScoreOf score_of) {
    std::sort(places.begin(), places.end());
    std::pair cuts{places[0], places[0]};
    Score best = score_of(places[0]);
    for (size_t place : places) {
        const Score score = score_of(place);
        if (score > best) cuts.first = place;
        if (score >= best) cuts.second = place, best = score;
    }
    return cuts;
}

// Where two pieces overlap on the query, each base goes to the one that scores it better. Bases
// that tie (microhomology) stay in both, or one place in the reference would seem deleted.
void share_out(DraftPiece& earlier, DraftPiece& later) {
    const size_t start = later.query_span().first, end = earlier.query_span().second;
    if (start >= end) return;
    std::vector<size_t> places;
    for (const DraftPiece* piece : {&earlier, &later}) {
        const auto [first, last] = piece->sequences.forward(start, end);
        for (size_t row : piece->run_ends(rows, first, last)) {
            places.push_back(piece->sequences.forward(row, row).first);
        }
    }
    const auto [first, last] = best_cuts(places, [&](size_t cut) {
        return earlier.score_within(start, cut) + later.score_within(cut, end);
    });
    earlier = part_within(earlier, 0, last);
    later = part_within(later, first, later.sequences.query.size());
}

// Removes the overlap of two pieces at the cut that loses least score, so that an indel can join
// them. Returns false if that leaves one empty.
bool cut_apart(DraftPiece& first, DraftPiece& second) {
    while (!first.empty() && !second.empty()) {
        const auto overlap = [&](Axis axis) {
            return Score(first.end().*axis) - Score(second.start().*axis);
        };
        const Axis axis = overlap(rows) >= overlap(columns) ? rows : columns;
        if (overlap(axis) <= 0) return true;
        const size_t low = std::max(first.start().*axis + 1, second.start().*axis),
                     high = std::min(first.end().*axis, second.end().*axis - 1);
        if (low > high) return false;
        std::vector<size_t> places = first.run_ends(axis, low, high);
        for (size_t place : second.run_ends(axis, low, high)) places.push_back(place);
        const size_t cut =
            best_cuts(places, [&](size_t place) {
                return first.score_before(axis, place) - second.score_before(axis, place);
            }).first;
        first = first.part(axis, 0, cut);
        second = second.part(axis, cut, SIZE_MAX);
    }
    return false;
}

}  // namespace

template <class Visit>
void Coverage::each_slice(size_t target, size_t first, size_t last, Visit visit) const {
    const size_t length = reference_.length(target), offset = reference_.start(target);
    for (size_t size = 0; first < last; first += size) {
        size = std::min(last - first, length - first % length);
        visit(offset + first % length, offset + first % length + size);
    }
}

void Coverage::add(const DraftPiece& piece) {
    const auto add_slice = [&](size_t start, size_t end) {
        auto near = starts_.lower_bound(start);
        for (; near != starts_.end() && near->second <= end; near = starts_.erase(near)) {
            start = std::min(start, near->second);
            end = std::max(end, near->first);
        }
        starts_[end] = start;
    };
    each_slice(piece.sequences.target_number, piece.start().column, piece.end().column, add_slice);
}

size_t Coverage::within(size_t target, size_t first, size_t last) const {
    size_t count = 0;
    each_slice(target, first, last, [&](size_t start, size_t end) {
        auto near = starts_.upper_bound(start);
        for (; near != starts_.end() && near->second < end; ++near) {
            count += std::min(end, near->first) - std::max(start, near->second);
        }
    });
    return count;
}

std::vector<DraftPiece> Layout::arrange(Drafts pieces) {
    Drafts found = joined(without_strays(without_copies(best_chain(std::move(pieces)))));
    Coverage coverage(reference_);
    for (const DraftPiece& piece : found) coverage.add(piece);
    if (found.empty()) return found;
    extend(found.front(), !found.front().sequences.is_minus, coverage);
    extend(found.back(), found.back().sequences.is_minus, coverage);
    return found;
}

Score Layout::distant_cost(const DraftPiece& piece) const {
    const double cells = double(piece.sequences.query.size()) * double(reference_.total_length());
    return significant_score(*piece.sequences.scoring, cells, distant_surplus);
}

// The penalty for a split between two pieces: the score that chance reaches in the gap between
// them. So a piece close to its neighbour needs less score than a distant one.
Score Layout::junction_cost(const DraftPiece& earlier, const DraftPiece& later) const {
    const size_t target = earlier.sequences.target_number;
    if (target != later.sequences.target_number) return distant_cost(later);
    const Score after = Score(later.start().column) - Score(earlier.end().column),
                before = Score(earlier.start().column) - Score(later.end().column);
    const auto length = Score(reference_.length(target));
    const auto reach = [&](Score gap) {
        if (!later.sequences.is_circle()) return std::abs(gap);
        return std::min(std::abs(gap) % length, length - std::abs(gap) % length);
    };
    const Score distance = !share_strand(earlier, later) ? std::min(reach(after), reach(before))
                           : later.sequences.is_minus    ? reach(before)
                                                         : reach(after);
    const Score skipped = Score(later.query_span().first) - Score(earlier.query_span().second);
    const double cells = double(distance + 1) * double(std::abs(skipped) + 1);
    return std::min(significant_score(*later.sequences.scoring, cells, near_surplus),
                    distant_cost(later));
}

Layout::Drafts Layout::best_chain(Drafts pieces) const {
    stable_sort_by(pieces, [](const DraftPiece& piece) { return piece.query_span().second; });
    Chainer<Score> chainer(pieces.size());
    for (size_t index = 0; index < pieces.size(); ++index) {
        const DraftPiece& piece = pieces[index];
        const size_t start = piece.query_span().first;
        chainer.add(piece.score() - distant_cost(piece));
        const auto consider = [&](size_t other) {
            const auto [other_start, end] = pieces[other].query_span();
            if (other_start > start) return;
            const Score cost = junction_cost(pieces[other], piece);
            Score gain = piece.score() - cost;
            if (end > start) {
                // Shared query bases count once. A distant piece gets no credit for fitting them
                // better, or the chain would hop between the copies of a repeat.
                const auto [lower, higher] = std::minmax(
                    {pieces[other].score_within(start, end), piece.score_within(start, end)});
                gain -= cost < distant_cost(piece) ? lower : higher;
            }
            chainer.link(other, gain);
        };
        // Predecessors: the pieces that end near its start, and the best chain that ends before it.
        const auto ends_before = [&](const DraftPiece& each) {
            return each.query_span().second <= start;
        };
        const size_t apart =
            std::partition_point(pieces.begin(), pieces.end(), ends_before) - pieces.begin();
        for (size_t other = apart - std::min(apart, most_predecessors); other < index; ++other) {
            consider(other);
        }
        if (apart) consider(chainer.best_among(apart));
    }
    Drafts chain;
    if (pieces.empty() || chainer.score(chainer.best()) < 0) return chain;
    for (size_t index : chainer.take(chainer.best())) chain.push_back(std::move(pieces[index]));
    return chain;
}

// The shift, a multiple of the length of a circle or else 0, that puts `second` downstream of
// `first`. There is none if the two are not collinear.
std::optional<Score> Layout::shift_to_follow(const DraftPiece& first,
                                             const DraftPiece& second) const {
    const auto length = Score(first.sequences.length);
    const auto gap = [&](Score shift) {
        return Score(second.start().column) + shift - Score(first.end().column);
    };
    const Score farthest = first.sequences.is_circle() ? 2 * length : 0;
    for (Score shift = -farthest; shift <= farthest; shift += length) {
        const Score end = Score(second.end().column) + shift;
        if (gap(shift) + Score(first.columns()) <= 0 || end <= Score(first.end().column)) continue;
        const bool is_firm = std::min(first.columns(), second.columns()) >= firm_flank;
        if (gap(shift) > Score(longest_deletion) && !is_firm) break;
        if (end <= Score(first.sequences.target.size())) return shift;
    }
    return std::nullopt;
}

bool Layout::are_collinear(const DraftPiece& earlier, const DraftPiece& later) const {
    if (!share_strand(earlier, later)) return false;
    return later.sequences.is_minus ? shift_to_follow(later, earlier).has_value()
                                    : shift_to_follow(earlier, later).has_value();
}

// Drops a piece whose reference bases are mostly covered by better pieces. It is an extra copy of a
// repeat, and its differences from the true copy would be called as variants.
Layout::Drafts Layout::without_copies(Drafts pieces) const {
    std::vector<size_t> ranked = counting(0, pieces.size());
    stable_sort_by(ranked, [&](size_t at) { return pieces[at].score(); }, std::greater());
    Coverage coverage(reference_);
    std::vector<bool> is_copy(pieces.size());
    for (size_t index : ranked) {
        const DraftPiece& piece = pieces[index];
        const size_t shared = coverage.within(piece), own = piece.columns() - shared;
        const bool is_in_line =
            (index > 0 && are_collinear(pieces[index - 1], piece)) ||
            (index + 1 < pieces.size() && are_collinear(piece, pieces[index + 1]));
        const bool is_slight = index != ranked[0] && piece.columns() < shortest_rearrangement;
        is_copy[index] =
            is_in_line ? own < std::min(shared, least_own_bases) : own < shared || is_slight;
        if (!is_copy[index]) coverage.add(piece);
    }
    Drafts kept;
    for (size_t index = 0; index < pieces.size(); ++index) {
        if (!is_copy[index]) kept.push_back(std::move(pieces[index]));
    }
    return kept;
}

// Drops the pieces between two collinear ones, which leaves an insertion. They stay, as a
// translocation, only if another piece of the query aligns next to their source.
Layout::Drafts Layout::without_strays(Drafts pieces) const {
    const auto is_beside = [&](const DraftPiece& piece, const DraftPiece& other) {
        const Score distance = std::max(Score(other.start().column) - Score(piece.end().column),
                                        Score(piece.start().column) - Score(other.end().column));
        return other.sequences.target_number == piece.sequences.target_number &&
               distance <= Score(piece.columns());
    };
    const auto are_strays = [&](auto first, auto end) {
        return std::none_of(first, end, [&](const DraftPiece& piece) {
            const auto is_neighbour = [&](const DraftPiece& other) {
                return is_beside(piece, other);
            };
            return std::any_of(pieces.begin(), first, is_neighbour) ||
                   std::any_of(end, pieces.end(), is_neighbour);
        });
    };
    const auto lies_between = [&](const DraftPiece& one, const DraftPiece& middle,
                                  const DraftPiece& other) {
        const auto [low, high] = std::minmax({one.start().column, other.start().column});
        return middle.sequences.target_number == one.sequences.target_number &&
               low <= middle.start().column && middle.start().column <= high;
    };
    for (size_t before = 0; before < pieces.size(); ++before) {
        const size_t last = std::min(before + 2 + most_strays, pieces.size());
        for (size_t after = before + 2; after < last; ++after) {
            const size_t end = pieces[before].query_span().second;
            if (pieces[after].query_span().first > end + longest_copied_insertion) break;
            if (lies_between(pieces[before], pieces[after - 1], pieces[after])) break;
            const auto first = pieces.begin() + before + 1, stop = pieces.begin() + after;
            if (are_collinear(pieces[before], pieces[after]) && are_strays(first, stop)) {
                pieces.erase(first, stop);
                break;
            }
        }
    }
    return pieces;
}

bool Layout::try_to_join(DraftPiece& earlier, DraftPiece& later, const Coverage& coverage) {
    if (!share_strand(earlier, later)) return false;
    const size_t target = later.sequences.target_number, length = reference_.length(target);
    DraftPiece first = later.sequences.is_minus ? later : earlier;
    DraftPiece second = later.sequences.is_minus ? earlier : later;
    if (first.sequences.is_circle()) {  // start in the first copy, so that `second` fits after it
        first.shift(-Score(first.start().column / length * length));
    }
    const std::optional<Score> shift = shift_to_follow(first, second);
    if (!shift) return false;
    second.shift(*shift);
    // Reference bases that another piece covers are rearranged, not deleted.
    if (coverage.within(target, first.end().column, second.start().column) >= least_own_bases) {
        return false;
    }
    if (!cut_apart(first, second)) return false;
    filler_.join(first, second);
    earlier = std::move(first);
    return true;
}

Layout::Drafts Layout::joined(Drafts pieces) {
    Coverage coverage(reference_);
    for (const DraftPiece& piece : pieces) coverage.add(piece);
    Drafts found;
    for (DraftPiece& piece : pieces) {
        if (!found.empty()) {
            if (try_to_join(found.back(), piece, coverage)) continue;
            share_out(found.back(), piece);
            if (found.back().empty()) found.pop_back();
        }
        if (!piece.empty()) found.push_back(std::move(piece));
    }
    return found;
}

// Looks for a clipped end of the query by Smith-Waterman. Beyond a long indel, it may be too short
// to hold a seed.
void Layout::extend(DraftPiece& piece, bool is_start, const Coverage& coverage) {
    const SequencePair sequences = piece.sequences;
    const size_t length = reference_.length(sequences.target_number);
    if (sequences.is_circle() && piece.end().column + length <= sequences.target.size() &&
        piece.start().column < length) {
        piece.shift(Score(length));
    }
    const Cell corner{sequences.query.size(), sequences.target.size()};
    if (is_start ? piece.start().row == 0 : piece.end().row == corner.row) return;
    DraftPiece firm = piece.without_ragged_end(is_start, ragged_end);
    const Cell edge = is_start ? firm.start() : firm.end();
    const Cell remaining = is_start ? edge : Bounds{edge, corner}.size();
    const size_t rest = length - std::min(length, firm.columns());
    const size_t window =
        std::min({remaining.column, rest, end_window, most_rescue_cells / remaining.row});
    const Bounds bounds = is_start ? Bounds{{0, edge.column - window}, edge}
                                   : Bounds{edge, {corner.row, edge.column + window}};
    if (std::optional<DraftPiece> found = filler_.rescue(sequences, bounds)) {
        filler_.complete(*found, is_start, !is_start);
        const Cell end = is_start ? found->start() : found->end();
        const bool reaches_an_end =
            end.row == (is_start ? 0 : corner.row) || end.column % length == 0;
        const size_t held =
            is_start ? coverage.within(sequences.target_number, end.column, piece.start().column)
                     : coverage.within(sequences.target_number, piece.end().column, end.column);
        if (reaches_an_end && held < least_own_bases) {
            if (is_start) std::swap(firm, *found);
            filler_.join(firm, *found);
            piece = std::move(firm);
            return;
        }
    }
    filler_.complete(piece, is_start, !is_start);
}

}  // namespace aligncli::mapping
