// Finds the protein seeds of many queries, from tables of the k-mers on both sides.
//
// About one cell in 400 is a word hit, so hits are filtered in bulk. For one target k-mer, each
// lane holds a query position with a neighbouring word. Each occurrence in the targets is then
// extended against all lanes at once.
#pragma once

#include "similarity/seed_rule.hpp"

namespace aligncli::similarity {

// Screens every pair of neighbouring k-mers, one target k-mer at a time.
class KmerScreen {
  public:
    KmerScreen(const SeedRule& rule, Monitor& monitor)
        : rule_(rule),
          monitor_(monitor),
          query_kmers_(rule.key_count(),
                       [&](auto visit) {
                           rule.each_kmer(rule.queries.letters(), [&](size_t key, size_t place) {
                               if (rule.starts_seeds(place)) visit(key, place);
                           });
                       }),
          words_(counting(0, rule.kmer_size), rule.neighbourhood.letters,
                 rule.neighbourhood.letters,
                 [&](size_t target, size_t query) { return rule.scores[query][target]; }) {
        for (Letter letter = 0; letter < simd::lookup_size; ++letter) {
            for (Letter query = 0; query < simd::lookup_size; ++query) {
                scores_[letter][query] = rule.scores[query][letter];
            }
        }
    }

    // Adds the seeds in joined targets. Gives up, with false, when there are more than `limit`.
    bool collect(Letters targets, size_t limit, std::vector<Seed>& seeds) {
        const size_t keys = rule_.key_count();
        const KmerTable<> target_kmers(keys, [&](auto visit) { rule_.each_kmer(targets, visit); });
        target_letters_.clear();
        for (Letter letter = 0; letter < simd::lookup_size; ++letter) {
            if (std::memchr(targets.begin(), letter, targets.size())) {
                target_letters_.push_back(letter);
            }
        }
        for (size_t key = 0; key < keys; ++key) {
            const Range<Place> places = target_kmers[key];
            if (places.size() == 0) continue;
            list_neighbours(key, targets.begin() + *places.begin());
            for (size_t first = 0; first < neighbours_.size(); first += lane_count) {
                screen(first, targets.begin(), places, seeds);
                if (seeds.size() > limit) return false;
                monitor_.advance(0);
            }
            monitor_.advance(places.size() * rule_.queries.letters().size());
        }
        return true;
    }

  private:
    using Bytes = simd::Bytes;
    static constexpr size_t lane_count = simd::lane_count<int8_t>;
    static constexpr ptrdiff_t places_ahead = 8;  // whose flanks are fetched from memory
    // With fewer places, a profile takes longer to make than it saves.
    static constexpr size_t fewest_for_profile = 24;

    void list_neighbours(size_t own_key, const Letter* kmer) {
        const auto add_places = [&](size_t key, Score score) {
            for (Place place : query_kmers_[key]) {
                neighbours_.push_back(place);
                flanks_needed_.push_back(rule_.flanks_needed(place, score));
            }
        };
        Score own = 0;
        for (size_t at = 0; at < rule_.kmer_size; ++at) own += rule_.scores[kmer[at]][kmer[at]];
        neighbours_.clear();
        flanks_needed_.clear();
        if (own < rule_.neighbourhood.threshold) add_places(own_key, own);
        words_.each(kmer, rule_.neighbourhood.threshold, add_places);
        flanks_needed_.resize(neighbours_.size() + lane_count, INT8_MAX);
    }

    // Screens as many neighbours as there are lanes, from `first` on.
    void screen(size_t first, const Letter* targets, Range<Place> places,
                std::vector<Seed>& seeds) {
        const size_t last = neighbours_.size() - 1 - first;
        const Letter* kmers[lane_count];
        for (size_t lane = 0; lane < lane_count; ++lane) {
            kmers[lane] =
                rule_.queries.letters().begin() + neighbours_[first + std::min(lane, last)];
        }
        simd::Transposed flanks[2];
        for (size_t side = 0; side < 2; ++side) {
            const ptrdiff_t offset = side ? ptrdiff_t(rule_.kmer_size) : -ptrdiff_t(flank);
            flanks[side] = simd::transposed([&](size_t lane) { return kmers[lane] + offset; });
        }
        const auto look_up = [&](size_t column, Letter letter) {
            return simd::lookup(scores_[letter].data(), flanks[column / flank][column % flank]);
        };
        if (places.size() < fewest_for_profile) {
            return screen_with(look_up, first, targets, places, seeds);
        }
        // The spare entries spread the common letters over all the sets of the cache.
        Bytes profile[2 * flank][simd::lookup_size + 2];
        for (Letter letter : target_letters_) {
#pragma GCC unroll 32
            for (size_t column = 0; column < 2 * flank; ++column) {
                profile[column][letter] = look_up(column, letter);
            }
        }
        screen_with([&](size_t column, Letter letter) { return profile[column][letter]; }, first,
                    targets, places, seeds);
    }

    template <class PairScores>
    void screen_with(PairScores pair_scores, size_t first, const Letter* targets,
                     Range<Place> places, std::vector<Seed>& seeds) const {
        const size_t last = neighbours_.size() - 1 - first;
        const Bytes needed = simd::load(&flanks_needed_[first]);
        // Sums count up from the lowest byte, so saturation restarts them where they fall below 0.
        const Bytes zero = simd::broadcast<int8_t>(INT8_MIN);
        const size_t size = rule_.kmer_size;
        for (const Place* place = places.begin(); place != places.end(); ++place) {
            if (places.end() - place > places_ahead) {
                __builtin_prefetch(targets + place[places_ahead] - flank);
                __builtin_prefetch(targets + place[places_ahead] + size + flank - 1);
            }
            const Letter* const before = targets + *place - flank;
            const Letter* const after = targets + *place + size;
            Bytes left = zero, right = zero;
#pragma GCC unroll 16
            for (size_t step = 0; step < flank; ++step) {
                const size_t back = flank - 1 - step;
                left = simd::saturating_add(left, pair_scores(step, before[step]));
                right = simd::saturating_add(right, pair_scores(flank + back, after[back]));
            }
            // A sum that is no longer negative has passed 127, which is enough by itself.
            const Bytes is_low = simd::saturating_add(left ^ zero, right ^ zero) < needed;
            simd::each_true_lane(~(is_low & left & right), [&](size_t lane) {
                if (lane > last) return;
                const Place neighbour = neighbours_[first + lane];
                if (!rule_.continues_run(neighbour, targets + *place)) {
                    seeds.emplace_back(neighbour, *place);
                }
            });
        }
    }

    const SeedRule& rule_;
    Monitor& monitor_;
    KmerTable<> query_kmers_;
    Neighbours words_;
    ByteScores scores_;                   // by target letter
    std::vector<Letter> target_letters_;  // those that occur
    std::vector<Place> neighbours_;
    std::vector<int8_t> flanks_needed_;  // what the flanks must score, for each neighbour
};

}  // namespace aligncli::similarity
