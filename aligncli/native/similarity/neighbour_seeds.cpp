// Finds the HSPs of proteins.
//
// Short protein k-mers give a seed in about one cell of 400, so seeds are screened in bulk: the
// places of one target k-mer lie across the lanes, and each neighbouring query k-mer is scored with
// its flanks against all of them at once.
#include <array>
#include <tuple>

#include "simd/vector.hpp"
#include "similarity/kmers.hpp"
#include "similarity/seeding.hpp"

namespace aligncli::similarity {
namespace {

using simd::Bytes;

constexpr size_t lane_count = simd::lane_count<int8_t>;
constexpr size_t flank = Joined::margin;
constexpr size_t longest_kmer = 5;
constexpr size_t most_seeds = 1 << 22;  // any more, and the targets are taken in halves

// Sorts by diagonal, and along each.
struct Seed {
    Place target, diagonal, query_place, target_place;

    bool operator<(const Seed& other) const {
        return std::tie(target, diagonal, query_place) <
               std::tie(other.target, other.diagonal, other.query_place);
    }
};

// Finds the seeds whose flanks score well, and extends those into HSPs.
class Screen {
  public:
    Screen(const Seeding& seeding, const Neighbourhood& neighbourhood, Monitor& monitor)
        : seeding_(seeding),
          neighbourhood_(neighbourhood),
          monitor_(monitor),
          kmer_size_(seeding.kmer_size),
          queries_(seeding.queries),
          masked_(seeding.masked_queries),
          query_kmers_(table_of(masked_)) {
        const Scoring& scoring = neighbourhood.scoring;
        for (auto& row : scores_) row.fill(INT8_MIN);
        for (Letter query = 0; query < scoring.alphabet_size(); ++query) {
            for (Letter target = 0; target < scoring.alphabet_size(); ++target) {
                const auto score = std::clamp<Score>(scoring.pair(query, target), -128, 127);
                scores_[query][target] = int8_t(score);
                if (query < neighbourhood.letters) best_[target] = std::max(best_[target], score);
            }
        }
        for (auto& column : profile_) column[Joined::spacer] = simd::broadcast<int8_t>(INT8_MIN);
    }

    void search(size_t first, size_t end, const HspSink& sink) {
        const Joined targets(seeding_.targets, first, end);
        if (!collect_seeds(targets, end - first > 1 ? most_seeds : SIZE_MAX)) {
            search(first, (first + end) / 2, sink);
            search((first + end) / 2, end, sink);
            return;
        }
        std::sort(seeds_.begin(), seeds_.end());
        std::vector<Hsp> hsps;
        for (auto seed = seeds_.begin(); seed != seeds_.end(); hsps.clear()) {
            const size_t target = seed->target;
            Place diagonal = seed->diagonal;
            for (size_t reached = 0; seed != seeds_.end() && seed->target == target; ++seed) {
                if (seed->diagonal == diagonal && seed->query_place < reached) continue;
                const size_t query = queries_.owner(seed->query_place);
                const Cell cell{seed->query_place - queries_.start(query),
                                seed->target_place - targets.start(target)};
                const Hsp hsp =
                    extend_seed(seeding_, query, seeding_.targets[first + target], cell);
                diagonal = seed->diagonal;
                reached = queries_.start(query) + hsp.start.row + hsp.length;
                if (hsp.score >= seeding_.triggers[query]) hsps.push_back(hsp);
            }
            sink(first + target, hsps);
        }
    }

  private:
    struct Neighbour {
        Place place;
        int8_t flanks_needed;
    };

    size_t kmer_count() const {
        size_t count = 1;
        for (size_t place = 0; place < kmer_size_; ++place) count *= neighbourhood_.letters;
        return count;
    }

    KmerTable table_of(const Joined& joined) const {
        const Letters letters = joined.letters();
        return KmerTable(kmer_count(), [&](auto visit) {
            for (size_t end = 1, run = 0; end <= letters.size(); ++end) {
                run = letters[end - 1] < neighbourhood_.letters ? run + 1 : 0;
                if (run < kmer_size_) continue;
                size_t key = 0;
                for (size_t place = end - kmer_size_; place < end; ++place) {
                    key = key * neighbourhood_.letters + letters[place];
                }
                visit(key, end - kmer_size_);
            }
        });
    }

    // False if there are more than `limit`.
    bool collect_seeds(const Joined& targets, size_t limit) {
        seeds_.clear();
        const KmerTable target_kmers = table_of(targets);
        for (size_t key = 0, keys = kmer_count(); key < keys; ++key) {
            const KmerTable::Places places = target_kmers[key];
            if (places.size() == 0) continue;
            const Letter* const kmer = targets.letters().begin() + *places.begin();
            Score ceiling = 0;
            for (size_t place = 0; place < kmer_size_; ++place) ceiling += best_[kmer[place]];
            neighbours_.clear();
            add_neighbours(kmer, 0, 0, ceiling, true);
            for (size_t done = 0; done < places.size() && !neighbours_.empty();
                 done += lane_count) {
                screen(targets, places.begin() + done, std::min(lane_count, places.size() - done));
                if (seeds_.size() > limit) return false;
                monitor_.advance(0);
            }
            monitor_.advance(places.size() * queries_.letters().size());
        }
        return true;
    }

    // Completes a query k-mer of `depth` letters in every way that can reach the threshold.
    // `ceiling` is the score of its best completion. A k-mer is always its own neighbour.
    void add_neighbours(const Letter* kmer, size_t depth, size_t key, Score ceiling, bool is_same) {
        if (depth == kmer_size_) {
            for (Place place : query_kmers_[key]) {
                const Score needed = neighbourhood_.screens[queries_.owner(place)] - ceiling;
                neighbours_.push_back({place, int8_t(std::clamp<Score>(needed, 0, INT8_MAX))});
            }
            return;
        }
        for (Letter letter = 0; letter < neighbourhood_.letters; ++letter) {
            const Score lowered = ceiling - best_[kmer[depth]] + scores_[letter][kmer[depth]];
            const bool stays_same = is_same && letter == kmer[depth];
            if (lowered < neighbourhood_.threshold && !stays_same) continue;
            add_neighbours(kmer, depth + 1, key * neighbourhood_.letters + letter, lowered,
                           stays_same);
        }
    }

    void screen(const Joined& targets, const Place* places, size_t count) {
        // Each flank is listed from its far end towards the k-mer.
        int8_t columns[2 * flank][lane_count] = {};
        for (size_t lane = 0; lane < count; ++lane) {
            const Letter* const before = targets.letters().begin() + places[lane] - flank;
            const Letter* const after = before + 2 * flank + kmer_size_ - 1;
            for (size_t step = 0; step < flank; ++step) {
                columns[step][lane] = int8_t(before[step]);
                columns[flank + step][lane] = int8_t(*(after - step));
            }
        }
        const auto look_up = [&](size_t column, Letter letter) {
            return simd::lookup(scores_[letter].data(), simd::load(columns[column]));
        };
        const size_t alphabet_size = neighbourhood_.scoring.alphabet_size();
        if (neighbours_.size() < alphabet_size) return screen_with(look_up, targets, places, count);
        for (size_t column = 0; column < 2 * flank; ++column) {
            for (Letter letter = 0; letter < alphabet_size; ++letter) {
                profile_[column][letter] = look_up(column, letter);
            }
        }
        screen_with([&](size_t column, Letter letter) { return profile_[column][letter]; }, targets,
                    places, count);
    }

    template <class PairScores>
    void screen_with(PairScores pair_scores, const Joined& targets, const Place* places,
                     size_t count) {
        // Sums count up from the lowest byte, so saturation restarts them where they fall below 0.
        const Bytes zero = simd::broadcast<int8_t>(INT8_MIN);
        Bytes in_use{};
        for (size_t lane = 0; lane < count; ++lane) in_use[lane] = -1;
        for (const Neighbour& neighbour : neighbours_) {
            const Letter* const before = queries_.letters().begin() + neighbour.place - flank;
            const Letter* const after = before + 2 * flank + kmer_size_ - 1;
            Bytes left = zero, right = zero;
#pragma GCC unroll 16
            for (size_t step = 0; step < flank; ++step) {
                left = simd::saturating_add(left, pair_scores(step, before[step]));
                right = simd::saturating_add(right, pair_scores(flank + step, *(after - step)));
            }
            const Bytes is_high = (left >= 0) | (right >= 0);
            const Bytes both = simd::saturating_add(left ^ zero, right ^ zero);
            const Bytes passed = (is_high | (both >= neighbour.flanks_needed)) & in_use;
            if (!simd::any(passed)) continue;
            for (size_t lane = 0; lane < count; ++lane) {
                if (passed[lane]) add_seed(targets, neighbour.place, places[lane]);
            }
        }
    }

    void add_seed(const Joined& targets, Place query_place, Place target_place) {
        // Of a run of identical k-mers the first is enough, which keeps repeats cheap.
        const Letter* const earlier = masked_.letters().begin() + query_place - 1;
        if (*earlier < neighbourhood_.letters &&
            std::equal(earlier, earlier + kmer_size_ + 1,
                       targets.letters().begin() + target_place - 1)) {
            return;
        }
        const auto target = Place(targets.owner(target_place));
        seeds_.push_back({target, target_place - query_place, query_place, target_place});
    }

    const Seeding& seeding_;
    const Neighbourhood& neighbourhood_;
    Monitor& monitor_;
    size_t kmer_size_;
    Joined queries_, masked_;
    KmerTable query_kmers_;
    std::array<int8_t, simd::lookup_size> scores_[simd::lookup_size];
    std::array<Score, simd::lookup_size> best_{};  // that each target letter can score
    Bytes profile_[2 * flank][simd::lookup_size];
    std::vector<Neighbour> neighbours_;
    std::vector<Seed> seeds_;
};

}  // namespace

void find_neighbour_hsps(const Seeding& seeding, const Neighbourhood& neighbourhood,
                         Monitor& monitor, const HspSink& sink) {
    const size_t alphabet_size = neighbourhood.scoring.alphabet_size();
    if (seeding.kmer_size > longest_kmer || alphabet_size != seeding.scoring.alphabet_size() ||
        neighbourhood.letters > alphabet_size ||
        neighbourhood.screens.size() != seeding.queries.size()) {
        throw std::invalid_argument("the neighbourhood does not fit the search");
    }
    Screen(seeding, neighbourhood, monitor).search(0, seeding.targets.size(), sink);
}

}  // namespace aligncli::similarity
