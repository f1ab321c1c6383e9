// Groups pairs of like shape. Global ones go through ever wider bands until each is proved optimal,
// and the others through their whole tables.
#include "pairwise/lanes.hpp"

#include <cmath>

#include "pairwise/common_ends.hpp"
#include "pairwise/lane_band.hpp"
#include "pairwise/lane_scores.hpp"
#include "pairwise/lane_table.hpp"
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

// Under a matrix, short pairs are seldom alike enough for a band to pay.
constexpr size_t longest_whole_matrix_table = 1200;

// Inlined, GCC would keep the two counts of the ends in one vector, which is several times slower.
[[gnu::noinline]] CommonEnds ends_of(Letters query, Letters target, const Scoring& scoring,
                                     Mode mode, bool may_trim) {
    return {query, target, scoring, mode, may_trim};
}

// A pair, whose middle goes into a lane.
struct Job : LanePair {
    Job(Letters rows, Letters columns, const Scoring& scoring, Mode mode, bool may_trim)
        : whole_query(rows),
          whole_target(columns),
          ends(ends_of(rows, columns, scoring, mode, may_trim)) {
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
    Diagonals near_corners(double margins) const {
        const auto margin = Score(margins * (2 + std::sqrt(double(last.row))));
        return {corners.low - margin, corners.high + margin};
    }

    Diagonals whole() const { return {-Score(last.row), Score(last.column)}; }
    size_t bytes_of(Diagonals kept) const { return kept.cells(last) * sizeof(Choices); }

    size_t lane_cost(Diagonals band) const {
        return (band.cells(last) + last.row * lane_row_cost) * lane_cell_cost;
    }
};

// Sorts by the power of two of the length, and within it by the last diagonal, up and down in turn
// so that neighbours are always alike. Lanes that must share their query go by that, longest first.
void sort_by_shape(std::vector<Job*>& jobs, bool share_query) {
    std::vector<std::pair<Score, Job*>> keyed;
    keyed.reserve(jobs.size());
    Score query = 0;
    for (Job* job : jobs) {
        query += !keyed.empty() && keyed.back().second->query.begin() != job->query.begin();
        const Score kind = share_query ? query : __builtin_clzll(job->query.size());
        keyed.emplace_back(
            (kind << 32) + (kind % 2 && !share_query ? 1 : -1) * job->last_diagonal(), job);
    }
    std::stable_sort(keyed.begin(), keyed.end(),
                     [](const auto& one, const auto& other) { return one.first < other.first; });
    for (size_t index = 0; index < jobs.size(); ++index) jobs[index] = keyed[index].second;
}

// Fresh memory for each batch would take as long as filling it.
LaneTrace& trace_of_this_thread() {
    static thread_local LaneTrace trace;
    return trace;
}

// What the lanes are asked for, and what they may use.
struct Settings {
    Tilt tilt;
    Mode mode;
    bool share_query;
    size_t trace_bytes;
    Monitor& monitor;
};

// Does as many of a batch's jobs as it can.
template <class Scores>
class Rounds {
  public:
    Rounds(const Scores& scores, const Settings& settings, std::vector<Job>& jobs,
           BatchResults& results)
        : band_(scores, settings.tilt),
          table_(scores, settings.tilt.scoring(), settings.mode),
          tilt_(settings.tilt),
          settings_(settings),
          jobs_(jobs),
          results_(results) {}

    void run(size_t longest) {
        std::vector<Job*> waiting;
        for (Job& job : jobs_) {
            const size_t rows = job.query.size(), columns = job.target.size();
            if (rows && columns && std::max(rows, columns) <= longest) waiting.push_back(&job);
        }
        sort_by_shape(waiting, settings_.share_query);
        for (Round round : {Round::narrow, Round::proved, Round::traced}) {
            std::vector<Job*> unfinished;
            for (size_t first = 0; first < waiting.size();) {
                if (settings_.share_query && round == Round::narrow)
                    first += outliers(waiting, first);
                const Group group = group_from(waiting, first);
                const size_t end = first + group.pairs.size();
                const bool was_tried = settings_.mode == Mode::global ? solve_in_band(group, round)
                                                                      : solve_in_table(group);
                // Without the few that are largest, the rest may be worth the lanes after all.
                const bool may_shed = round == Round::narrow && settings_.share_query;
                const size_t next = was_tried || !may_shed ? end : first + 1;
                for (; first < next; ++first) {
                    if (was_tried && !waiting[first]->is_done) unfinished.push_back(waiting[first]);
                }
            }
            if (settings_.mode != Mode::global) return;
            waiting = std::move(unfinished);
        }
    }

  private:
    bool wants_paths() const { return !results_.paths.empty(); }

    // How many of a query's longest targets cost less in tiles than they would add to their group.
    size_t outliers(const std::vector<Job*>& waiting, size_t first) const {
        const Group group = group_from(waiting, first);
        const Score cost = Score(lane_cell_cost) * (settings_.mode == Mode::global ? 1 : 2);
        Score in_tiles = 0, least = INT64_MAX;
        size_t best = 0;
        for (size_t count = 0; count < group.pairs.size(); ++count) {
            const auto columns = Score(group.pairs[count]->target.size());
            if (in_tiles + cost * columns < least) least = in_tiles + cost * columns, best = count;
            in_tiles += columns;
        }
        return best;
    }

    Group group_from(const std::vector<Job*>& waiting, size_t first) const {
        Group group;
        for (size_t index = first; index < std::min(first + band_lanes, waiting.size()); ++index) {
            const bool is_other = waiting[index]->query.begin() != waiting[first]->query.begin();
            if (settings_.share_query && is_other) break;
            group.add(*waiting[index]);
        }
        return group;
    }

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
    bool solve_in_band(const Group& group, Round round) {
        const bool is_first = round == Round::narrow;
        if (is_first && group.pairs.size() < lane_cell_cost) return false;
        Diagonals band = is_first ? group.near_corners(1) : reach_of(group);
        // The first band may be in vain. Unless it is cheap, the whole table takes its place.
        const bool is_whole =
            is_first && (4 * group.lane_cost(band) > group.tile_cost ||
                         (settings_.share_query && group.last.row <= longest_whole_matrix_table));
        if (is_whole) band = group.whole();
        if (group.lane_cost(band) > group.tile_cost) return false;

        const bool traces =
            wants_paths() && (!is_first || is_whole || group.last.row <= longest_traced_at_once);
        Diagonals kept = band;
        if (round != Round::traced && group.bytes_of(band) > cached_trace_bytes) {
            double margins = is_whole ? 4 : 2;
            while (margins > 0.3 &&
                   group.bytes_of(group.near_corners(margins)) > settings_.trace_bytes) {
                margins *= 0.7;
            }
            const Diagonals near = group.near_corners(margins);
            kept = {std::max(band.low, near.low), std::min(band.high, near.high)};
        }
        if (wants_paths() && group.bytes_of(kept) > settings_.trace_bytes) return false;

        settings_.monitor.advance(0);
        band_.fill(group.pairs, group.last, band, !is_first, traces ? &trace_ : nullptr, kept);
        if (wants_paths() && !traces) return true;
        for (size_t lane = 0; lane < group.pairs.size(); ++lane) {
            Job& job = static_cast<Job&>(*group.pairs[lane]);
            const Diagonals needed = reach_of(job);
            if (needed.low < band.low || needed.high > band.high) continue;
            const Score tilted = job.score - Score(job.padding()) * tilt_.largest_gain();
            job.best = {tilted - tilt_.zero(job.corner()), job.corner()};
            conclude(job, lane, lane);
        }
        walk(group);
        return true;
    }

    bool solve_in_table(const Group& group) {
        // Lanes of 16 bits take twice as long.
        if (2 * group.lane_cost(group.whole()) > group.tile_cost ||
            (wants_paths() && group.bytes_of(group.whole()) > settings_.trace_bytes)) {
            return false;
        }
        settings_.monitor.advance(0);
        table_.fill(group.pairs, group.last, wants_paths() ? &trace_ : nullptr);
        for (size_t lane = 0; lane < group.pairs.size(); ++lane) {
            conclude(static_cast<Job&>(*group.pairs[lane]), lane, simd::bit_of_wide_lane(lane));
        }
        walk(group);
        return true;
    }

    // Takes a job whose best score is proved optimal.
    void conclude(Job& job, size_t lane, size_t bit) {
        if (!wants_paths()) return finish(job);
        const auto local_score =
            settings_.mode == Mode::local ? std::optional(job.best.score) : std::nullopt;
        walks_.emplace_back(lane, bit, job.query, job.target, job.ends.start_trail(job.best.cell),
                            local_score);
    }

    void walk(const Group& group) {
        walk_back(walks_, trace_, tilt_.scoring());
        for (LaneWalk& walk : walks_) {
            if (!walk.is_at_start()) continue;
            Job& job = static_cast<Job&>(*group.pairs[walk.lane()]);
            results_.paths[index_of(job)] = job.ends.finish(std::move(walk.trail()));
            finish(job);
        }
        walks_.clear();
    }

    size_t index_of(const Job& job) const { return size_t(&job - jobs_.data()); }

    void finish(Job& job) {
        results_.scores[index_of(job)] = job.ends.whole(job.best).score;
        job.is_done = true;
        ++results_.in_lanes;
        settings_.monitor.advance(job.whole_query.size() * job.whole_target.size());
    }

    LaneBand<Scores> band_;
    LaneTable<Scores> table_;
    LaneTrace& trace_ = trace_of_this_thread();
    std::vector<LaneWalk> walks_;
    Tilt tilt_;
    Settings settings_;
    std::vector<Job>& jobs_;
    BatchResults& results_;
};

}  // namespace

BatchResults align_batch(const Pairs& pairs, const Scoring& scoring, Mode mode, bool wants_paths,
                         Monitor& monitor, const TileLimits& limits) {
    TiledAligner tiles(scoring, mode, monitor, limits);
    const Tilt tilt(scoring);
    const size_t longest =
        mode == Mode::global ? longest_for_bands(tilt) : longest_for_tables(scoring);
    const bool uses_lanes =
        longest > 0 && pairs.size() >= lane_cell_cost && !scoring.has_profiles();
    std::optional<AmbiguityScores> ambiguous;
    std::optional<MatrixScores> matrix;
    if (uses_lanes && !scoring.is_match_mismatch()) {
        ambiguous = AmbiguityScores::of(tilt);
        if (!ambiguous && MatrixScores::suits(scoring)) matrix.emplace(tilt);
    }
    const Settings settings{tilt, mode, matrix && !matrix->is_small(), limits.checkpoint_bytes,
                            monitor};
    std::vector<Job> jobs = pairs.map([&](Letters query, Letters target) {
        return Job(query, target, scoring, mode, !settings.share_query);
    });
    BatchResults results;
    results.scores.resize(jobs.size());
    if (wants_paths) results.paths.resize(jobs.size());

    if (uses_lanes && scoring.is_match_mismatch()) {
        Rounds(EqualityScores(tilt), settings, jobs, results).run(longest);
    }
    if (ambiguous) Rounds(*ambiguous, settings, jobs, results).run(longest);
    if (matrix) Rounds(*matrix, settings, jobs, results).run(longest);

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
