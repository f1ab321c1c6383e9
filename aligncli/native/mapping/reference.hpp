// The records of a reference, and the exact matches that a query has in them.
#pragma once

#include <map>
#include <mutex>

#include "kmers/kmers.hpp"
#include "mapping/chaining.hpp"

namespace aligncli::mapping {

// A circle is held three times in a row, and only the middle copy is indexed. So an alignment can
// cross its origin in either direction.
class Reference {
  public:
    static constexpr size_t held_turns = 3;

    Reference(const Sequences& targets, const std::vector<bool>& circles);

    size_t size() const { return letters_.size(); }
    // A linear target three times over, for when it proves to be a circle. Made on first use.
    Letters turns(size_t target) const;

    Letters letters(size_t target) const { return letters_[target]; }
    size_t length(size_t target) const { return starts_[target + 1] - starts_[target]; }
    bool is_circle(size_t target) const { return letters_[target].size() > length(target); }
    // The offset of a target in the concatenated reference, where a circle counts once.
    size_t start(size_t target) const { return starts_[target]; }
    size_t seed_size() const { return seed_size_; }
    size_t total_length() const { return starts_.back(); }

    // The maximal exact matches that hold a minimizer of `count` bases from `first` on.
    void find_matches(Letters query, size_t first, size_t count,
                      std::vector<ExactMatch>& found) const;

  private:
    std::vector<HashedKmer> minimizers() const;

    std::vector<std::vector<Letter>> letters_;
    std::vector<size_t> starts_;
    size_t seed_size_;
    KmerIndex index_;
    mutable std::mutex turning_;
    mutable std::map<size_t, std::vector<Letter>> turns_;
};

}  // namespace aligncli::mapping
