// Fills the table column by column. It keeps checkpoints, from which parts are filled again.
#pragma once

#include <map>

#include "core/arithmetic.hpp"
#include "core/monitor.hpp"
#include "general/walk.hpp"

namespace aligncli::general {

// The DP table of one pair. `Line` is the recurrence for its gaps.
template <class Line>
class Table {
  public:
    // `memory` bounds the checkpoints of each level, and the cells that are kept at one time.
    Table(const Problem& problem, Paths paths, size_t memory, Monitor& monitor)
        : problem_(problem),
          paths_(paths),
          memory_(memory),
          monitor_(monitor),
          height_(problem.query.size() + 1),
          width_(problem.target.size() + 1),
          pairs_(height_) {
        const size_t count = std::min(affordable_fronts(), height_ * width_ / section_cells + 1);
        spacing_ = divide_up(width_, count);
        sections_.resize(divide_up(width_, spacing_));
        sections_[0].front = {std::vector<Score>(height_, impossible), std::vector<Line>(height_)};
        fill_sections(0, width_);
        is_first_pass_ = false;
    }

    Ends best_ends() const {
        Ends best;
        for (const Section& section : sections_) {
            const Score score = section.ends.score;
            for (Cell cell : section.ends.cells) best.offer(score, cell, keeps_ties(score));
        }
        return best;
    }

    void lead(Walk& walk) {
        for (size_t section = sections_.size(); section-- > 0;) {
            lead(walk, sections_[section].front, section * spacing_, end_of(section));
        }
    }

    // No later path may pair the letters of these cells, which come last first (Waterman-Eggert).
    void forbid(const std::vector<Cell>& cells) {
        if (cells.empty()) return;
        for (Cell cell : cells) forbidden_[cell.column].push_back(cell.row);
        fill_sections(cells.back().column / spacing_, cells.front().column);
    }

    // Column by column.
    std::vector<Layers> all_cells() {
        Front front = sections_[0].front;
        return cells_of(front, 0, width_, height_);
    }

  private:
    static constexpr size_t section_cells = 1 << 18;

    // What one column hands to the next.
    struct Front {
        std::vector<Score> best;
        std::vector<Line> across;
    };

    struct Section {
        Front front;
        Ends ends;
    };

    size_t end_of(size_t section) const { return std::min((section + 1) * spacing_, width_); }

    size_t affordable_fronts() const {
        const size_t row_bytes = sizeof(Score) + Line::bytes(problem_.gaps, width_);
        return std::max<size_t>(memory_ / (height_ * row_bytes), 1);
    }

    // With no positive score, every cell would be an end of the one empty local alignment.
    bool keeps_ties(Score score) const {
        return paths_ == Paths::all && (score > 0 || problem_.mode != Mode::local);
    }

    // Past `changed`, it stops as soon as a checkpoint comes out as it was.
    void fill_sections(size_t first, size_t changed) {
        Front front = sections_[first].front;
        for (size_t section = first; section < sections_.size(); ++section) {
            Front& kept = sections_[section].front;
            const bool is_past = section * spacing_ > changed;
            if (is_past && kept.best == front.best && kept.across == front.across) return;
            kept = front;
            Ends& ends = sections_[section].ends = Ends{};
            for (size_t column = section * spacing_; column < end_of(section); ++column) {
                fill(front, column, height_, nullptr);
                const bool is_open = problem_.may_end({0, column});
                for (size_t row = is_open ? 0 : height_ - 1; row < height_; ++row) {
                    const Score score = front.best[row];
                    if (score >= ends.score && problem_.may_end({row, column})) {
                        ends.offer(score, {row, column}, keeps_ties(score));
                    }
                }
            }
        }
    }

    void lead(Walk& walk, const Front& checkpoint, size_t first, size_t end) {
        const Cell corner = walk.corner();
        if (walk.is_done() || corner.column < first) return;
        end = std::min(end, corner.column + 1);
        const size_t rows = corner.row + 1;
        const size_t affordable = std::max<size_t>(memory_ / (rows * sizeof(Layers)), 1);
        if (end - first <= affordable) {
            Front front = checkpoint;
            const std::vector<Layers> cells = cells_of(front, first, end, rows);
            for (size_t column = end; column-- > first;) {
                walk.visit(column, &cells[(column - first) * rows]);
                monitor_.advance(0);
            }
            return;
        }
        const size_t spacing =
            std::max(affordable, divide_up(end - first, affordable_fronts() + 1));
        std::vector<Front> fronts;
        for (size_t column = first; column + spacing < end;) {
            fronts.push_back(fronts.empty() ? checkpoint : fronts.back());
            for (const size_t stop = column + spacing; column < stop; ++column) {
                fill(fronts.back(), column, rows, nullptr);
            }
        }
        for (; !fronts.empty(); fronts.pop_back()) {
            const size_t from = first + fronts.size() * spacing;
            lead(walk, fronts.back(), from, std::min(from + spacing, end));
        }
        lead(walk, checkpoint, first, first + spacing);
    }

    std::vector<Layers> cells_of(Front& front, size_t first, size_t end, size_t rows) {
        std::vector<Layers> cells((end - first) * rows);
        for (size_t column = first; column < end; ++column) {
            fill(front, column, rows, &cells[(column - first) * rows]);
        }
        return cells;
    }

    void pair_letters(const Front& front, size_t column, size_t rows) {
        std::fill_n(pairs_.begin(), column ? 1 : rows, impossible);
        if (column == 0) return;
        const Letter target = problem_.target[column - 1];
        for (size_t row = 1; row < rows; ++row) {
            const Score score = problem_.scoring.pair_at(problem_.query.begin() + row - 1, target);
            pairs_[row] = front.best[row - 1] + score;
        }
        if (const auto found = forbidden_.find(column); found != forbidden_.end()) {
            for (size_t row : found->second) pairs_[row] = impossible;
        }
    }

    void fill(Front& front, size_t column, size_t rows, Layers* cells) {
        pair_letters(front, column, rows);
        const GapCosts& gaps = problem_.gaps;
        const Score top_start = problem_.may_start({0, column}) ? 0 : impossible;
        const Score lower_start = problem_.may_start({1, column}) ? 0 : impossible;
        const Score target_sum = problem_.target_sums[column];
        Line downward;
        for (size_t row = 0; row < rows; ++row) {
            Line& across = front.across[row];
            const Score query_sum = problem_.query_sums[row];
            const Layers layers{row ? lower_start : top_start, pairs_[row],
                                downward.next - query_sum, across.next - target_sum};
            const Score no_gap = std::max(layers[start], layers[pair]);
            const Score not_right = std::max(no_gap, layers[down]);
            downward.advance(row, std::max(no_gap, layers[right]) + query_sum, gaps);
            across.advance(column, not_right + target_sum, gaps);
            front.best[row] = std::max(not_right, layers[right]);
            if (cells) cells[row] = layers;
        }
        monitor_.advance(is_first_pass_ && column ? rows - 1 : 0);
    }

    const Problem& problem_;
    Paths paths_;
    size_t memory_;
    Monitor& monitor_;
    size_t height_, width_, spacing_;
    bool is_first_pass_ = true;
    std::vector<Score> pairs_;
    std::vector<Section> sections_;
    std::map<size_t, std::vector<size_t>> forbidden_;  // the rows, by column
};

}  // namespace aligncli::general
