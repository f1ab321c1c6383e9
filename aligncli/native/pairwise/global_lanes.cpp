// Groups pairs of like shape, and takes them through ever wider bands until each is proved optimal.
#include "pairwise/global_lanes.hpp"

#include <cmath>

#include "pairwise/common_ends.hpp"
#include "pairwise/lane_band.hpp"
#include "pairwise/lane_scores.hpp"
#include "pairwise/lane_walk.hpp"

namespace aligncli {
namespace {

// Tiles fill about this many cells of one pair in the time of one cell of all lanes.
constexpr size_t lane_cell_cost = band_lanes / 4;
// What a row costs apart from its cells, in cells of its own kernel.
constexpr size_t lane_row_cost = 16, tile_row_cost = 64;
// Beyond this length, the first band seldom proves a score, so its choices are not kept.
constexpr size_t longest_traced_at_once = 400;
// Choices that take no more than this stay in the cache, and are all kept.
constexpr size_t cached_trace_bytes = 2 << 20;

// Inlined, GCC would keep the two counts of the ends in one vector, which is several times slower.
[[gnu::noinline]] CommonEnds ends_of(Letters query, Letters target, const Scoring& scoring) {
    return {query, target, scoring, Mode::global};
}

// A pair, whose middle goes into a lane.
struct Job : LanePair {
    Job(Letters rows, Letters columns, const Scoring& scoring)
        : whole_query(rows), whole_target(columns), ends(ends_of(rows, columns, scoring)) {
        query = ends.query();
        target = ends.target();
    }

    Cell corner() const { return {query.size(), target.size()}; }

    Letters whole_query, whole_target;
    CommonEnds ends;
    bool is_done = false;
};

enum class Round {
    narrow,  // near the diagonals of the two corners, for a score that may prove itself
    proved,  // wherever that score can be reached, with the choices near those diagonals
    traced   // the same with all choices, for the paths that strayed
};

// Pairs that share the lanes.
struct Group {
    std::vector<LanePair*> pairs;
    Cell last;
    Diagonals corners{0, 0};
    size_t tile_cost = 0;

    void add(LanePair& pair) {
        pairs.push_back(&pair);
        last = {std::max(last.row, pair.end().row), std::max(last.column, pair.end().column)};
        corners = {std::min(corners.low, pair.last_diagonal()),
                   std::max(corners.high, pair.last_diagonal())};
        tile_cost += pair.query.size() * (pair.target.size() + tile_row_cost);
    }

    // The diagonals of the corners and a margin, which grows as a random walk would.
    Diagonals near_corners(Score margins) const {
        const Score margin = margins * (2 + Score(std::sqrt(double(last.row))));
        return {corners.low - margin, corners.high + margin};
    }

    size_t lane_cost(Diagonals band) const {
        return (band.cells(last) + last.row * lane_row_cost) * lane_cell_cost;
    }
};

// Sorts by the power of two of the length, and within it by the last diagonal, up and down in turn
// so that neighbours are always alike.
void sort_by_shape(std::vector<Job*>& jobs) {
    std::vector<std::pair<Score, Job*>> keyed;
    keyed.reserve(jobs.size());
    for (Job* job : jobs) {
        const Score size = __builtin_clzll(job->query.size());
        keyed.emplace_back((size << 32) + (size % 2 ? 1 : -1) * job->last_diagonal(), job);
    }
    std::stable_sort(keyed.begin(), keyed.end(),
                     [](const auto& one, const auto& other) { return one.first < other.first; });
    for (size_t index = 0; index < jobs.size(); ++index) jobs[index] = keyed[index].second;
}

// Does as many of a batch's jobs as it can.
template <class Scores>
class Rounds {
  public:
    Rounds(const Scores& scores, Tilt tilt, std::vector<Job>& jobs, GlobalResults& results,
           Monitor& monitor, size_t trace_bytes)
        : band_(scores, tilt),
          perfect_runs_(tilt.scoring()),
          tilt_(tilt),
          jobs_(jobs),
          results_(results),
          monitor_(monitor),
          trace_bytes_(trace_bytes) {}

    void run() {
        std::vector<Job*> waiting;
        const size_t longest = longest_for_lanes(tilt_);
        for (Job& job : jobs_) {
            const size_t rows = job.query.size(), columns = job.target.size();
            if (rows && columns && std::max(rows, columns) <= longest) waiting.push_back(&job);
        }
        sort_by_shape(waiting);
        for (Round round : {Round::narrow, Round::proved, Round::traced}) {
            std::vector<Job*> unfinished;
            for (size_t first = 0; first < waiting.size(); first += band_lanes) {
                const size_t end = std::min(first + band_lanes, waiting.size());
                Group group;
                for (size_t index = first; index < end; ++index) group.add(*waiting[index]);
                if (!solve(group, round)) continue;
                for (size_t index = first; index < end; ++index) {
                    if (!waiting[index]->is_done) unfinished.push_back(waiting[index]);
                }
            }
            waiting = std::move(unfinished);
        }
    }

  private:
    bool wants_paths() const { return !results_.paths.empty(); }

    // The diagonals of all paths that score no less than the pair does. To leave those of the
    // corners takes two gaps, and one letter pair for each diagonal.
    Diagonals reach_of(const LanePair& pair) const {
        const Score gain = tilt_.largest_gain();
        const Score fewest_pairs =
            std::max<Score>(pair.score + 2 * tilt_.gap() + gain - 1, 0) / gain;
        return {
            std::min({fewest_pairs - Score(pair.end().row), pair.last_diagonal(), Score{0}}),
            std::max({Score(pair.end().column) - fewest_pairs, pair.last_diagonal(), Score{0}})};
    }

    Diagonals reach_of(const Group& group) const {
        Diagonals band = group.corners;
        for (const LanePair* pair : group.pairs) {
            const Diagonals own = reach_of(*pair);
            band = {std::min(band.low, own.low), std::max(band.high, own.high)};
        }
        return band;
    }

    // Returns false if the group is better left to tiles.
    bool solve(const Group& group, Round round) {
        const bool is_first = round == Round::narrow;
        if (is_first && group.pairs.size() < lane_cell_cost) return false;
        Diagonals band = is_first ? group.near_corners(1) : reach_of(group);
        // The first band may be in vain. Unless it is cheap, the whole table takes its place.
        const bool is_whole = is_first && 4 * group.lane_cost(band) > group.tile_cost;
        if (is_whole) band = {-Score(group.last.row), Score(group.last.column)};
        if (group.lane_cost(band) > group.tile_cost) return false;

        const auto bytes_of = [&](Diagonals kept) {
            return kept.cells(group.last) * sizeof(Choices);
        };
        Diagonals kept = band;
        if (round == Round::proved && bytes_of(band) > cached_trace_bytes) {
            const Diagonals near = group.near_corners(2);
            kept = {std::max(band.low, near.low), std::min(band.high, near.high)};
        }
        if (wants_paths() && bytes_of(kept) > trace_bytes_) return false;
        const bool traces =
            wants_paths() && (!is_first || is_whole || group.last.row <= longest_traced_at_once);

        monitor_.advance(0);
        band_.fill(group.pairs, group.last, band, !is_first, traces ? &trace_ : nullptr, kept);
        if (wants_paths() && !traces) return true;
        std::vector<LaneWalk> walks;
        walks.reserve(group.pairs.size());
        for (size_t lane = 0; lane < group.pairs.size(); ++lane) {
            Job& job = static_cast<Job&>(*group.pairs[lane]);
            const Diagonals needed = reach_of(job);
            if (needed.low < band.low || needed.high > band.high) continue;
            if (traces) {
                walks.emplace_back(lane, job.query, job.target, job.ends.start_trail(job.corner()));
            } else {
                finish(job);
            }
        }
        walk_back(walks, trace_, perfect_runs_);
        for (LaneWalk& walk : walks) {
            if (!walk.is_at_border()) continue;
            Job& job = static_cast<Job&>(*group.pairs[walk.lane()]);
            results_.paths[index_of(job)] = job.ends.finish(std::move(walk.trail()));
            finish(job);
        }
        return true;
    }

    size_t index_of(const Job& job) const { return size_t(&job - jobs_.data()); }

    // Records a score that is proved optimal.
    void finish(Job& job) {
        const Score tilted = job.score - Score(job.padding()) * tilt_.largest_gain();
        const BestEnd middle{tilted - tilt_.zero(job.corner()), job.corner()};
        results_.scores[index_of(job)] = job.ends.whole(middle).score;
        job.is_done = true;
        ++results_.in_lanes;
        monitor_.advance(job.whole_query.size() * job.whole_target.size());
    }

    LaneBand<Scores> band_;
    LaneTrace trace_;
    PerfectRuns perfect_runs_;
    Tilt tilt_;
    std::vector<Job>& jobs_;
    GlobalResults& results_;
    Monitor& monitor_;
    size_t trace_bytes_;
};

}  // namespace

GlobalResults align_globally(const Pairs& pairs, const Scoring& scoring, bool wants_paths,
                             Monitor& monitor, const TileLimits& limits) {
    std::vector<Job> jobs =
        pairs.map([&](Letters query, Letters target) { return Job(query, target, scoring); });
    GlobalResults results;
    results.scores.resize(jobs.size());
    if (wants_paths) results.paths.resize(jobs.size());

    const Tilt tilt(scoring);
    if (jobs.size() >= lane_cell_cost && longest_for_lanes(tilt) > 0) {
        const size_t bytes = limits.checkpoint_bytes;
        if (scoring.is_match_mismatch()) {
            Rounds(EqualityScores(tilt), tilt, jobs, results, monitor, bytes).run();
        } else if (const auto scores = AmbiguityScores::of(tilt)) {
            Rounds(*scores, tilt, jobs, results, monitor, bytes).run();
        }
    }

    TiledAligner tiles(scoring, Mode::global, monitor, limits);
    for (size_t index = 0; index < jobs.size(); ++index) {
        const Job& job = jobs[index];
        if (job.is_done) continue;
        if (wants_paths) {
            Alignment alignment = tiles.align(job.whole_query, job.whole_target);
            results.scores[index] = alignment.score;
            results.paths[index] = std::move(alignment.path);
        } else {
            results.scores[index] = tiles.best_end(job.whole_query, job.whole_target).score;
        }
    }
    return results;
}

}  // namespace aligncli
