// Piles up the placed records of one sample, and says what they show together. Contigs, traces and
// reads all take this route. docs/methods/compare.md has the method.
#pragma once

#include "mapping/mapper.hpp"
#include "pileup/calls.hpp"
#include "pileup/junctions.hpp"

namespace aligncli::pileup {

struct TargetFindings {
    size_t target;
    std::vector<Call> calls;
    std::vector<std::pair<Position, Position>> shown;
};

struct CalledJunction : Junction {
    Verdict verdict;
    double depth;
    bool is_major;
};

// Bases that many reads have beyond a breakpoint, and that fit nowhere.
struct LooseEnd {
    Breakpoint side;
    size_t length;
    bool is_major;
};

struct Findings {
    std::vector<TargetFindings> targets;  // that any record lies on
    std::vector<CalledJunction> junctions;
    std::vector<LooseEnd> loose_ends;
};

struct Totals {
    uint64_t records = 0, off_target = 0, multimers = 0, split = 0;
    uint64_t good_bases = 0, aligned_bases = 0, piled_bases = 0;
};

class Pileup {
  public:
    // The mapper must outlive it. `masks` has the bases of each letter, one bit each. Contigs are
    // not realigned, and each of their junctions counts.
    Pileup(const mapping::Mapper& mapper, Letters masks, bool are_contigs);
    Pileup(const Pileup&) = delete;

    // `qualities` are those of all the records in a row, or none.
    void add(const Sequences& records, Letters qualities, const mapping::Placements& placements);

    Findings findings(int min_quality, double min_frequency, Monitor& monitor);

    // The mean depth in each of some equal parts of a target.
    std::vector<double> depths(size_t target, size_t bins) const;
    // The targets that some record has gone round, although they were not known to be circles.
    std::vector<size_t> new_circles() const;
    const Totals& totals() const { return totals_; }
    size_t bytes() const;

  private:
    Pile& pile_of(size_t target);
    void add_piece(const mapping::Piece& piece, Letters letters, Letters qualities);
    void add_breakpoints(const mapping::Placement& placement, Letters letters);
    void add_clip(const mapping::Piece& piece, bool is_exit, Letters letters, size_t start,
                  size_t end);
    std::optional<Breakpoint> tandem_copy_of(const mapping::Piece& piece, bool is_exit,
                                             Letters clip);
    bool is_outer_end(Breakpoint side, Position reach) const;
    std::optional<ErrorRates> error_rates() const;
    void call_junctions(const Judge& judge, Polisher& polisher, Findings& findings) const;
    void drop_ends_of_insertions(Findings& findings) const;
    void take_jumps_for_junctions(Findings& findings) const;
    void take_jumps_for_steps_back(Findings& findings) const;
    void call_duplications(const Judge& judge, Findings& findings) const;
    void drop_calls_at_breakpoints(Findings& findings) const;
    void find_loose_ends(const Judge& judge, Findings& findings) const;

    const mapping::Mapper& mapper_;
    Codes codes_;
    bool are_contigs_, has_qualities_ = false;
    std::vector<Target> targets_;
    std::map<size_t, Pile> piles_;
    Junctions junctions_;
    Totals totals_;
    Walk walk_;
    std::vector<Letter> flipped_, flipped_qualities_;
};

}  // namespace aligncli::pileup
