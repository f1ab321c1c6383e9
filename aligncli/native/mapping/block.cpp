// Keeps an alignment as runs with their running scores, so that any part is found by bisection.
#include "mapping/block.hpp"

namespace aligncli::mapping {

size_t Block::length_of(size_t index) const {
    const Cell first = start_of(index), last = runs_[index].end;
    return std::max(last.row - first.row, last.column - first.column);
}

// The first run that ends after a position.
size_t Block::run_at(Axis axis, size_t position) const {
    const auto is_before = [&](const Run& run) { return run.end.*axis <= position; };
    return std::partition_point(runs_.begin(), runs_.end(), is_before) - runs_.begin();
}

void Block::add_run(Step step, size_t length, Score each) {
    if (length == 0) return;
    Run run{step, end().after(step, length), each, score() + Score(length) * each};
    const bool goes_on = !empty() && runs_.back().step == step && runs_.back().each == each;
    if (is_indel(run.step) && !goes_on)
        run.total -= table.scoring->open() - table.scoring->extend();
    if (goes_on) runs_.pop_back();
    runs_.push_back(run);
}

void Block::add_gap(Step step, size_t length) {
    add_run(step, length, -table.scoring->extend());
}

void Block::add_pairs(size_t count) {
    const Letter* const rows = table.query.begin() + end().row;
    const Letter* const columns = table.target.begin() + end().column;
    for (size_t first = 0, last = 0; first < count; first = last) {
        const Step step = pair_step(rows[first], columns[first]);
        const Score each = table.scoring->pair(rows[first], columns[first]);
        while (last < count && pair_step(rows[last], columns[last]) == step &&
               table.scoring->pair(rows[last], columns[last]) == each) {
            ++last;
        }
        add_run(step, last - first, each);
    }
}

void Block::add(const std::vector<CigarRun>& runs) {
    for (const auto [step, length] : runs) {
        if (is_indel(step)) {
            add_gap(step, length);
        } else {
            add_pairs(length);
        }
    }
}

void Block::add(const Block& next) {
    for (size_t index = 0; index < next.runs_.size(); ++index) {
        add_run(next.runs_[index].step, next.length_of(index), next.runs_[index].each);
    }
}

Score Block::score_before(Axis axis, size_t position) const {
    if (position <= start_.*axis) return 0;
    const size_t index = run_at(axis, position - 1);
    if (index == runs_.size()) return score();
    return runs_[index].total - Score(runs_[index].end.*axis - position) * runs_[index].each;
}

std::vector<size_t> Block::corners(Axis axis, size_t first, size_t last) const {
    std::vector<size_t> found{first, last};
    for (size_t index = run_at(axis, first); index < run_at(axis, last); ++index) {
        found.push_back(runs_[index].end.*axis);
    }
    return found;
}

Block Block::of_runs(size_t first, size_t last) const {
    Block kept(table, start_of(first));
    for (size_t index = first; index < last; ++index) {
        kept.add_run(runs_[index].step, length_of(index), runs_[index].each);
    }
    return kept;
}

Block Block::part(Axis axis, size_t first, size_t last) const {
    Block kept(table, start_);
    size_t paired = 0;  // runs up to the last pair
    for (size_t index = run_at(axis, first); index < runs_.size(); ++index) {
        const Run& run = runs_[index];
        const Cell from = start_of(index);
        if (from.*axis >= last) break;
        if (is_indel(run.step)) {
            if (!kept.empty()) kept.add_gap(run.step, length_of(index));
            continue;
        }
        const size_t low = std::max(from.*axis, first), high = std::min(run.end.*axis, last);
        if (low >= high) break;
        if (kept.empty()) kept.start_ = from.along(low - from.*axis);
        kept.add_run(run.step, high - low, run.each);
        paired = kept.runs_.size();
    }
    kept.runs_.resize(paired);
    return kept;
}

std::vector<Block> Block::split(Score drop) const {
    std::vector<Block> parts;
    const auto total_before = [&](size_t index) { return index ? runs_[index - 1].total : 0; };
    for (size_t first = 0; first < runs_.size();) {
        size_t best = first;
        for (size_t last = first + 1; last <= runs_.size(); ++last) {
            const Score total = total_before(last);
            if (total > total_before(best)) best = last;
            if (total <= total_before(first) || total < total_before(best) - drop) break;
        }
        if (best > first) parts.push_back(of_runs(first, best));
        first = std::max(best, first + 1);
    }
    return parts;
}

Block Block::without_ragged_end(bool is_start, size_t firm) const {
    for (size_t count = 0; count < runs_.size(); ++count) {
        const size_t index = is_start ? count : runs_.size() - 1 - count;
        if (runs_[index].each <= 0 || length_of(index) < firm) continue;
        return is_start ? of_runs(index, runs_.size()) : of_runs(0, index + 1);
    }
    return *this;
}

void Block::shift(Score columns) {
    start_.column += columns;
    for (Run& run : runs_) run.end.column += columns;
}

Path Block::path() const {
    Trail trail(end());
    for (size_t index = runs_.size(); index-- > 0;) {
        trail.step_back(runs_[index].step, length_of(index));
    }
    return trail.path();
}

}  // namespace aligncli::mapping
