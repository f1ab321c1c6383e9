// Which representatives share enough k-mers with a record to be worth a closer look.
#pragma once

#include "clustering/rule.hpp"
#include "core/monitor.hpp"

namespace aligncli::clustering {

// A representative, by its number among them, and how promising it is.
struct Candidate {
    Place representative;
    bool is_minus;
    double merit;
};

// For each k-mer, the representatives that have it. Threads may share it between additions.
class SeedIndex {
  public:
    // It has room for any of the records.
    SeedIndex(const Sequences& records, Seeds seeds, Thresholds least, Monitor& monitor);

    static size_t bytes_for(size_t letters);

    void add(Letters representative);

    // One thread's memory for `find`.
    struct Tally {
        std::vector<Place> keys, counts, touched;
    };

    // Appends the candidates among the representatives from `first` to `end`.
    void find(Letters strand, bool is_minus, size_t first, size_t end, Tally& tally,
              std::vector<Candidate>& found) const;

  private:
    // Each list has its numbers in order, and then `free_place`s.
    struct Lists : KmerTable<Place> {
        using KmerTable::KmerTable;
        void add(size_t key, Place number);
    };

    struct Shape {
        Place length, ambiguities;
    };

    static constexpr Place free_place = UINT32_MAX;

    // Those of the first `taken` k-mers in every `period`.
    void list_keys(Letters letters, size_t taken, size_t period, std::vector<Place>& keys) const;
    template <class Visit>
    void each_list(const std::vector<Place>& keys, Visit visit) const;
    Shape shape_of(Letters letters) const;

    Seeds seeds_;
    double identity_, cover_, survival_;  // as shares; the last is of a pair's k-mers
    size_t stride_, key_bits_;
    Lists lists_;
    std::vector<Shape> shapes_;
};

}  // namespace aligncli::clustering
