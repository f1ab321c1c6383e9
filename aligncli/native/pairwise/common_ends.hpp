// Strips the common prefix and suffix of a global alignment, since only the middle needs DP. A
// perfect pair (`Scoring::is_perfect`) is a match that an optimal alignment can always take.
#pragma once

#include "pairwise/mode.hpp"

namespace aligncli {

// Trims a pair to its middle, and puts the ends back on the score and the path.
class CommonEnds {
  public:
    CommonEnds(Letters query, Letters target, const Scoring& scoring, Mode mode,
               bool may_trim = true)
        : query_(query), target_(target), scoring_(scoring), mode_(mode) {
        if (mode != Mode::global || !may_trim) return;
        suffix_ = scoring.perfect_suffix(query, target);
        const size_t most = std::min(query.size(), target.size()) - suffix_;
        while (prefix_ < most && scoring.is_perfect(query[prefix_], target[prefix_])) ++prefix_;
    }

    Letters whole_query() const { return query_; }
    Letters whole_target() const { return target_; }
    Letters query() const { return query_.part(prefix_, query_.size() - prefix_ - suffix_); }
    Letters target() const { return target_.part(prefix_, target_.size() - prefix_ - suffix_); }

    BestEnd whole(BestEnd middle) const {
        const size_t common = prefix_ + suffix_;
        return {middle.score + Score(common) * scoring_.best_pair(),
                {middle.cell.row + common, middle.cell.column + common}};
    }

    // Starts a traceback with the matches of the suffix. `end` is in the middle's coordinates.
    Trail start_trail(Cell end) const {
        Trail trail({end.row + suffix_, end.column + suffix_});
        trail.step_back(Step::match, suffix_);
        return trail;
    }

    // Completes a traceback that has reached the middle's border or the start of a local alignment.
    // A leading gap is shifted left into the prefix, as the tie rule of traceback.hpp would place
    // it.
    Path finish(Trail trail) const {
        trail.shift(prefix_);
        for (Cell cell = trail.cell(); prefix_ && cell.row && cell.column; cell = trail.cell()) {
            const size_t equal =
                scoring_.perfect_suffix(query_.part(0, cell.row), target_.part(0, cell.column));
            const size_t gap = std::max(cell.row, cell.column) - std::min(cell.row, cell.column);
            const Step step = cell.row > cell.column ? Step::down : Step::right;
            const Letter query = query_[cell.row - 1], target = target_[cell.column - 1];
            if (equal) {
                trail.step_back(Step::match, equal);
            } else if (scoring_.pair(query, target) == scoring_.best_pair()) {
                trail.step_back(pair_step(query, target));
            } else {
                trail.step_back(step, scoring_.open() == scoring_.extend() ? 1 : gap);
            }
        }
        if (!query_ends_are_free(mode_)) trail.step_back(Step::down, trail.cell().row);
        if (!target_ends_are_free(mode_)) trail.step_back(Step::right, trail.cell().column);
        return trail.path();
    }

  private:
    Letters query_, target_;
    const Scoring& scoring_;
    Mode mode_;
    size_t prefix_ = 0, suffix_ = 0;
};

}  // namespace aligncli
