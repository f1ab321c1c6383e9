// Aligns short gaps between anchors globally, long ones as one indel, and the ends by X-drop.
#include "mapping/filling.hpp"

#include <cmath>

#include "mapping/tuning.hpp"

namespace aligncli::mapping {
namespace {

// So few mismatches cost less than the two gaps that would avoid them.
constexpr size_t most_plain_mismatches = 3;

bool needs_no_gap(const SequencePair& sequences, Bounds bounds) {
    const Cell size = bounds.size();
    size_t mismatches = 0;
    for (size_t at = 0; size.row == size.column && at < size.row; ++at) {
        mismatches += sequences.pair(bounds.start.along(at)) < 0;
    }
    return size.row == size.column && mismatches <= most_plain_mismatches;
}

}  // namespace

Score significant_score(const Scoring& scoring, double cells, double surplus) {
    return Score(double(scoring.best_pair()) * (std::log2(cells + 1) / 2 + surplus));
}

Filler::Filler(const Scoring& scoring, Monitor& monitor)
    : scoring_(scoring),
      global_(scoring, Mode::global, monitor),
      local_(scoring, Mode::local, monitor),
      extender_(scoring, {x_drop, x_drop}, monitor) {}

Route Filler::extension(const SequencePair& sequences, Cell anchor, Bounds bounds) {
    similarity::TakenCells none;
    return extender_.align(sequences.query, sequences.target, anchor, bounds, 0, true, none).route;
}

std::vector<DraftPiece> Filler::align(const SequencePair& sequences, const Chain& chain) {
    const std::vector<ExactMatch>& matches = chain.matches;
    // Extension starts in the middle of the outermost matches, as their ends may match by chance.
    const Cell first = matches.front().start.along(matches.front().length / 2),
               last = matches.back().start.along(matches.back().length / 2);
    const Route before = extension(sequences, first, {{0, 0}, first.along(1)});
    DraftPiece piece(sequences, before.start);
    piece.add(before.runs);
    for (size_t index = 0; index < matches.size(); ++index) {
        const ExactMatch& match = matches[index];
        const bool is_last = index + 1 == matches.size();
        const bool shifts_before = index && matches[index - 1].diagonal() != match.diagonal(),
                   shifts_after = !is_last && matches[index + 1].diagonal() != match.diagonal();
        if ((shifts_before || shifts_after) && match.length < firm_match && !is_last) continue;
        // Trim the match where it overlaps the alignment so far, and next to an indel, so that the
        // DP is free to place that.
        const size_t head =
            Anchor{piece.end(), 0}.overlap_with(match) + shifts_before * match_margin;
        const size_t kept =
            is_last ? last.row - match.start.row
                    : match.length - std::min(match.length, shifts_after * match_margin);
        if (head >= (is_last ? match.length : kept)) continue;
        fill_to(piece, match.start.along(head));
        piece.add_pairs(std::max(kept, head) - head);
    }
    const Cell corner{sequences.query.size(), sequences.target.size()};
    if (piece.end().row < corner.row && piece.end().column < corner.column) {
        piece.add(extension(sequences, piece.end(), {piece.end(), corner}).runs);
    }
    return piece.split(breaking_drop);
}

void Filler::fill_to(DraftPiece& piece, Cell end) {
    const SequencePair& sequences = piece.sequences;
    const Cell start = piece.end(), size = Bounds{start, end}.size();
    if (needs_no_gap(sequences, {start, end})) return piece.add_pairs(size.row);
    const Letters rows = sequences.query.part(start.row, size.row),
                  columns = sequences.target.part(start.column, size.column);
    piece.add(runs_of(global_.align(rows, columns).path.cigar));
}

std::optional<DraftPiece> Filler::rescue(const SequencePair& sequences, Bounds bounds) {
    const Cell size = bounds.size();
    const double cells = double(size.row) * double(size.column);
    const Score least = significant_score(scoring_, cells, near_surplus);
    const Score most = Score(std::min(size.row, size.column)) * scoring_.best_pair();
    if (cells > most_rescue_cells || most < least) return std::nullopt;
    const Alignment found =
        local_.align(sequences.query.part(bounds.start.row, size.row),
                     sequences.target.part(bounds.start.column, size.column), least);
    if (found.score < least) return std::nullopt;
    DraftPiece piece(sequences, {bounds.start.row + found.path.start.row,
                                 bounds.start.column + found.path.start.column});
    piece.add(runs_of(found.path.cigar));
    return piece;
}

// The global alignment of a gap that is within the chaining limits, unless it loses more than the
// X-drop.
std::optional<DraftPiece> Filler::passable(const SequencePair& sequences, Bounds bounds) {
    const Cell size = bounds.size();
    const auto [fewer, more] = std::minmax(size.row, size.column);
    if (Score(fewer) > longest_chain_step || Score(more - fewer) > chain_bandwidth) return {};
    DraftPiece filled(sequences, bounds.start);
    fill_to(filled, bounds.end);
    return filled.score() >= -x_drop ? std::optional(filled) : std::nullopt;
}

void Filler::join(DraftPiece& piece, const DraftPiece& next) {
    std::vector<DraftPiece> waiting{next};
    while (!waiting.empty()) {
        const Bounds between{piece.end(), waiting.back().start()};
        if (const auto filled = passable(piece.sequences, between)) {
            piece.add(*filled);
        } else if (auto found = rescue(piece.sequences, between)) {
            waiting.push_back(std::move(*found));
            continue;
        } else {
            bridge_to(piece, between.end);
        }
        piece.add(waiting.back());
        waiting.pop_back();
    }
}

// Crosses a long gap with one indel, placed where the remaining bases pair best. If even that
// scores badly, the bases become a deletion and an insertion.
void Filler::bridge_to(DraftPiece& piece, Cell end) {
    const Cell start = piece.end(), size = Bounds{start, end}.size();
    const size_t pairs = std::min(size.row, size.column);
    Score score = 0;
    for (size_t at = 1; at <= pairs; ++at) score += piece.sequences.pair(end.back(at));
    Score best = score;
    size_t before = 0;
    for (size_t at = 0; at < pairs; ++at) {
        score += piece.sequences.pair(start.along(at)) - piece.sequences.pair(end.back(pairs - at));
        if (score > best) best = score, before = at + 1;
    }
    const size_t kept = best < -most_bridge_loss ? 0 : pairs;
    piece.add_pairs(std::min(before, kept));
    piece.add_gap(Step::right, size.column - kept);
    piece.add_gap(Step::down, size.row - kept);
    piece.add_pairs(kept - std::min(before, kept));
}

std::optional<DraftPiece> Filler::tail(const SequencePair& sequences, Cell edge, bool is_start) {
    const Cell corner =
        is_start ? Cell{0, 0} : Cell{sequences.query.size(), sequences.target.size()};
    const Cell remaining = is_start ? edge : Bounds{edge, corner}.size();
    const size_t pairs = std::min(remaining.row, remaining.column);
    if (pairs == 0 || pairs > longest_tail) return std::nullopt;
    DraftPiece straight(sequences, is_start ? edge.back(pairs) : edge);
    straight.add_pairs(pairs);
    if (std::max(remaining.row, remaining.column) <= longest_tail) {
        DraftPiece gapped(sequences, is_start ? corner : edge);
        fill_to(gapped, is_start ? edge : corner);
        const bool has_gap_at_end = gapped.part(&Cell::row, 0, SIZE_MAX).score() > gapped.score() &&
                                    straight.score() >= -most_tail_loss;
        if (gapped.score() >= -most_corner_loss && !has_gap_at_end) return gapped;
    }
    return straight.score() >= -most_tail_loss ? std::optional(straight) : std::nullopt;
}

void Filler::complete(DraftPiece& piece, bool at_start, bool at_end) {
    if (const auto after = at_end ? tail(piece.sequences, piece.end(), false) : std::nullopt) {
        piece.add(*after);
    }
    if (auto before = at_start ? tail(piece.sequences, piece.start(), true) : std::nullopt) {
        before->add(piece);
        piece = std::move(*before);
    }
    piece = piece.part(&Cell::row, 0, SIZE_MAX);
}

}  // namespace aligncli::mapping
