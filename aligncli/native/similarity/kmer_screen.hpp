// Finds the protein seeds of many queries, from tables of the k-mers on both sides.
//
// Short protein k-mers are neighbours in about one cell of 400, so they are screened in bulk: the
// places of one target k-mer lie across the lanes, and each neighbouring query k-mer is scored with
// its flanks against all of them at once.
#pragma once

#include "similarity/seed_rule.hpp"

namespace aligncli::similarity {

// Screens every pair of neighbouring k-mers, one target k-mer at a time.
class KmerScreen {
  public:
    KmerScreen(const SeedRule& rule, Monitor& monitor)
        : rule_(rule), monitor_(monitor), query_kmers_(rule.key_count(), [&](auto visit) {
              rule.each_kmer(rule.queries.letters(), [&](size_t key, size_t place) {
                  if (rule.starts_seeds(place)) visit(key, place);
              });
          }) {
        std::array<bool, simd::lookup_size> is_used{};
        for (Letter letter : rule.queries.letters()) {
            is_used[letter] = true;
            offsets_.push_back(uint8_t(letter * words_per_vector));
        }
        for (Letter letter = 0; letter < simd::lookup_size; ++letter) {
            if (is_used[letter]) query_letters_.push_back(letter);
            std::vector<Letter>& order = best_first_[letter];
            order.resize(rule.neighbourhood.letters);
            std::iota(order.begin(), order.end(), 0);
            std::sort(order.begin(), order.end(), [&](Letter one, Letter other) {
                return rule.scores[one][letter] > rule.scores[other][letter];
            });
        }
    }

    // Adds the seeds in joined targets. Gives up, with false, when there are more than `limit`.
    bool collect(Letters targets, size_t limit, std::vector<Seed>& seeds) {
        const size_t keys = rule_.key_count();
        const KmerTable target_kmers(keys, [&](auto visit) { rule_.each_kmer(targets, visit); });
        for (size_t key = 0; key < keys; ++key) {
            const KmerTable::Places places = target_kmers[key];
            if (places.size() == 0) continue;
            list_neighbours(key, targets.begin() + *places.begin());
            for (size_t done = 0; done < places.size() && !neighbours_.empty();
                 done += lane_count) {
                screen(targets.begin(), {places.begin() + done, places.end()}, seeds);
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
    static constexpr size_t words_per_vector = sizeof(Bytes) / sizeof(uint64_t);
    // With fewer neighbours, a profile takes longer to make than it saves.
    static constexpr size_t fewest_for_profile = 20;

    struct Neighbour {
        Place place;
        int8_t flanks_needed;
    };

    void list_neighbours(size_t key, const Letter* kmer) {
        Score ceiling = 0, own = 0;
        for (size_t place = 0; place < rule_.kmer_size; ++place) {
            ceiling += rule_.scores[best_first_[kmer[place]][0]][kmer[place]];
            own += rule_.scores[kmer[place]][kmer[place]];
        }
        neighbours_.clear();
        if (own < rule_.neighbourhood.threshold) add_places(key, own);
        complete(kmer, 0, 0, ceiling);
    }

    // Completes a query k-mer of `depth` letters in every way that reaches the threshold.
    // `ceiling` is the score of its best completion.
    void complete(const Letter* kmer, size_t depth, size_t key, Score ceiling) {
        if (depth == rule_.kmer_size) return add_places(key, ceiling);
        const std::vector<Letter>& letters = best_first_[kmer[depth]];
        const Score others = ceiling - rule_.scores[letters[0]][kmer[depth]];
        for (Letter letter : letters) {
            const Score lowered = others + rule_.scores[letter][kmer[depth]];
            if (lowered < rule_.neighbourhood.threshold) break;
            complete(kmer, depth + 1, key * letters.size() + letter, lowered);
        }
    }

    void add_places(size_t key, Score score) {
        for (Place place : query_kmers_[key]) {
            neighbours_.push_back({place, rule_.flanks_needed(place, score)});
        }
    }

    // Screens as many of the places as there are lanes.
    void screen(const Letter* targets, KmerTable::Places places, std::vector<Seed>& seeds) {
        const size_t last = places.size() - 1, size = rule_.kmer_size;
        const auto kmer = [&](size_t lane) { return targets + places.first[std::min(lane, last)]; };
        const simd::Columns flanks[] = {
            simd::transposed([&](size_t lane) { return kmer(lane) - flank; }),
            simd::transposed([&](size_t lane) { return kmer(lane) + size; })};
        for (size_t lane = lane_count; lane < 2 * lane_count; ++lane) {
            __builtin_prefetch(kmer(lane) - flank);
            __builtin_prefetch(kmer(lane) + flank);
        }
        const auto keep = [&](Place query_place, size_t lane) {
            if (lane > last || rule_.continues_run(query_place, kmer(lane))) return;
            seeds.emplace_back(query_place, places.first[lane]);
        };
        const auto look_up = [&](size_t column, Letter letter) {
            return simd::lookup(rule_.scores[letter].data(),
                                flanks[column / flank][column % flank]);
        };
        if (neighbours_.size() < fewest_for_profile) {
            return screen_with(rule_.queries.letters().begin(), look_up, keep);
        }
        for (size_t column = 0; column < 2 * flank; ++column) {
            const Bytes letters = flanks[column / flank][column % flank];
            for (Letter letter : query_letters_) {
                profile_[column][letter] = simd::lookup(rule_.scores[letter].data(), letters);
            }
        }
        const auto from_profile = [&](size_t column, size_t offset) {
            const auto* const words = reinterpret_cast<const uint64_t*>(profile_[column]);
            return *reinterpret_cast<const Bytes*>(words + offset);
        };
        screen_with(offsets_.data(), from_profile, keep);
    }

    // `queries` has a code for each letter of the joined queries, which `pair_scores` takes.
    template <class PairScores, class Keep>
    void screen_with(const uint8_t* queries, PairScores pair_scores, Keep keep) const {
        // Sums count up from the lowest byte, so saturation restarts them where they fall below 0.
        const Bytes zero = simd::broadcast<int8_t>(INT8_MIN);
        const size_t size = rule_.kmer_size;
        for (const Neighbour& neighbour : neighbours_) {
            const uint8_t* const before = queries + neighbour.place - flank;
            const uint8_t* const after = queries + neighbour.place + size;
            Bytes left = zero, right = zero;
#pragma GCC unroll 16
            for (size_t step = 0; step < flank; ++step) {
                const size_t back = flank - 1 - step;
                left = simd::saturating_add(left, pair_scores(step, before[step]));
                right = simd::saturating_add(right, pair_scores(flank + back, after[back]));
            }
            const Bytes needed = simd::broadcast(neighbour.flanks_needed);
            const Bytes lacking =
                simd::saturating_add(left ^ zero, right ^ zero) < needed;
            simd::each_true_lane(~(lacking & left & right),
                                 [&](size_t lane) { keep(neighbour.place, lane); });
        }
    }

    const SeedRule& rule_;
    Monitor& monitor_;
    KmerTable query_kmers_;
    std::vector<Letter> query_letters_;                  // those that occur
    std::vector<Letter> best_first_[simd::lookup_size];  // query letters, for each target letter
    // Where each letter of the queries has its scores in a column of the profile. It is counted in
    // 8-byte words, which an address can scale for free.
    std::vector<uint8_t> offsets_;
    Bytes profile_[2 * flank][simd::lookup_size];
    std::vector<Neighbour> neighbours_;
};

}  // namespace aligncli::similarity
