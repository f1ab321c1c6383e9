// Finds the HSPs of proteins: takes the seeds from the quicker of two screens, and extends them.
#include <optional>

#include "similarity/diagonal_screen.hpp"
#include "similarity/kmer_screen.hpp"

namespace aligncli::similarity {
namespace {

constexpr size_t longest_kmer = 5;
constexpr size_t most_seeds = 1 << 23;  // any more, and the targets are taken in halves
// Up to this total query length, `DiagonalScreen` is quicker than indexing the targets.
constexpr size_t most_diagonals = 32 * simd::lane_count<int8_t>;

// One search of some queries in some targets.
class HspFinder {
  public:
    HspFinder(const Seeding& seeding, const Neighbourhood& neighbourhood, Monitor& monitor)
        : seeding_(seeding), monitor_(monitor), rule_(seeding, neighbourhood) {
        size_t diagonals = 0;
        for (size_t query = 0; query < seeding.queries.size(); ++query) {
            diagonals += DiagonalScreen::period_of(seeding.queries[query].size());
        }
        if (diagonals > most_diagonals) kmer_screen_.emplace(rule_, monitor);
    }

    void search(size_t first, size_t end, const HspSink& sink) {
        const Joined targets(seeding_.targets, first, end);
        if (!collect_seeds(targets.letters(), end - first > 1 ? most_seeds : SIZE_MAX)) {
            search(first, (first + end) / 2, sink);
            search((first + end) / 2, end, sink);
            return;
        }
        std::sort(seeds_.begin(), seeds_.end());
        std::vector<std::vector<UngappedHsp>> by_target(end - first);
        Place diagonal = 0;
        size_t reached = 0;
        for (Seed seed : seeds_) {
            if (seed.diagonal() == diagonal && seed.query_place() < reached) continue;
            const size_t target = targets.owner(seed.target_place());
            const size_t query = rule_.queries.owner(seed.query_place());
            const Cell cell{seed.query_place() - rule_.queries.start(query),
                            seed.target_place() - targets.start(target)};
            const UngappedHsp hsp = extend_seed(seeding_, query, seeding_.queries[query],
                                                seeding_.targets[first + target], cell);
            diagonal = seed.diagonal();
            reached = rule_.queries.start(query) + hsp.start.row + hsp.length;
            if (hsp.score >= seeding_.triggers[query]) by_target[target].push_back(hsp);
            monitor_.advance(0);
        }
        for (size_t target = first; target < end; ++target) sink(target, by_target[target - first]);
    }

  private:
    // False if there are more than `limit`.
    bool collect_seeds(Letters targets, size_t limit) {
        seeds_.clear();
        if (kmer_screen_) return kmer_screen_->collect(targets, limit, seeds_);
        for (size_t query = 0; query < seeding_.queries.size(); ++query) {
            const DiagonalScreen screen(rule_, query, seeding_.queries[query].size(), monitor_);
            if (!screen.collect(targets, limit, seeds_)) return false;
        }
        return true;
    }

    const Seeding& seeding_;
    Monitor& monitor_;
    SeedRule rule_;
    std::optional<KmerScreen> kmer_screen_;
    std::vector<Seed> seeds_;
};

}  // namespace

void find_neighbour_hsps(const Seeding& seeding, const Neighbourhood& neighbourhood,
                         Monitor& monitor, const HspSink& sink) {
    const size_t alphabet_size = neighbourhood.scoring.alphabet_size();
    if (seeding.kmer_size > longest_kmer || alphabet_size != seeding.scoring.alphabet_size() ||
        neighbourhood.letters == 0 || neighbourhood.letters > alphabet_size ||
        neighbourhood.screens.size() != seeding.queries.size()) {
        throw std::invalid_argument("the neighbourhood does not fit the search");
    }
    HspFinder(seeding, neighbourhood, monitor).search(0, seeding.targets.size(), sink);
}

}  // namespace aligncli::similarity
