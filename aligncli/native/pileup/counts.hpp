// How many reads show each place of one target, and each edit there.
#pragma once

#include <map>
#include <memory>

#include "pileup/walk.hpp"

namespace aligncli::pileup {

// Reads, by the strand that they lie on, and the sum of their qualities.
struct Tally {
    std::array<uint32_t, 2> reads{};
    uint32_t weight = 0;

    uint32_t count() const { return reads[0] + reads[1]; }
};

struct CountedEdit : Edit {
    Tally tally;
    uint32_t doubtful;  // of its reads
    bool is_near_unknown;
};

// Reads whose letters stop fitting at a place.
struct Clip {
    Position position;
    bool keeps_left;  // whether they fit before it, and not after
    uint32_t reads, longest;
};

// A contig costs a few bytes for each page that it spans, and reads 12 for each place.
class Counts {
  public:
    explicit Counts(const Target& target);

    void add(const Stretch& stretch, Letters qualities, bool is_minus);
    void add(const WeighedEdit& edit, bool is_minus, bool is_repeat);
    void add_clip(Position position, bool keeps_left, size_t length);

    Tally at(Position position) const;
    std::vector<Clip> clips() const;
    size_t bytes() const { return bytes_; }

    // Calls `visit(start, end, tally)` for all places, in runs of equal ones.
    template <class Visit>
    void each_run(Visit visit) const {
        for (Position start = 0; start < length_; start += page_size) {
            const Page& page = pages_[start / page_size];
            const Position end = std::min(start + page_size, length_);
            if (!page.places) visit(start, end, page.whole);
            for (Position place = start; page.places && place < end; ++place) {
                visit(place, place + 1, at(place));
            }
        }
    }

    // Calls `visit(edit)` in the order of their starts.
    template <class Visit>
    void each_edit(Visit visit) const {
        for (size_t number = 0; number < pages_.size(); ++number) {
            for (const Entry& entry : pages_[number].entries) {
                if (kind_of(entry.key) < left_clip) visit(edit_of(number, entry));
            }
        }
    }

  private:
    static constexpr Position page_size = 256;

    // A key has the place in its page, then the kind, and then the letters or the length.
    enum Kind : uint64_t { insertion, long_insertion, deletion, snv, left_clip, right_clip };

    struct Entry {
        uint64_t key;
        Tally tally;
        uint32_t doubtful : 31, is_near_unknown : 1;
    };

    struct Places {
        std::array<uint32_t, page_size> reads[2], weights;
    };

    struct Page {
        Tally whole;  // of the reads that span it with one weight
        std::unique_ptr<Places> places;
        std::vector<Entry> entries;  // by their keys
    };

    static Kind kind_of(uint64_t key);
    CountedEdit edit_of(size_t page, const Entry& entry) const;
    Places& places_of(Page& page);
    Entry& entry(Position position, Kind kind, uint64_t content);

    Position length_;
    std::vector<Page> pages_;
    size_t bytes_;
    // Noisy reads never agree on these, so the first stands for all of its length.
    std::map<std::pair<Position, size_t>, Bases> long_insertions_;
};

}  // namespace aligncli::pileup
