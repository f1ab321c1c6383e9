// Follows each k-mer from one occurrence to the next, and takes long series for tandem repeats.
#include <unordered_map>

#include "similarity/joined.hpp"
#include "similarity/masking.hpp"

namespace aligncli::similarity {
namespace {

// A repeat has a k-mer that recurs this often, at most a step apart and over this many letters.
constexpr size_t repeat_kmer_size = 11, least_copies = 16, longest_step = 1024, least_span = 4096;
constexpr size_t hash_bits = 14;
constexpr size_t kept_copies = 2;

struct TandemRepeat {
    size_t first, end;
};

// Finds the long tandem repeats of one sequence after another.
class RepeatFinder {
  public:
    std::vector<TandemRepeat> repeats(Letters letters) {
        std::vector<TandemRepeat> found;
        if (letters.size() < least_span) return found;
        recurrences_.resize(size_t{1} << hash_bits);
        passed_ += longest_step + 1;  // which ends the recurrences of earlier sequences
        each_keyed_kmer(letters, repeat_kmer_size, dna_bases, [&](uint64_t code, size_t start) {
            Recurrence& recurrence = recurrences_[code * golden_multiplier >> (64 - hash_bits)];
            const size_t place = passed_ + start;
            if (recurrence.code != code || place - recurrence.last > longest_step)
                recurrence = {code, 0, place};
            recurrence.last = place;
            if (++recurrence.copies < least_copies || place - recurrence.first < least_span) return;
            size_t first = recurrence.first - passed_;
            for (; !found.empty() && found.back().end + longest_step >= first; found.pop_back()) {
                first = std::min(first, found.back().first);
            }
            found.push_back({first, start + repeat_kmer_size});
        });
        passed_ += letters.size();
        return found;
    }

  private:
    struct Recurrence {
        uint64_t code = 0;
        size_t copies = 0, first = 0, last = 0;
    };

    std::vector<Recurrence> recurrences_;
    size_t passed_ = 0;
};

}  // namespace

std::vector<std::vector<size_t>> repeated_kmers(const Sequences& sequences, size_t kmer_size) {
    // Shorter k-mers could not tell the copies apart.
    const size_t compared = std::clamp(kmer_size, repeat_kmer_size, longest_dna_word);
    std::vector<std::vector<size_t>> repeated(sequences.size());
    RepeatFinder finder;
    for (size_t index = 0; index < sequences.size(); ++index) {
        for (const TandemRepeat& repeat : finder.repeats(sequences[index])) {
            std::unordered_map<uint64_t, size_t> copies;
            const Letters letters = sequences[index].part(repeat.first, repeat.end - repeat.first);
            each_keyed_kmer(letters, compared, dna_bases, [&](uint64_t code, size_t start) {
                if (++copies[code] > kept_copies) repeated[index].push_back(repeat.first + start);
            });
        }
    }
    return repeated;
}

std::vector<bool> later_repeat_copies(Letters protein) {
    constexpr size_t kmer_size = 8, most_copies = 64;
    constexpr size_t widest_flaw = 64;  // between repeated k-mers, as where a copy has mutated
    struct Copies {
        size_t count = 0, latest = 0;
    };
    std::vector<bool> is_later(protein.size());
    std::unordered_map<uint64_t, Copies> by_hash(protein.size());
    size_t end = 0;
    each_hashed_kmer(protein, kmer_size, [&](uint64_t hash, size_t place) {
        Copies& copies = by_hash[hash];
        copies = {place - copies.latest <= longest_step ? copies.count + 1 : 1, place};
        if (copies.count <= most_copies) return;
        const size_t start = end > 0 && place - end <= widest_flaw ? end : place;
        end = place + 1;
        std::fill(is_later.begin() + start, is_later.begin() + end, true);
    });
    return is_later;
}

}  // namespace aligncli::similarity
