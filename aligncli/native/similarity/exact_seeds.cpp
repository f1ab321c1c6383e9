// The queries' words go into a hash table, and each target is read once against it.
#include <array>
#include <cstring>

#include "similarity/seeding.hpp"
#include "similarity/words.hpp"

namespace aligncli {
namespace {

constexpr Letter bases = 4;

class WordHash {
  public:
    WordHash(size_t word_size, size_t words)
        : word_size_(word_size), mask_(~uint64_t{0} >> (64 - 2 * std::min<size_t>(word_size, 32))) {
        while (bits_ < 24 && keys() < 4 * words) ++bits_;
        if (bits_ >= 2 * word_size) {
            bits_ = 2 * word_size;
            multiplier_ = uint64_t{1} << (64 - bits_);
        }
    }

    size_t keys() const { return size_t{1} << bits_; }

    // Calls `visit(key, start)` for every word that has only plain bases.
    template <class Visit>
    void each_word(Letters letters, Visit visit) const {
        uint64_t code = 0;
        for (size_t place = 0, run = 0; place < letters.size(); ++place) {
            code = (code << 2 | (letters[place] & 3)) & mask_;
            run = letters[place] < bases ? run + 1 : 0;
            if (run >= word_size_)
                visit(code * multiplier_ >> (64 - bits_), place + 1 - word_size_);
        }
    }

  private:
    size_t word_size_;
    uint64_t mask_;
    size_t bits_ = 16;
    uint64_t multiplier_ = 0x9E3779B97F4A7C15;  // 2^64 over the golden ratio
};

class Scanner {
  public:
    Scanner(const Seeding& seeding, Monitor& monitor)
        : seeding_(seeding),
          monitor_(monitor),
          queries_(seeding.masked_queries),
          hash_(seeding.word_size, queries_.letters().size()),
          table_(hash_.keys(), [&](auto visit) { hash_.each_word(queries_.letters(), visit); }) {
        size_t diagonals = 1;
        while (diagonals < queries_.letters().size()) diagonals *= 2;
        reached_.resize(diagonals);
    }

    std::vector<Segment>& scan(Letters target) {
        segments_.clear();
        hash_.each_word(target, [&](size_t key, size_t column) {
            words_[waiting_++] = {key, column, {}};
            if (waiting_ == words_.size()) try_words(target);
        });
        try_words(target);
        passed_ += target.size() + queries_.letters().size();
        return segments_;
    }

  private:
    struct Word {
        size_t key, column;
        WordTable::Places places;
    };

    // Looking up many words before using any lets their cache misses overlap.
    void try_words(Letters target) {
        size_t found = 0;
        for (size_t index = 0; index < waiting_; ++index) {
            Word word = words_[index];
            word.places = table_[word.key];
            __builtin_prefetch(word.places.begin());
            words_[found] = word;
            found += word.places.size() != 0;
        }
        for (size_t index = 0; index < found; ++index) {
            __builtin_prefetch(queries_.letters().begin() + *words_[index].places.begin());
        }
        for (size_t index = 0; index < found; ++index) {
            for (Place place : words_[index].places) try_seed(place, target, words_[index].column);
        }
        monitor_.advance(waiting_ * queries_.letters().size());
        waiting_ = 0;
    }

    void try_seed(size_t place, Letters target, size_t column) {
        const Letter* const word = queries_.letters().begin() + place;
        // The word one letter earlier was a seed too, and its segment covers this one.
        if (column > 0 && word[-1] == target[column - 1] && word[-1] < bases) return;
        if (std::memcmp(word, target.begin() + column, seeding_.word_size) != 0) return;
        size_t& reached = reached_[(passed_ + column - place) & (reached_.size() - 1)];
        if (passed_ + column + seeding_.word_size <= reached) return;
        const size_t query = queries_.owner(place);
        const Segment segment =
            extend_seed(seeding_, query, target, {place - queries_.start(query), column});
        reached = passed_ + segment.start.column + segment.length;
        if (segment.score >= seeding_.triggers[query]) segments_.push_back(segment);
    }

    const Seeding& seeding_;
    Monitor& monitor_;
    Joined queries_;
    WordHash hash_;
    WordTable table_;
    // Where the latest segment on each diagonal ends. Columns count on from target to target, and
    // diagonals that share an entry are too far apart to be in use at the same time.
    std::vector<size_t> reached_;
    size_t passed_ = 0;
    std::array<Word, 256> words_;
    size_t waiting_ = 0;
    std::vector<Segment> segments_;
};

}  // namespace

void find_exact_segments(const Seeding& seeding, Monitor& monitor, const SegmentSink& sink) {
    Scanner scanner(seeding, monitor);
    for (size_t target = 0; target < seeding.targets.size(); ++target) {
        sink(target, scanner.scan(seeding.targets[target]));
    }
}

}  // namespace aligncli
