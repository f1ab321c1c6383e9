// Keeps a piece as CIGAR runs with cumulative scores, so that any part is scored by binary search.
#include "mapping/draft_piece.hpp"

namespace aligncli::mapping {

size_t DraftPiece::length_of(size_t index) const {
    const Cell first = start_of(index), last = runs_[index].end;
    return std::max(last.row - first.row, last.column - first.column);
}

// The first run that ends after a position.
size_t DraftPiece::run_at(Axis axis, size_t position) const {
    const auto is_before = [&](const Run& run) { return run.end.*axis <= position; };
    return std::partition_point(runs_.begin(), runs_.end(), is_before) - runs_.begin();
}

void DraftPiece::add_run(Step step, size_t length, Score each) {
    if (length == 0) return;
    Run run{step, end().after(step, length), each, score() + Score(length) * each};
    const bool goes_on = !empty() && runs_.back().step == step && runs_.back().each == each;
    if (is_indel(run.step) && !goes_on)
        run.total -= sequences.scoring->open() - sequences.scoring->extend();
    if (goes_on) runs_.pop_back();
    runs_.push_back(run);
}

void DraftPiece::add_gap(Step step, size_t length) {
    add_run(step, length, -sequences.scoring->extend());
}

void DraftPiece::add_pairs(size_t count) {
    const Letter* const rows = sequences.query.begin() + end().row;
    const Letter* const columns = sequences.target.begin() + end().column;
    for (size_t first = 0, last = 0; first < count; first = last) {
        const Step step = pair_step(rows[first], columns[first]);
        const Score each = sequences.scoring->pair(rows[first], columns[first]);
        while (last < count && pair_step(rows[last], columns[last]) == step &&
               sequences.scoring->pair(rows[last], columns[last]) == each) {
            ++last;
        }
        add_run(step, last - first, each);
    }
}

void DraftPiece::add(const std::vector<CigarRun>& runs) {
    for (const auto [step, length] : runs) {
        if (is_indel(step)) {
            add_gap(step, length);
        } else {
            add_pairs(length);
        }
    }
}

void DraftPiece::add(const DraftPiece& next) {
    for (size_t index = 0; index < next.runs_.size(); ++index) {
        add_run(next.runs_[index].step, next.length_of(index), next.runs_[index].each);
    }
}

Score DraftPiece::score_before(Axis axis, size_t position) const {
    if (position <= start_.*axis) return 0;
    const size_t index = run_at(axis, position - 1);
    if (index == runs_.size()) return score();
    return runs_[index].total - Score(runs_[index].end.*axis - position) * runs_[index].each;
}

std::vector<size_t> DraftPiece::run_ends(Axis axis, size_t first, size_t last) const {
    std::vector<size_t> found{first, last};
    for (size_t index = run_at(axis, first); index < run_at(axis, last); ++index) {
        found.push_back(runs_[index].end.*axis);
    }
    return found;
}

DraftPiece DraftPiece::of_runs(size_t first, size_t last) const {
    DraftPiece kept(sequences, start_of(first));
    for (size_t index = first; index < last; ++index) {
        kept.add_run(runs_[index].step, length_of(index), runs_[index].each);
    }
    return kept;
}

DraftPiece DraftPiece::part(Axis axis, size_t first, size_t last) const {
    DraftPiece kept(sequences, start_);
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

std::vector<DraftPiece> DraftPiece::split(Score drop) const {
    std::vector<DraftPiece> parts;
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

DraftPiece DraftPiece::without_ragged_end(bool is_start, size_t firm) const {
    for (size_t count = 0; count < runs_.size(); ++count) {
        const size_t index = is_start ? count : runs_.size() - 1 - count;
        if (runs_[index].each <= 0 || length_of(index) < firm) continue;
        return is_start ? of_runs(index, runs_.size()) : of_runs(0, index + 1);
    }
    return *this;
}

void DraftPiece::shift(Score columns) {
    start_.column += columns;
    for (Run& run : runs_) run.end.column += columns;
}

Path DraftPiece::path() const {
    Trail trail(end());
    for (size_t index = runs_.size(); index-- > 0;) {
        trail.step_back(runs_[index].step, length_of(index));
    }
    return trail.path();
}

}  // namespace aligncli::mapping
