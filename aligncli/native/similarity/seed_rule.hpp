// What counts as a protein seed. Both screens follow this rule, and so find the same seeds.
//
// A seed is a word hit as in BLAST: a query k-mer and a target k-mer that are equal or neighbours.
// In place of BLAST's two-hit rule, an ungapped extension of up to `flank` letters on each side
// must reach the query's screen score.
#pragma once

#include "simd/byte_lanes.hpp"
#include "similarity/joined.hpp"
#include "similarity/masking.hpp"
#include "similarity/seeding.hpp"
#include "similarity/words.hpp"

namespace aligncli::similarity {

constexpr size_t flank = simd::section_bytes;
static_assert(flank <= Joined::margin);

// A seed's places in the joined queries and targets. Seeds sort by diagonal, and along each.
class Seed {
  public:
    Seed(size_t query_place, size_t target_place)
        : key_(uint64_t{Place(target_place - query_place)} << 32 | query_place) {}

    Place diagonal() const { return Place(key_ >> 32); }
    Place query_place() const { return Place(key_); }
    Place target_place() const { return diagonal() + query_place(); }
    bool operator<(Seed other) const { return key_ < other.key_; }

  private:
    uint64_t key_;
};

// The queries of a search, with the scores and the tests that decide on their seeds.
class SeedRule {
  public:
    SeedRule(const Seeding& seeding, const Neighbourhood& rule)
        : neighbourhood(rule),
          kmer_size(seeding.kmer_size),
          queries(seeding.queries),
          scores(byte_scores(rule.scoring)),
          roles_(queries.letters().size()) {
        choose_kmers(seeding);
    }

    size_t key_count() const {
        size_t count = 1;
        for (size_t place = 0; place < kmer_size; ++place) count *= neighbourhood.letters;
        return count;
    }

    // Calls `visit(key, place)` for each k-mer that has no ambiguous or masked letter.
    template <class Visit>
    void each_kmer(Letters letters, Visit visit) const {
        each_keyed_kmer(letters, kmer_size, neighbourhood.letters, visit);
    }

    // Whether the query k-mer at a place takes part in seeds.
    bool starts_seeds(size_t place) const { return roles_[place] != Role::none; }

    // What the flanks must add to a pair of k-mers with this score.
    int8_t flanks_needed(size_t query_place, Score kmer_score) const {
        const Score needed = neighbourhood.screens[queries.owner(query_place)] - kmer_score;
        return int8_t(std::clamp<Score>(needed, 0, INT8_MAX));
    }

    // The whole rule for one pair of k-mers. `target` points into joined sequences.
    bool is_seed(size_t query_place, const Letter* target) const {
        if (!starts_seeds(query_place)) return false;
        const Letter* const query = queries.letters().begin() + query_place;
        Score score = 0;
        for (size_t offset = 0; offset < kmer_size; ++offset) {
            if (target[offset] >= neighbourhood.letters) return false;
            score += scores[query[offset]][target[offset]];
        }
        if (score < neighbourhood.threshold && !are_equal(query, target, kmer_size)) return false;
        const auto add = [&](int sum, ptrdiff_t offset) {
            return std::clamp(sum + scores[query[offset]][target[offset]], 0, UINT8_MAX);
        };
        int left = 0, right = 0;
        for (ptrdiff_t distance = flank; distance > 0; --distance) {
            left = add(left, -distance);
            right = add(right, ptrdiff_t(kmer_size) - 1 + distance);
        }
        return left + right >= flanks_needed(query_place, score);
    }

    // Whether the hit only continues an exact match that has a seed already. Skipping those keeps
    // close relatives cheap.
    bool continues_run(size_t query_place, const Letter* target) const {
        const Letter* const query = queries.letters().begin() + query_place;
        return are_equal(query - 1, target - 1, kmer_size + 1) &&
               roles_[query_place] == Role::follower;
    }

    const Neighbourhood& neighbourhood;
    const size_t kmer_size;
    const Joined queries;
    const ByteScores scores;  // by query letter

  private:
    // A long exact match gets a seed this often, since the length of an HSP is capped.
    static constexpr size_t run_length = longest_hsp_side / 2;

    // A query k-mer never seeds, always does, or does unless it continues an exact match.
    enum class Role : uint8_t { none, leader, follower };

    static bool are_equal(const Letter* query, const Letter* target, size_t count) {
        while (count > 0 && query[count - 1] == target[count - 1]) --count;
        return count == 0;
    }

    void choose_kmers(const Seeding& seeding) {
        for (size_t query = 0; query < seeding.queries.size(); ++query) {
            const std::vector<bool> is_later_copy = later_repeat_copies(seeding.queries[query]);
            each_kmer(seeding.masked_queries[query], [&](size_t, size_t offset) {
                if (is_later_copy[offset]) return;
                const size_t place = queries.start(query) + offset;
                const bool follows = starts_seeds(place - 1) && offset % run_length != 0;
                roles_[place] = follows ? Role::follower : Role::leader;
            });
        }
    }

    std::vector<Role> roles_;
};

}  // namespace aligncli::similarity
