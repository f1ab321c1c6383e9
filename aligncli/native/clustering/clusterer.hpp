// Greedy clustering: each record joins the representative that it is most like, or becomes one.
#pragma once

#include "clustering/seed_index.hpp"
#include "pairwise/lanes.hpp"

namespace aligncli::clustering {

// The best representative that has been found for a record.
struct Membership {
    size_t representative = SIZE_MAX;  // its number among the records
    double identity = 0;
    bool is_minus = false;

    bool is_found() const { return representative != SIZE_MAX; }
    bool beats(const Membership& other) const {
        return std::tuple(-identity, representative, is_minus) <
               std::tuple(-other.identity, other.representative, other.is_minus);
    }
};

// What the letters are. `neutral` is a square table like the scores, with 1 for a pair that is
// neither a match nor a mismatch. Without `complements` there is one strand.
struct LetterTraits {
    std::vector<uint8_t> neutral, complements;
    int unknown;  // the letter that is no part of a cover, or -1
};

// The records come in the order in which they may become representatives. They must outlast it.
class Clusterer {
  public:
    // A record may join any representative before its entry of `rank_ends`.
    Clusterer(const Sequences& records, std::vector<size_t> rank_ends, const Scoring& scoring,
              LetterTraits traits, Thresholds least, Seeds seeds, TileLimits limits,
              Monitor& monitor);

    // Compares these records with the representatives that they have not met. Threads may do this
    // for different records at once. A record of up to `unseeded` letters needs no shared k-mer.
    void compare(size_t first, size_t end, size_t unseeded, Monitor& monitor);

    // Decides the next records up to `end`: in turn, each that is like no representative is one.
    // Gives the letters of the new ones.
    size_t choose(size_t end, size_t unseeded, Monitor& monitor);

    const std::vector<Membership>& memberships() const { return memberships_; }

  private:
    class Worker;

    const Sequences& records_;
    std::vector<size_t> rank_ends_;
    Scoring scoring_;
    LetterTraits traits_;
    Thresholds least_;
    Seeds seeds_;
    TileLimits limits_;
    std::vector<uint8_t> matches_;  // the pairs of letters that are equal or neutral

    SeedIndex index_;
    std::vector<size_t> representatives_;
    std::vector<size_t> met_;  // for each record, how many of the representatives
    std::vector<Membership> memberships_;
    size_t decided_ = 0;
};

}  // namespace aligncli::clustering
