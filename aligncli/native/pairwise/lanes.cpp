// Groups the pairs of a batch by their lengths, and takes each through the rounds of lane_plan.hpp.
#include "pairwise/lanes.hpp"

#include "pairwise/common_ends.hpp"
#include "pairwise/lane_band.hpp"
#include "pairwise/lane_free_ends.hpp"
#include "pairwise/lane_local.hpp"
#include "pairwise/lane_plan.hpp"
#include "pairwise/lane_walk.hpp"

namespace aligncli {
namespace {

constexpr size_t fewest_pairs = byte_lanes / 4;
// Longer pairs are seldom many, and tiles have better bounds for them.
constexpr size_t longest_global = 1 << 14, longest_local = 1 << 16;

// Inlined, GCC would keep the two counts of the ends in one vector, which is several times slower.
[[gnu::noinline]] CommonEnds ends_of(Letters query, Letters target, const Scoring& scoring,
                                     Mode mode, bool may_trim) {
    return {query, target, scoring, mode, may_trim};
}

// A pair of the batch. Only the part between its common prefix and suffix goes into a lane.
struct PairJob : LanePair {
    PairJob(CommonEnds trimmed, size_t place, size_t longest)
        : LanePair{trimmed.query(), trimmed.target(), {}}, ends(trimmed), result(place) {
        const bool fits = std::max(query.size(), target.size()) <= longest;
        round = fits && !query.empty() && !target.empty() ? Round::first : Round::tiles;
    }

    CommonEnds ends;
    size_t result;
    Round round;
};

PairJob& job_of(LanePair* pair) {
    return static_cast<PairJob&>(*pair);
}

// Sorts into classes of query length, about a fifth apart. Within a class it sorts by the
// difference of the two lengths, alternately up and down, so that neighbours need similar bands.
void sort_by_shape(std::vector<LanePair*>& pairs) {
    std::vector<std::pair<Score, LanePair*>> keyed;
    keyed.reserve(pairs.size());
    for (LanePair* pair : pairs) {
        const size_t length = pair->query.size() + 4 * byte_lanes;  // short ones are all alike
        const int shift = 61 - __builtin_clzll(length);
        const auto step = Score(4 * shift + (length >> shift));
        keyed.emplace_back(-(step << 32) + (step % 2 ? 1 : -1) * pair->last_diagonal(), pair);
    }
    std::sort(keyed.begin(), keyed.end());
    for (size_t index = 0; index < pairs.size(); ++index) pairs[index] = keyed[index].second;
}

// Reused between batches, since fresh memory would take as long to map as to fill.
LaneTrace& trace_of_this_thread() {
    static thread_local LaneTrace trace;
    return trace;
}

// Aligns those pairs of a batch that suit the lanes.
class Rounds {
  public:
    static bool suit(const Scoring& scoring, Mode mode) {
        return mode == Mode::local ? LocalCells<int16_t>::suit(scoring)
                                   : DifferenceCells::suit(scoring);
    }

    Rounds(const Scoring& scoring, Mode mode, Monitor& monitor, size_t memory,
           BatchResults& results)
        : scoring_(scoring),
          mode_(mode),
          monitor_(monitor),
          results_(results),
          scores_(scoring, mode),
          planner_(scoring, scores_, mode, wants_paths(), memory),
          differences_(scoring, scores_, monitor),
          band_(differences_, Tilt(scoring)),
          free_ends_(differences_, scoring, mode),
          narrow_(scoring, scores_, monitor),
          wide_(scoring, scores_, monitor),
          shared_{trace_, scoring, mode == Mode::local} {}

    // Returns a list in which the pairs that are not `done` are left for the tiled kernel.
    std::vector<PairJob> run(const Pairs& pairs) {
        // Lanes with one query look up scores cheaply, but cannot each strip their common ends.
        const bool may_share = LaneScores::has_small_alphabet(scoring_) && !planner_.uses_bands();
        const size_t fewest_sharing = scoring_.has_profiles() ? fewest_pairs : byte_lanes;
        std::vector<PairJob> mixed, sharing;
        std::vector<size_t> longest_first;
        for (const Pairs::Row& row : pairs.rows()) {
            const auto job_for = [&](size_t target) {
                return PairJob(ends_of(pairs.queries()[row.query], pairs.targets()[target],
                                       scoring_, mode_, planner_.uses_bands()),
                               row.result(target),
                               mode_ == Mode::local ? longest_local : longest_global);
            };
            if (!may_share || row.end_target - row.first_target < fewest_sharing) {
                for (size_t target = row.first_target; target < row.end_target; ++target) {
                    mixed.push_back(job_for(target));
                }
                continue;
            }
            if (longest_first.empty()) longest_first = pairs.targets_by_length(std::greater());
            sharing.clear();
            for (size_t target : longest_first) {
                if (row.holds(target)) sharing.push_back(job_for(target));
            }
            run_rounds(sharing, true);
            for (const PairJob& job : sharing) {
                if (job.round != Round::done) mixed.push_back(job);
            }
        }
        run_rounds(mixed, false);
        return mixed;
    }

  private:
    bool wants_paths() const { return !results_.paths.empty(); }

    void run_rounds(std::vector<PairJob>& jobs, bool share_query) {
        for (Round round : {Round::first, Round::proved, Round::traced, Round::wide}) {
            waiting_.clear();
            for (PairJob& job : jobs) {
                if (job.round == round) waiting_.push_back(&job);
            }
            if (!share_query) sort_by_shape(waiting_);
            for (size_t first = 0; first < waiting_.size();) {
                const Plan plan =
                    planner_.plan(&waiting_[first], waiting_.size() - first, round, share_query);
                first += plan.skipped;
                if (plan.skipped) continue;  // others can take their lanes
                group_.pairs.assign(&waiting_[first], &waiting_[first] + plan.taken);
                group_.last = plan.last;
                solve(plan, round);
                first += plan.taken;
            }
        }
    }

    void solve(const Plan& plan, Round round) {
        LaneTrace* const trace = plan.traces ? &trace_ : nullptr;
        if (round == Round::wide) {
            solve_local(wide_, trace, Round::tiles);
        } else if (mode_ == Mode::local) {
            solve_narrow(trace);
        } else {
            differences_.start_group(group_, trace, plan.kept);
            mode_ == Mode::global ? solve_global(plan, round) : solve_free_ends();
        }
        finish_walks();
    }

    void solve_global(const Plan& plan, Round round) {
        band_.fill(group_, plan.band, round != Round::first);
        for (size_t lane = 0; lane < group_.pairs.size(); ++lane) {
            PairJob& job = job_of(group_.pairs[lane]);
            if (plan.band.holds(planner_.reach_of(job)) && (plan.traces || !wants_paths())) {
                conclude(job, lane, round == Round::traced ? Round::tiles : Round::traced);
            } else {
                job.round = Round::proved;
            }
        }
    }

    void solve_free_ends() {
        free_ends_.fill(group_);
        for (size_t lane = 0; lane < group_.pairs.size(); ++lane) {
            conclude(job_of(group_.pairs[lane]), lane, Round::tiles);
        }
    }

    // Related pairs overflow 8 bits. If most of a group do, the next groups go straight to 16 bits,
    // with exponential backoff.
    void solve_narrow(LaneTrace* trace) {
        if (groups_to_spare_ > 0) {
            --groups_to_spare_;
            for (LanePair* pair : group_.pairs) job_of(pair).round = Round::wide;
            return;
        }
        const bool most_overflow =
            2 * solve_local(narrow_, trace, Round::wide) > group_.pairs.size();
        groups_to_spare_ = groups_spared_ = most_overflow ? 2 * groups_spared_ + 1 : 0;
    }

    // Returns how many pairs overflowed.
    template <class Lane>
    size_t solve_local(LaneLocal<Lane>& lanes, LaneTrace* trace, Round if_overflowed) {
        lanes.fill(group_, trace);
        size_t overflowed = 0;
        for (size_t lane = 0; lane < group_.pairs.size(); ++lane) {
            PairJob& job = job_of(group_.pairs[lane]);
            if (lanes.holds(job)) {
                conclude(job, simd::bit_of_lane(lane, sizeof(Lane)), Round::tiles);
            } else {
                job.round = if_overflowed;
                ++overflowed;
            }
        }
        return overflowed;
    }

    // The pair's score is known to be optimal: records it, or queues the pair for traceback.
    void conclude(PairJob& job, size_t bit, Round if_walk_fails) {
        if (!wants_paths()) return finish(job);
        job.round = if_walk_fails;
        walks_.emplace_back(shared_, job, bit, job.ends.start_trail(job.best.cell));
    }

    void finish_walks() {
        walk_back(walks_);
        for (LaneWalk& walk : walks_) {
            if (!walk.is_at_start()) continue;
            PairJob& job = job_of(&walk.pair());
            results_.paths[job.result] = job.ends.finish(std::move(walk.trail()));
            finish(job);
        }
        walks_.clear();
        monitor_.advance(std::exchange(finished_cells_, 0));
    }

    void finish(PairJob& job) {
        results_.scores[job.result] = job.ends.whole(job.best).score;
        job.round = Round::done;
        ++results_.in_lanes;
        finished_cells_ += job.ends.whole_query().size() * job.ends.whole_target().size();
    }

    const Scoring& scoring_;
    Mode mode_;
    Monitor& monitor_;
    BatchResults& results_;

    LaneScores scores_;
    LanePlanner planner_;
    LaneKernel<DifferenceCells> differences_;
    LaneBand band_;
    LaneFreeEnds free_ends_;
    LaneLocal<int8_t> narrow_;
    LaneLocal<int16_t> wide_;
    LaneTrace& trace_ = trace_of_this_thread();
    LaneWalk::Shared shared_;

    std::vector<LanePair*> waiting_;
    LaneGroup group_;
    std::vector<LaneWalk> walks_;
    size_t finished_cells_ = 0, groups_to_spare_ = 0, groups_spared_ = 0;
};

}  // namespace

BatchResults align_batch(const Pairs& pairs, const Scoring& scoring, Mode mode, bool wants_paths,
                         Monitor& monitor, const TileLimits& limits, Score threshold) {
    TiledAligner tiles(scoring, mode, monitor, limits);
    BatchResults results;
    results.scores.resize(pairs.size());
    if (wants_paths) results.paths.resize(pairs.size());
    const auto in_tiles = [&](Letters query, Letters target, size_t result) {
        if (wants_paths) {
            Alignment alignment = tiles.align(query, target, threshold);
            results.scores[result] = alignment.score;
            results.paths[result] = std::move(alignment.path);
        } else {
            results.scores[result] = tiles.best_end(query, target, threshold).score;
        }
    };

    if (limits.uses_lanes && pairs.size() >= fewest_pairs && Rounds::suit(scoring, mode)) {
        Rounds rounds(scoring, mode, monitor, limits.checkpoint_bytes, results);
        for (const PairJob& job : rounds.run(pairs)) {
            if (job.round == Round::done) continue;
            in_tiles(job.ends.whole_query(), job.ends.whole_target(), job.result);
        }
        return results;
    }
    for (const Pairs::Row& row : pairs.rows()) {
        for (size_t target = row.first_target; target < row.end_target; ++target) {
            in_tiles(pairs.queries()[row.query], pairs.targets()[target], row.result(target));
        }
    }
    return results;
}

}  // namespace aligncli
