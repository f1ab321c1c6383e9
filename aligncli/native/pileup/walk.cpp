// Walks along a path once, and weighs each edit by the qualities around it.
#include "pileup/walk.hpp"

#include "core/cigar.hpp"
#include "pileup/tuning.hpp"

namespace aligncli::pileup {
namespace {

bool has_code(Letters letters) {
    Letter all = 0;
    for (Letter letter : letters) all |= letter;
    return all >= dna_bases;
}

}  // namespace

Codes::Codes(Letters masks) {
    if (masks.size() > masks_.size()) throw std::invalid_argument("there are too many letters");
    for (size_t letter = 0; letter < masks.size(); ++letter) {
        masks_[letter] = masks[letter];
        is_unknown_[letter] = __builtin_popcount(masks[letter]) > 2;
    }
}

bool Codes::differ(Letter query, Letter target) const {
    if (is_unknown_[query]) return false;
    return (is_mixed(query) && !is_unknown_[target]) || !(masks_[query] & masks_[target]);
}

void Walk::take(const Path& path, Letters query, Letters qualities, const Target& target,
                int plain) {
    const std::vector<CigarRun> runs = runs_of(path.cigar);
    const auto first = Position(path.start.column), last = Position(path.end.column);
    query_ = query, qualities_ = qualities;
    edits.clear(), stretches.clear();
    std::vector<uint8_t> in_doubt;
    if (last > target.length() || has_code(query) ||
        has_code(target.letters.part(first, last - first))) {
        spanned_ = target.slice(first, last);
        in_doubt = columns_in_doubt(runs, {}, query, letters_of(spanned_), codes_.unknowns());
    }
    const bool has_unknowns = !in_doubt.empty();
    start_ = first, end_ = last;

    std::vector<std::pair<Position, Position>> unclear;
    Position position = first, reached = first + 1;
    size_t row = 0, column = 0;
    Stretch paired{first, first, qualities.empty() ? Stretch::no_row : 0, plain};
    const auto add = [&](Edit edit, size_t at) {
        const auto marks = in_doubt.begin() + (has_unknowns ? column + at : 0);
        const bool is_doubtful = has_unknowns && std::count(marks, marks + edit.size(), 1);
        if (edit.is_gap()) {
            const size_t own = row - target.align_left(edit, reached);
            const int weight = qualities.empty() ? plain : gap_quality(edit, own, target);
            paired.end = edit.start;
            stretches.push_back(paired);
            if (edit.end - edit.start <= longest_covering_deletion) {
                stretches.push_back({edit.start, edit.end, Stretch::no_row, weight});
            }
            const size_t next = own + edit.letters.size();
            paired.start = edit.end;
            if (!qualities.empty()) paired.row = next;
            const bool has_base = !qualities.empty() && edit.shift() > 0 && next < query.size();
            edits.push_back({std::move(edit), weight, has_base ? quality(next) : weight, false});
        } else if (qualities.empty()) {
            edits.push_back({std::move(edit), plain, plain, false});
        } else {
            edits.push_back({std::move(edit), base_quality(row + at), quality(row + at), false});
        }
        reached = edits.back().end;
        edits.back().is_near_unknown = is_doubtful;
        if (is_doubtful && is_caused_by_unknowns(edits.back(), row + at, first)) edits.pop_back();
    };
    for (const auto [step, length] : runs) {
        const size_t rows = takes_query_letter(step) * length;
        const Position columns = (step != Step::down) * length;
        if (step == Step::intron || row + rows > query.size() || position + columns > last) {
            throw std::invalid_argument("the CIGAR does not fit its letters");
        }
        if (step == Step::down || step == Step::right) {
            add({position, position + columns, {query.begin() + row, query.begin() + row + rows}},
                0);
        }
        for (size_t at = 0; step == Step::mismatch && at < length; ++at) {
            const Position place = position + at;
            if (codes_.differ(query[row + at], target[place])) {
                add({place, place + 1, Bases(1, char(query[row + at]))}, at);
            }
            reached = place + 1;
        }
        for (Position at = 0; has_unknowns && at < columns; ++at) {
            if (!in_doubt[column + at] && !(rows && codes_.unknowns()[query[row + at]])) continue;
            if (unclear.empty() || unclear.back().second != position + at) {
                unclear.emplace_back(position + at, 0);
            }
            unclear.back().second = position + at + 1;
        }
        row += rows, position += columns, column += length;
    }
    paired.end = position;
    stretches.push_back(paired);
    if (!unclear.empty()) leave_out(unclear);
}

void Walk::drop_unsure_ends() {
    if (!edits.empty() && edits[0].start < start_ + unsure_end && !edits[0].is_gap()) {
        leave_out({{start_, edits[0].end}});
        edits.erase(edits.begin());
    }
    if (!edits.empty() && edits.back().end > end_ - unsure_end && !edits.back().is_gap()) {
        leave_out({{edits.back().start, end_}});
        edits.pop_back();
    }
}

void Walk::leave_out(const std::vector<std::pair<Position, Position>>& unclear) {
    std::vector<Stretch> kept;
    auto next = unclear.begin();
    for (Stretch rest : stretches) {
        while (next != unclear.end() && next->second <= rest.start) ++next;
        for (auto span = next; span != unclear.end() && span->first < rest.end; ++span) {
            kept.push_back({rest.start, span->first, rest.row, rest.weight});
            if (rest.row != Stretch::no_row) rest.row += span->second - rest.start;
            rest.start = span->second;
        }
        kept.push_back(rest);
    }
    stretches = std::move(kept);
}

// A base counts little among poor ones. Two peaks lower the quality of their base and the next, so
// only the others can vouch for a mixed base.
int Walk::base_quality(size_t row) const {
    const size_t first = row - std::min(row, neighbourhood),
                 last = std::min(row + neighbourhood + 1, query_.size());
    if (codes_.is_mixed(query_[row])) {
        int least = INT32_MAX;
        for (size_t at = first; at < last; ++at) {
            const Letters near = query_.part(at - (at > 0), 2 + (at > 0));
            const auto is_mixed = [&](Letter letter) { return codes_.is_mixed(letter); };
            if (std::none_of(near.begin(), near.end(), is_mixed))
                least = std::min(least, quality(at));
        }
        return least == INT32_MAX ? quality(row) : least;
    }
    std::array<int, poor_neighbours> poorest;
    poorest.fill(quality(row));
    for (size_t at = first; at < last; ++at) {
        int passing = quality(at);
        for (int& kept : poorest) std::tie(kept, passing) = std::minmax({kept, passing});
    }
    return poorest.back();
}

// The least of its flanks, of the repeat that it slides in, and of its own median.
int Walk::gap_quality(const Edit& gap, size_t row, const Target& target) const {
    const size_t after = row + gap.letters.size();
    int least = quality(row - (row > 0));
    for (Letter spelt : qualities_.part(after, target.room_to_slide(gap) + 1)) {
        least = std::min(least, spelt - phred_offset);
    }
    if (gap.letters.empty()) return least;
    Bases own(qualities_.begin() + row, qualities_.begin() + after);
    const auto median = own.begin() + (own.size() - 1) / 2;
    std::nth_element(own.begin(), median, own.end());
    return std::min(least, *median - phred_offset);
}

bool Walk::is_caused_by_unknowns(const Edit& edit, size_t row, Position start) const {
    const auto is_cause = [&](Letters letters, size_t at, size_t length) {
        const auto is_unknown = [&](Letter letter) { return codes_.unknowns()[letter] != 0; };
        const Letters own = letters.part(at, length);
        const size_t known = own.size() - std::count_if(own.begin(), own.end(), is_unknown);
        const size_t first = at - std::min(at, unknown_reach);
        const Letters near = letters.part(first, at + length + unknown_reach - first);
        const auto run = std::search_n(near.begin(), near.end(), unknown_run, true,
                                       [&](Letter letter, bool) { return is_unknown(letter); });
        return known < ragged_edge && (run != near.end() || (length && !known));
    };
    return is_cause(query_, row, edit.letters.size()) ||
           is_cause(letters_of(spanned_), edit.start - start, edit.end - edit.start);
}

}  // namespace aligncli::pileup
