// Takes the best series of blocks along the query, drops extra copies, and joins the neighbours.
#include "mapping/layout.hpp"

#include <numeric>

#include "kmers/chainer.hpp"
#include "mapping/tuning.hpp"

namespace aligncli::mapping {
namespace {

constexpr size_t most_predecessors = 200, most_strays = 8;
constexpr Axis rows = &Cell::row, columns = &Cell::column;

bool share_table(const Block& one, const Block& other) {
    return one.table.target_number == other.table.target_number &&
           one.table.is_minus == other.table.is_minus;
}

Block part_within(const Block& block, size_t start, size_t end) {
    const auto [first, last] = block.table.forward(start, end);
    return block.part(rows, first, last);
}

// The first and the last of the places that get the highest score.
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

// Gives the query's bases that two blocks share to the one that they fit better. Those that fit
// both alike stay in both, or the reference would seem to lack them in one place.
void share_out(Block& earlier, Block& later) {
    const size_t start = later.query_span().first, end = earlier.query_span().second;
    if (start >= end) return;
    std::vector<size_t> places;
    for (const Block* block : {&earlier, &later}) {
        const auto [first, last] = block->table.forward(start, end);
        for (size_t row : block->corners(rows, first, last)) {
            places.push_back(block->table.forward(row, row).first);
        }
    }
    const auto [first, last] = best_cuts(places, [&](size_t cut) {
        return earlier.score_within(start, cut) + later.score_within(cut, end);
    });
    earlier = part_within(earlier, 0, last);
    later = part_within(later, first, later.table.query.size());
}

// Ends the first block and starts the second where that loses least, so that a gap can join them.
bool cut_apart(Block& first, Block& second) {
    while (!first.empty() && !second.empty()) {
        const auto overlap = [&](Axis axis) {
            return Score(first.end().*axis) - Score(second.start().*axis);
        };
        const Axis axis = overlap(rows) >= overlap(columns) ? rows : columns;
        if (overlap(axis) <= 0) return true;
        const size_t low = std::max(first.start().*axis + 1, second.start().*axis),
                     high = std::min(first.end().*axis, second.end().*axis - 1);
        if (low > high) return false;
        std::vector<size_t> places = first.corners(axis, low, high);
        for (size_t place : second.corners(axis, low, high)) places.push_back(place);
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

void Coverage::add(const Block& block) {
    const auto add_slice = [&](size_t start, size_t end) {
        auto near = starts_.lower_bound(start);
        for (; near != starts_.end() && near->second <= end; near = starts_.erase(near)) {
            start = std::min(start, near->second);
            end = std::max(end, near->first);
        }
        starts_[end] = start;
    };
    each_slice(block.table.target_number, block.start().column, block.end().column, add_slice);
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

std::vector<Block> Layout::pieces(Blocks blocks) {
    Blocks found = joined(without_strays(without_copies(best_series(std::move(blocks)))));
    Coverage coverage(reference_);
    for (const Block& piece : found) coverage.add(piece);
    if (found.empty()) return found;
    extend(found.front(), !found.front().table.is_minus, coverage);
    extend(found.back(), found.back().table.is_minus, coverage);
    return found;
}

Score Layout::distant_cost(const Block& block) const {
    const double cells = double(block.table.query.size()) * double(reference_.total_length());
    return telling_score(*block.table.scoring, cells, distant_surplus);
}

// The nearer two blocks are, the fewer places chance had to put the second one.
Score Layout::junction_cost(const Block& earlier, const Block& later) const {
    const size_t target = earlier.table.target_number;
    if (target != later.table.target_number) return distant_cost(later);
    const Score after = Score(later.start().column) - Score(earlier.end().column),
                before = Score(earlier.start().column) - Score(later.end().column);
    const auto length = Score(reference_.length(target));
    const auto reach = [&](Score gap) {
        if (!later.table.is_circle()) return std::abs(gap);
        return std::min(std::abs(gap) % length, length - std::abs(gap) % length);
    };
    const Score distance = !share_table(earlier, later) ? std::min(reach(after), reach(before))
                           : later.table.is_minus       ? reach(before)
                                                        : reach(after);
    const Score skipped = Score(later.query_span().first) - Score(earlier.query_span().second);
    const double cells = double(distance + 1) * double(std::abs(skipped) + 1);
    return std::min(telling_score(*later.table.scoring, cells, near_surplus), distant_cost(later));
}

Layout::Blocks Layout::best_series(Blocks blocks) const {
    std::stable_sort(blocks.begin(), blocks.end(), [](const Block& one, const Block& other) {
        return one.query_span().second < other.query_span().second;
    });
    Chainer<Score> chainer;
    for (size_t index = 0; index < blocks.size(); ++index) {
        const Block& block = blocks[index];
        const size_t start = block.query_span().first;
        chainer.add(block.score() - distant_cost(block));
        const auto consider = [&](size_t other) {
            const auto [other_start, end] = blocks[other].query_span();
            if (other_start > start) return;
            const Score cost = junction_cost(blocks[other], block);
            Score gain = block.score() - cost;
            if (end > start) {
                // A jump must pay with bases of its own, as repeats fit here and there by turns.
                const auto [lower, higher] = std::minmax(
                    {blocks[other].score_within(start, end), block.score_within(start, end)});
                gain -= cost < distant_cost(block) ? lower : higher;
            }
            chainer.link(other, gain);
        };
        // Those that end near its start, and the best series of all that end before.
        const auto ends_before = [&](const Block& each) {
            return each.query_span().second <= start;
        };
        const size_t apart =
            std::partition_point(blocks.begin(), blocks.end(), ends_before) - blocks.begin();
        for (size_t other = apart - std::min(apart, most_predecessors); other < index; ++other) {
            consider(other);
        }
        if (apart) consider(chainer.best_among(apart));
    }
    Blocks series;
    if (blocks.empty() || chainer.score(chainer.best()) < 0) return series;
    for (size_t index : chainer.take(chainer.best())) series.push_back(std::move(blocks[index]));
    return series;
}

// How far to move `second` round a circle so that it follows `first` on their strand, if it can.
std::optional<Score> Layout::shift_to_follow(const Block& first, const Block& second) const {
    const auto length = Score(first.table.length);
    const auto gap = [&](Score shift) {
        return Score(second.start().column) + shift - Score(first.end().column);
    };
    const Score farthest = first.table.is_circle() ? 2 * length : 0;
    for (Score shift = -farthest; shift <= farthest; shift += length) {
        const Score end = Score(second.end().column) + shift;
        if (gap(shift) + Score(first.columns()) <= 0 || end <= Score(first.end().column)) continue;
        const bool is_firm = std::min(first.columns(), second.columns()) >= firm_flank;
        if (gap(shift) > Score(longest_deletion) && !is_firm) break;
        if (end <= Score(first.table.target.size())) return shift;
    }
    return std::nullopt;
}

bool Layout::are_collinear(const Block& earlier, const Block& later) const {
    if (!share_table(earlier, later)) return false;
    return later.table.is_minus ? shift_to_follow(later, earlier).has_value()
                                : shift_to_follow(earlier, later).has_value();
}

// An extra copy of a repeat would show its differences from a copy that has its own alignment.
Layout::Blocks Layout::without_copies(Blocks blocks) const {
    std::vector<size_t> ranked(blocks.size());
    std::iota(ranked.begin(), ranked.end(), 0);
    std::stable_sort(ranked.begin(), ranked.end(), [&](size_t one, size_t other) {
        return blocks[one].score() > blocks[other].score();
    });
    Coverage coverage(reference_);
    std::vector<bool> is_copy(blocks.size());
    for (size_t index : ranked) {
        const Block& block = blocks[index];
        const size_t shared = coverage.within(block), own = block.columns() - shared;
        const bool is_in_line =
            (index > 0 && are_collinear(blocks[index - 1], block)) ||
            (index + 1 < blocks.size() && are_collinear(block, blocks[index + 1]));
        const bool is_slight = index != ranked[0] && block.columns() < shortest_rearrangement;
        is_copy[index] =
            is_in_line ? own < std::min(shared, least_own_bases) : own < shared || is_slight;
        if (!is_copy[index]) coverage.add(block);
    }
    Blocks kept;
    for (size_t index = 0; index < blocks.size(); ++index) {
        if (!is_copy[index]) kept.push_back(std::move(blocks[index]));
    }
    return kept;
}

// Blocks between two collinear ones have moved only if the query also shows the place that they
// left. Otherwise all that is known is an insertion.
Layout::Blocks Layout::without_strays(Blocks blocks) const {
    const auto is_beside = [&](const Block& block, const Block& other) {
        const Score distance = std::max(Score(other.start().column) - Score(block.end().column),
                                        Score(block.start().column) - Score(other.end().column));
        return other.table.target_number == block.table.target_number &&
               distance <= Score(block.columns());
    };
    const auto are_strays = [&](auto first, auto end) {
        return std::none_of(first, end, [&](const Block& block) {
            const auto is_neighbour = [&](const Block& other) { return is_beside(block, other); };
            return std::any_of(blocks.begin(), first, is_neighbour) ||
                   std::any_of(end, blocks.end(), is_neighbour);
        });
    };
    const auto lies_between = [&](const Block& one, const Block& middle, const Block& other) {
        const auto [low, high] = std::minmax({one.start().column, other.start().column});
        return middle.table.target_number == one.table.target_number &&
               low <= middle.start().column && middle.start().column <= high;
    };
    for (size_t before = 0; before < blocks.size(); ++before) {
        const size_t last = std::min(before + 2 + most_strays, blocks.size());
        for (size_t after = before + 2; after < last; ++after) {
            const size_t end = blocks[before].query_span().second;
            if (blocks[after].query_span().first > end + longest_copied_insertion) break;
            if (lies_between(blocks[before], blocks[after - 1], blocks[after])) break;
            const auto first = blocks.begin() + before + 1, stop = blocks.begin() + after;
            if (are_collinear(blocks[before], blocks[after]) && are_strays(first, stop)) {
                blocks.erase(first, stop);
                break;
            }
        }
    }
    return blocks;
}

bool Layout::try_to_join(Block& earlier, Block& later, const Coverage& coverage) {
    if (!share_table(earlier, later)) return false;
    const size_t target = later.table.target_number, length = reference_.length(target);
    Block first = later.table.is_minus ? later : earlier;
    Block second = later.table.is_minus ? earlier : later;
    if (first.table.is_circle()) {  // the first turn leaves the most room after it
        first.shift(-Score(first.start().column / length * length));
    }
    const std::optional<Score> shift = shift_to_follow(first, second);
    if (!shift) return false;
    second.shift(*shift);
    // What the query has elsewhere is not deleted.
    if (coverage.within(target, first.end().column, second.start().column) >= least_own_bases) {
        return false;
    }
    if (!cut_apart(first, second)) return false;
    filler_.join(first, second);
    earlier = std::move(first);
    return true;
}

Layout::Blocks Layout::joined(Blocks blocks) {
    Coverage coverage(reference_);
    for (const Block& block : blocks) coverage.add(block);
    Blocks found;
    for (Block& block : blocks) {
        if (!found.empty()) {
            if (try_to_join(found.back(), block, coverage)) continue;
            share_out(found.back(), block);
            if (found.back().empty()) found.pop_back();
        }
        if (!block.empty()) found.push_back(std::move(block));
    }
    return found;
}

// Beyond a long gap near an end, there may be too few bases for a seed.
void Layout::extend(Block& piece, bool is_start, const Coverage& coverage) {
    const Table table = piece.table;
    const size_t length = reference_.length(table.target_number);
    if (table.is_circle() && piece.end().column + length <= table.target.size() &&
        piece.start().column < length) {
        piece.shift(Score(length));
    }
    const Cell corner{table.query.size(), table.target.size()};
    if (is_start ? piece.start().row == 0 : piece.end().row == corner.row) return;
    Block firm = piece.without_ragged_end(is_start, ragged_end);
    const Cell edge = is_start ? firm.start() : firm.end();
    const Cell room = is_start ? edge : Bounds{edge, corner}.size();
    const size_t rest = length - std::min(length, firm.columns());
    const size_t window = std::min({room.column, rest, end_window, most_rescue_cells / room.row});
    const Bounds bounds = is_start ? Bounds{{0, edge.column - window}, edge}
                                   : Bounds{edge, {corner.row, edge.column + window}};
    if (std::optional<Block> found = filler_.rescue(table, bounds)) {
        filler_.complete(*found, is_start, !is_start);
        const Cell end = is_start ? found->start() : found->end();
        const bool reaches_an_end =
            end.row == (is_start ? 0 : corner.row) || end.column % length == 0;
        const size_t held =
            is_start ? coverage.within(table.target_number, end.column, piece.start().column)
                     : coverage.within(table.target_number, piece.end().column, end.column);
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
