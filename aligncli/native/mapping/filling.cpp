// Short gaps get an optimal global alignment, long ones a single gap, and ends an X-drop extension.
#include "mapping/filling.hpp"

#include <cmath>

#include "mapping/tuning.hpp"

namespace aligncli::mapping {
namespace {

// So few mismatches cost less than the two gaps that would avoid them.
constexpr size_t most_plain_mismatches = 3;

bool needs_no_gap(const Table& table, Bounds bounds) {
    const Cell size = bounds.size();
    size_t mismatches = 0;
    for (size_t at = 0; size.row == size.column && at < size.row; ++at) {
        mismatches += table.pair(bounds.start.along(at)) < 0;
    }
    return size.row == size.column && mismatches <= most_plain_mismatches;
}

}  // namespace

Score telling_score(const Scoring& scoring, double cells, double surplus) {
    return Score(double(scoring.best_pair()) * (std::log2(cells + 1) / 2 + surplus));
}

Filler::Filler(const Scoring& scoring, Monitor& monitor)
    : scoring_(scoring),
      global_(scoring, Mode::global, monitor),
      local_(scoring, Mode::local, monitor),
      extender_(scoring, {x_drop, x_drop}, monitor) {}

Route Filler::extension(const Table& table, Cell anchor, Bounds bounds) {
    similarity::TakenCells none;
    return extender_.align(table.query, table.target, anchor, bounds, 0, true, none).route;
}

std::vector<Block> Filler::align(const Table& table, const Chain& chain) {
    const std::vector<ExactMatch>& matches = chain.matches;
    // The middle of a match is the pair that is surest to be right.
    const Cell first = matches.front().start.along(matches.front().length / 2),
               last = matches.back().start.along(matches.back().length / 2);
    const Route before = extension(table, first, {{0, 0}, first.along(1)});
    Block block(table, before.start);
    block.add(before.runs);
    for (size_t index = 0; index < matches.size(); ++index) {
        const ExactMatch& match = matches[index];
        const bool is_last = index + 1 == matches.size();
        const bool shifts_before = index && matches[index - 1].diagonal() != match.diagonal(),
                   shifts_after = !is_last && matches[index + 1].diagonal() != match.diagonal();
        if ((shifts_before || shifts_after) && match.length < firm_match && !is_last) continue;
        // A match gives way to the one before it, and leaves the DP room beside a gap.
        const size_t head =
            Anchor{block.end(), 0}.overlap_with(match) + shifts_before * match_margin;
        const size_t kept =
            is_last ? last.row - match.start.row
                    : match.length - std::min(match.length, shifts_after * match_margin);
        if (head >= (is_last ? match.length : kept)) continue;
        fill_to(block, match.start.along(head));
        block.add_pairs(std::max(kept, head) - head);
    }
    const Cell corner{table.query.size(), table.target.size()};
    if (block.end().row < corner.row && block.end().column < corner.column) {
        block.add(extension(table, block.end(), {block.end(), corner}).runs);
    }
    return block.split(breaking_drop);
}

void Filler::fill_to(Block& block, Cell end) {
    const Table& table = block.table;
    const Cell start = block.end(), size = Bounds{start, end}.size();
    if (needs_no_gap(table, {start, end})) return block.add_pairs(size.row);
    const Letters rows = table.query.part(start.row, size.row),
                  columns = table.target.part(start.column, size.column);
    block.add(runs_of(global_.align(rows, columns).path.cigar));
}

std::optional<Block> Filler::rescue(const Table& table, Bounds bounds) {
    const Cell size = bounds.size();
    const double cells = double(size.row) * double(size.column);
    const Score least = telling_score(scoring_, cells, near_surplus);
    const Score most = Score(std::min(size.row, size.column)) * scoring_.best_pair();
    if (cells > most_rescue_cells || most < least) return std::nullopt;
    const Alignment found =
        local_.align(table.query.part(bounds.start.row, size.row),
                     table.target.part(bounds.start.column, size.column), least);
    if (found.score < least) return std::nullopt;
    Block block(table, {bounds.start.row + found.path.start.row,
                        bounds.start.column + found.path.start.column});
    block.add(runs_of(found.path.cigar));
    return block;
}

// The global alignment of a stretch that a chain could cross, unless it is too poor.
std::optional<Block> Filler::passable(const Table& table, Bounds bounds) {
    const Cell size = bounds.size();
    const auto [fewer, more] = std::minmax(size.row, size.column);
    if (Score(fewer) > longest_chain_step || Score(more - fewer) > chain_bandwidth) return {};
    Block filled(table, bounds.start);
    fill_to(filled, bounds.end);
    return filled.score() >= -x_drop ? std::optional(filled) : std::nullopt;
}

void Filler::join(Block& block, const Block& next) {
    std::vector<Block> waiting{next};
    while (!waiting.empty()) {
        const Bounds between{block.end(), waiting.back().start()};
        if (const auto filled = passable(block.table, between)) {
            block.add(*filled);
        } else if (auto found = rescue(block.table, between)) {
            waiting.push_back(std::move(*found));
            continue;
        } else {
            bridge_to(block, between.end);
        }
        block.add(waiting.back());
        waiting.pop_back();
    }
}

// One gap, at its best place among the pairs. If those fit too badly, a deletion and an insertion.
void Filler::bridge_to(Block& block, Cell end) {
    const Cell start = block.end(), size = Bounds{start, end}.size();
    const size_t pairs = std::min(size.row, size.column);
    Score score = 0;
    for (size_t at = 1; at <= pairs; ++at) score += block.table.pair(end.back(at));
    Score best = score;
    size_t before = 0;
    for (size_t at = 0; at < pairs; ++at) {
        score += block.table.pair(start.along(at)) - block.table.pair(end.back(pairs - at));
        if (score > best) best = score, before = at + 1;
    }
    const size_t kept = best < -most_bridge_loss ? 0 : pairs;
    block.add_pairs(std::min(before, kept));
    block.add_gap(Step::right, size.column - kept);
    block.add_gap(Step::down, size.row - kept);
    block.add_pairs(kept - std::min(before, kept));
}

std::optional<Block> Filler::tail(const Table& table, Cell edge, bool is_start) {
    const Cell corner = is_start ? Cell{0, 0} : Cell{table.query.size(), table.target.size()};
    const Cell room = is_start ? edge : Bounds{edge, corner}.size();
    const size_t pairs = std::min(room.row, room.column);
    if (pairs == 0 || pairs > longest_tail) return std::nullopt;
    Block straight(table, is_start ? edge.back(pairs) : edge);
    straight.add_pairs(pairs);
    if (std::max(room.row, room.column) <= longest_tail) {
        Block gapped(table, is_start ? corner : edge);
        fill_to(gapped, is_start ? edge : corner);
        const bool has_gap_at_end = gapped.part(&Cell::row, 0, SIZE_MAX).score() > gapped.score() &&
                                    straight.score() >= -most_tail_loss;
        if (gapped.score() >= -most_corner_loss && !has_gap_at_end) return gapped;
    }
    return straight.score() >= -most_tail_loss ? std::optional(straight) : std::nullopt;
}

void Filler::complete(Block& block, bool at_start, bool at_end) {
    if (const auto after = at_end ? tail(block.table, block.end(), false) : std::nullopt) {
        block.add(*after);
    }
    if (auto before = at_start ? tail(block.table, block.start(), true) : std::nullopt) {
        before->add(block);
        block = std::move(*before);
    }
    block = block.part(&Cell::row, 0, SIZE_MAX);
}

}  // namespace aligncli::mapping
