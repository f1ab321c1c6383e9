// Fills the table column by column. It keeps checkpoints, from which parts are filled again.
#pragma once

#include <map>

#include "core/arithmetic.hpp"
#include "general/region.hpp"
#include "general/walk.hpp"

namespace aligncli::general {

// The DP table of one pair. `Line` is the recurrence for its gaps.
//
// Given a region, it fills one run of rows in each column. Every cell of an optimal path then has
// its true score, and the others may have less.
template <class Line>
class LayeredTable {
  public:
    // `memory` bounds the checkpoints of each level, and the cells that are kept at one time.
    LayeredTable(const Problem& problem, const std::optional<Region>& region, Paths paths,
                 size_t memory, Monitor& monitor)
        : problem_(problem),
          region_(region),
          paths_(paths),
          memory_(memory),
          monitor_(monitor),
          height_(problem.query.size() + 1),
          width_(problem.target.size() + 1),
          pairs_(height_),
          best_(height_, impossible),
          across_(height_) {
        // A local path is better off starting afresh than going on from below zero.
        if (problem.mode == Mode::local && problem.gaps.shape() == Shape::concave) {
            least_opening_ = problem.gaps.of_length(1);
        }
        fill_first();
    }

    Ends best_ends() const {
        Ends best;
        for (const Section& section : sections_) merge(best, section.ends);
        return best;
    }

    void lead(Walk& walk) {
        for (size_t section = sections_.size(); section-- > 0;) {
            lead(walk, sections_[section].front, end_of(section));
        }
    }

    // No later path may pair the letters of a path's cells (Waterman-Eggert).
    // The table must have no region.
    void forbid(const std::vector<Cell>& cells) {
        if (cells.empty()) return;
        for (Cell cell : cells) forbidden_[cell.column].push_back(cell.row);
        size_t section = 0;
        while (end_of(section) <= cells.front().column) ++section;
        restore(sections_[section].front);
        for (; section < sections_.size(); ++section) {
            auto& [front, ends] = sections_[section];
            // Past the cells, nothing more changes once a checkpoint comes out as it was.
            const bool is_past = front.column > cells.back().column;
            if (is_past && front.best == best_ && front.across == across_) return;
            front = checkpoint(front.column);
            ends = {};
            for (size_t column = front.column; column < end_of(section); ++column) {
                refill(column, height_, nullptr);
                offer_ends(column, ends);
            }
        }
    }

    // Column by column. The table must have no region.
    std::vector<Layers> all_cells() {
        least_opening_ = impossible;
        keep_cells(sections_[0].front, width_, height_);
        return std::move(cells_);
    }

  private:
    static constexpr size_t section_cells = 1 << 16, fewest_section_columns = 16;

    // What the columns before `column` hand to it.
    struct Front {
        size_t column;
        Rows rows;
        std::vector<Score> best;
        std::vector<Line> across;
    };

    struct Section {
        Front front;
        Ends ends;
    };

    size_t end_of(size_t section) const {
        return section + 1 < sections_.size() ? sections_[section + 1].front.column : width_;
    }

    size_t front_bytes(size_t rows) const {
        return sizeof(Section) + rows * (sizeof(Score) + Line::bytes(problem_.gaps, width_));
    }

    Front checkpoint(size_t column) const {
        return {column,
                rows_,
                {best_.begin() + rows_.first, best_.begin() + rows_.end},
                {across_.begin() + rows_.first, across_.begin() + rows_.end}};
    }

    void restore(const Front& front) {
        move_to(front.rows);
        std::copy(front.best.begin(), front.best.end(), best_.begin() + rows_.first);
        std::copy(front.across.begin(), front.across.end(), across_.begin() + rows_.first);
    }

    // No path goes on from the rows that are left behind.
    void move_to(Rows rows) {
        for (Rows left : {rows_.before(rows.first), rows_.from(rows.end)}) {
            for (size_t row = left.first; row < left.end; ++row) {
                best_[row] = impossible;
                across_[row] = Line{};
            }
        }
        rows_ = rows;
    }

    // With no positive score, every cell would be an end of the one empty local alignment.
    bool keeps_ties(Score score) const {
        return paths_ != Paths::first && (score > 0 || problem_.mode != Mode::local);
    }

    void merge(Ends& ends, const Ends& later) const {
        for (Cell cell : later.cells) ends.offer(later.score, cell, keeps_ties(later.score));
    }

    void offer_ends(size_t column, Ends& ends) const {
        const Rows rows = problem_.may_end({0, column}) ? rows_ : rows_.from(height_ - 1);
        Score least = std::max(ends.score, region_ ? region_->least() : impossible);
        for (size_t row = rows.first; row < rows.end; ++row) {
            if (best_[row] >= least && problem_.may_end({row, column})) {
                least = best_[row];
                ends.offer(least, {row, column}, keeps_ties(least));
            }
        }
    }

    // Settles the rows of each column, and cuts the columns into sections of about equal work.
    void fill_first() {
        filled_.reserve(width_);
        sections_.push_back({checkpoint(0), {}});
        size_t spacing = section_cells, cells = 0, bytes = 0;
        for (size_t column = 0; column < width_; ++column) {
            if (cells >= std::max(spacing, fewest_section_columns * rows_.size())) {
                if (bytes + front_bytes(rows_.size()) <= memory_) {
                    sections_.push_back({checkpoint(column), {}});
                    bytes += front_bytes(rows_.size());
                    cells = 0;
                } else {
                    bytes = halve_sections();
                    spacing = 2 * cells;
                }
            }
            region_ ? explore(column) : fill(column, {0, height_}, nullptr);
            filled_.push_back(rows_);
            cells += rows_.size();
            offer_ends(column, sections_.back().ends);
            monitor_.advance(column && !region_ ? height_ - 1 : 0);
        }
    }

    // Joins the sections two by two. Returns the bytes of the checkpoints that are left.
    size_t halve_sections() {
        std::vector<Section> joined;
        size_t bytes = 0;
        for (size_t section = 0; section < sections_.size(); ++section) {
            if (section % 2) {
                merge(joined.back().ends, sections_[section].ends);
            } else {
                joined.push_back(std::move(sections_[section]));
                bytes += front_bytes(joined.back().front.rows.size());
            }
        }
        sections_ = std::move(joined);
        return bytes;
    }

    // Fills the rows that a path can reach, and keeps those that the region admits.
    void explore(size_t column) {
        const auto is_admitted = [&](size_t row) {
            return region_->admits({row, column}, best_[row]);
        };
        const Rows onward = rows_.size() ? Rows{rows_.first, rows_.end + 1} : Rows{};
        fill(column, onward.with(region_->starts(column)).before(height_), nullptr);
        for (; rows_.size() && rows_.end < height_ && is_admitted(rows_.end - 1); ++rows_.end) {
            pairs_[rows_.end] = impossible;
            fill_rows(column, {rows_.end, rows_.end + 1}, nullptr);
        }
        Rows kept = rows_;
        while (kept.size() && !is_admitted(kept.first)) ++kept.first;
        while (kept.size() && !is_admitted(kept.end - 1)) --kept.end;
        move_to(kept);
    }

    // Shows the walk the columns from a checkpoint up to `end`, last first.
    void lead(Walk& walk, const Front& front, size_t end) {
        const Cell corner = walk.corner();
        const size_t first = front.column, height = corner.row + 1;
        if (walk.is_done() || corner.column < first) return;
        end = std::min(end, corner.column + 1);
        const size_t bytes = cell_count(first, end, height) * sizeof(Layers);
        if (bytes <= memory_ || end - first == 1) {
            keep_cells(front, end, height);
            const Layers* cells = cells_.data() + bytes / sizeof(Layers);
            for (size_t column = end; column-- > first;) {
                const Rows rows = filled_[column].before(height);
                walk.visit({column, rows, cells -= rows.size()});
                monitor_.advance(0);
            }
            return;
        }
        size_t tallest = 0;
        for (size_t column = first; column < end; ++column) {
            tallest = std::max(tallest, filled_[column].before(height).size());
        }
        const size_t parts = std::min(bytes / (memory_ + 1), memory_ / front_bytes(tallest)) + 2;
        const size_t spacing = divide_up(end - first, parts);
        std::vector<Front> fronts;
        restore(front);
        for (size_t column = first; column + spacing < end;) {
            for (const size_t stop = column + spacing; column < stop; ++column) {
                refill(column, height, nullptr);
            }
            fronts.push_back(checkpoint(column));
        }
        for (; !fronts.empty(); fronts.pop_back()) {
            lead(walk, fronts.back(), std::min(fronts.back().column + spacing, end));
        }
        lead(walk, front, first + spacing);
    }

    size_t cell_count(size_t first, size_t end, size_t height) const {
        size_t count = 0;
        for (size_t column = first; column < end; ++column) {
            count += filled_[column].before(height).size();
        }
        return count;
    }

    void keep_cells(const Front& front, size_t end, size_t height) {
        const size_t count = cell_count(front.column, end, height);
        if (count > cells_.size()) {
            cells_ = std::vector<Layers>();  // so that the old and the new are never held together
            cells_.resize(count);
        }
        restore(front);
        Layers* cells = cells_.data();
        for (size_t column = front.column; column < end; ++column) {
            refill(column, height, cells);
            cells += rows_.size();
        }
    }

    void refill(size_t column, size_t height, Layers* cells) {
        fill(column, filled_[column].before(height), cells);
        monitor_.advance(0);
    }

    void fill(size_t column, Rows rows, Layers* cells) {
        pair_letters(column, rows);
        move_to(rows);
        downward_.clear();
        fill_rows(column, rows, cells);
    }

    void pair_letters(size_t column, Rows rows) {
        if (column == 0) {
            std::fill(pairs_.begin(), pairs_.end(), impossible);
            return;
        }
        const Letter target = problem_.target[column - 1];
        for (size_t row = std::max<size_t>(rows.first, 1); row < rows.end; ++row) {
            const Score score = problem_.scoring.pair_at(problem_.query.begin() + row - 1, target);
            pairs_[row] = best_[row - 1] + score;
        }
        if (const auto found = forbidden_.find(column); found != forbidden_.end()) {
            for (size_t row : found->second) pairs_[row] = impossible;
        }
    }

    void fill_rows(size_t column, Rows rows, Layers* cells) {
        const GapCosts& gaps = problem_.gaps;
        const Score top_start = problem_.may_start({0, column}) ? 0 : impossible;
        const Score lower_start = problem_.may_start({1, column}) ? 0 : impossible;
        const Score target_sum = problem_.target_sums[column];
        const auto opening = [least = least_opening_](Score score) {
            return score < least ? impossible : score;
        };
        Line downward = std::move(downward_);  // a local one can stay in registers
        for (size_t row = rows.first; row < rows.end; ++row) {
            Line& across = across_[row];
            const Score query_sum = problem_.query_sums[row];
            const Layers layers{row ? lower_start : top_start, pairs_[row],
                                downward.next - query_sum, across.next - target_sum};
            const Score no_gap = std::max(layers[start], layers[pair]);
            const Score not_right = std::max(no_gap, layers[down]);
            downward.advance(row, opening(std::max(no_gap, layers[right])) + query_sum, gaps);
            across.advance(column, opening(not_right) + target_sum, gaps);
            best_[row] = std::max(not_right, layers[right]);
            if (cells) *cells++ = layers;
        }
        downward_ = std::move(downward);
    }

    const Problem& problem_;
    const std::optional<Region>& region_;
    Paths paths_;
    size_t memory_;
    Monitor& monitor_;
    size_t height_, width_;
    Score least_opening_ = impossible;  // no gap opens from a lower score

    // The latest column. Outside `rows_`, no path has come to it.
    Rows rows_;
    std::vector<Score> pairs_, best_;
    std::vector<Line> across_;
    Line downward_;

    std::vector<Rows> filled_;  // by column
    std::vector<Section> sections_;
    std::vector<Layers> cells_;
    std::map<size_t, std::vector<size_t>> forbidden_;  // the rows, by column
};

}  // namespace aligncli::general
