// Follows optimal paths back through the columns of a table.
#include "general/walk.hpp"

#include <utility>

namespace aligncli::general {
namespace {

constexpr Score never = INT64_MAX;
constexpr size_t bytes_per_edge = 4 * sizeof(Edge);  // with the room to grow, sort and copy them

Kind kind_of(Node node) {
    return Kind(node % 4);
}

}  // namespace

Walk::Walk(const Problem& problem, Ends ends, Paths paths, size_t memory)
    : problem_(problem),
      ends_(std::move(ends)),
      paths_(paths),
      most_edges_(memory / bytes_per_edge),
      counts_(memory / 2),
      reached_(problem.query.size() + 1) {}

Node Walk::node_of(Cell cell, Kind kind) const {
    return (cell.column * (problem_.query.size() + 1) + cell.row) * 4 + kind;
}

Cell Walk::cell_of(Node node) const {
    const size_t place = node / 4, height = problem_.query.size() + 1;
    return {place % height, place / height};
}

Cell Walk::corner() const {
    Cell last;
    const auto include = [&](Cell cell) {
        last = {std::max(last.row, cell.row), std::max(last.column, cell.column)};
    };
    for (Cell cell : ends_.cells) include(cell);
    for (const Seeker& seeker : pending_) include(seeker.cell);
    return last;
}

void Walk::visit(const Column& column) {
    last_reached_ = 0;
    for (; !ends_.cells.empty() && ends_.cells.back().column == column.index;
         ends_.cells.pop_back()) {
        const Cell cell = ends_.cells.back();
        const Score score = ends_.score;
        if (ends_.cells.size() == 1) first_path_tip_ = root;
        link(root, Counts::one, cell, column[cell.row], {score, score, score, score}, right);
    }
    size_t kept = 0;
    for (const Seeker& seeker : pending_) {
        if (seek(seeker, seeker.cell.row - (seeker.kind == pair), column) && column.index > 0) {
            pending_[kept++] = seeker;
        } else {
            counts_.release(seeker.ways);
        }
    }
    pending_.resize(kept);
    for (size_t row = last_reached_; reached_count_ > 0; --row) {
        for (Kind kind : {right, down, pair}) {
            const Counts::Handle ways = std::exchange(reached_[row][kind], Counts::zero);
            if (ways == Counts::zero) continue;
            --reached_count_;
            leave({row, column.index}, kind, ways, column);
        }
    }
}

// A gap down finds its nodes in this column. The others wait for the next.
inline void Walk::leave(Cell cell, Kind kind, Counts::Handle ways, const Column& column) {
    if (kind != down) {
        pending_.emplace_back() = {cell, kind, column[cell.row][kind], ways};
        return;
    }
    const Seeker seeker{cell, kind, column[cell.row][kind], ways};
    for (size_t row = seeker.cell.row; row-- > 0 && seek(seeker, row, column);) {
    }
    counts_.release(seeker.ways);
}

// Returns whether the seeker must look further back.
inline bool Walk::seek(const Seeker& seeker, size_t row, const Column& column) {
    if (!column.rows.has(row)) return false;  // every cell of an optimal gap was filled
    const Cell cell{row, column.index};
    const Layers& layers = column[row];
    const GapCosts& gaps = problem_.gaps;
    const Node later = node_of(seeker.cell, seeker.kind);
    Layers wanted;
    if (seeker.kind == pair) {
        const Letter* const place = problem_.query.begin() + cell.row;
        wanted.fill(seeker.score - problem_.scoring.pair_at(place, problem_.target[cell.column]));
        link(later, seeker.ways, cell, layers, wanted, right);
        return false;
    }
    const size_t length = seeker.cell.row - cell.row + seeker.cell.column - cell.column;
    const Score before_letters = seeker.score + problem_.letter_costs(cell, seeker.cell);
    // An affine gap is walked letter by letter, and any other in one jump.
    const bool jumps = gaps.shape() != Shape::affine;
    wanted.fill(before_letters + gaps.of_length(length));
    wanted[seeker.kind] = jumps ? never : before_letters + gaps.last_step();
    const bool is_found =
        link(later, seeker.ways, cell, layers, wanted, gaps.is_linear() ? right : seeker.kind);
    return jumps && (paths_ != Paths::first || !is_found);
}

// Adds an edge to each layer that has its wanted score. The gap kind `last` is tried last.
//
// A path starts as soon as it may and never passes another best end, so alignments that differ
// only by a stretch that scores nothing count as one.
inline bool Walk::link(Node later, Counts::Handle ways, Cell cell, const Layers& layers,
                       const Layers& wanted, Kind last) {
    for (Kind kind : {start, pair, last == right ? down : right, last}) {
        if (layers[kind] != wanted[kind]) continue;
        if (later != root && layers[kind] == ends_.score && problem_.may_end(cell)) continue;
        reach(later, ways, cell, kind);
        if (kind == start || paths_ == Paths::first) return true;
    }
    return false;
}

inline void Walk::reach(Node later, Counts::Handle ways, Cell cell, Kind kind) {
    if (later == first_path_tip_) {
        first_path_tip_ = node_of(cell, kind);
        first_path_.push_back({later, first_path_tip_});
    }
    if (paths_ == Paths::all) {
        if (edges_.size() >= most_edges_) throw std::bad_alloc();
        edges_.push_back({later, node_of(cell, kind)});
    }
    if (kind == start) {
        // The empty path counts once, wherever it lies.
        if (later != root || !std::exchange(has_empty_path_, true)) counts_.add(total_, ways);
        return;
    }
    Counts::Handle& sum = reached_[cell.row][kind];
    if (sum == Counts::zero) {
        ++reached_count_;
        last_reached_ = std::max(last_reached_, cell.row);
    }
    counts_.add(sum, ways);
}

std::vector<Edge> Walk::take_edges() {
    std::stable_sort(edges_.begin(), edges_.end(), [](const Edge& one, const Edge& other) {
        if (one.later != root || other.later != root) return one.later > other.later;
        return one.earlier < other.earlier;
    });
    // From the starts upwards, the edges that lead to one are moved together at the back.
    auto kept = edges_.end();
    bool has_empty_path = false;
    for (auto edge = edges_.rbegin(); edge != edges_.rend(); ++edge) {
        const auto onward = std::partition_point(
            kept, edges_.end(), [&](const Edge& each) { return each.later > edge->earlier; });
        const bool is_start = kind_of(edge->earlier) == start;
        if (is_start && edge->later == root && std::exchange(has_empty_path, true)) continue;
        const auto goes_on = [&](auto next) {
            return next != edges_.end() && next->later == edge->earlier;
        };
        if (!is_start && !goes_on(onward)) continue;
        // Steps of one kind with no choice between them are joined, so that paths list quickly.
        const bool is_run = edge->later != root && kind_of(edge->later) == kind_of(edge->earlier);
        *--kept = {edge->later, is_run && !goes_on(onward + 1) ? onward->earlier : edge->earlier};
    }
    edges_.erase(edges_.begin(), kept);
    return std::move(edges_);
}

Path Walk::path() const {
    if (first_path_.empty() || kind_of(first_path_.back().earlier) != start) {
        throw std::invalid_argument("the gap costs do not have the shape that was promised");
    }
    Trail trail(cell_of(first_path_[0].earlier));
    for (auto edge = first_path_.begin() + 1; edge != first_path_.end(); ++edge) {
        const Cell from = trail.cell(), to = cell_of(edge->earlier);
        if (kind_of(edge->later) == pair) {
            trail.step_back(pair_step(problem_.query[to.row], problem_.target[to.column]));
        } else {
            trail.step_back(Step::down, from.row - to.row);
            trail.step_back(Step::right, from.column - to.column);
        }
    }
    return trail.path();
}

}  // namespace aligncli::general
