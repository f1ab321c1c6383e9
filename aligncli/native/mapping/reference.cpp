// Looks up the minimizers of a query, and grows each hit into a maximal exact match.
#include "mapping/reference.hpp"

#include <cmath>
#include <unordered_map>

#include "mapping/tuning.hpp"

namespace aligncli::mapping {
namespace {

// A seed is compared with this many recent matches directly. Older ones are in a hash table.
constexpr size_t few_matches = 16;

std::vector<Letter> repeated(Letters letters, size_t turns) {
    if (letters.size() > UINT32_MAX / Reference::held_turns) {
        throw std::invalid_argument("a target is too long");
    }
    std::vector<Letter> all;
    all.reserve(turns * letters.size());
    for (size_t turn = 0; turn < turns; ++turn)
        all.insert(all.end(), letters.begin(), letters.end());
    return all;
}

std::vector<std::vector<Letter>> unrolled(const Sequences& targets,
                                          const std::vector<bool>& circles) {
    if (circles.size() != targets.size()) throw std::invalid_argument("a topology is missing");
    std::vector<std::vector<Letter>> all(targets.size());
    for (size_t target = 0; target < targets.size(); ++target) {
        all[target] = repeated(targets[target], circles[target] ? Reference::held_turns : 1);
    }
    return all;
}

std::vector<size_t> starts_of(const Sequences& targets) {
    std::vector<size_t> starts{0};
    for (size_t target = 0; target < targets.size(); ++target) {
        starts.push_back(starts.back() + targets[target].size());
    }
    return starts;
}

}  // namespace

Reference::Reference(const Sequences& targets, const std::vector<bool>& circles)
    : letters_(unrolled(targets, circles)),
      starts_(starts_of(targets)),
      seed_size_(std::max(shortest_seed,
                          size_t(std::log2(double(total_length() + 1)) / 2 + 0.5) + seed_surplus)),
      index_(minimizers()) {}

std::vector<HashedKmer> Reference::minimizers() const {
    std::vector<HashedKmer> kmers;
    kmers.reserve(2 * total_length() / minimizer_window);
    for (size_t target = 0; target < letters_.size(); ++target) {
        const size_t first = is_circle(target) ? length(target) : 0;
        const Letters turn = letters(target).part(first, length(target) + seed_size_ - 1);
        each_minimizer_batch(turn, seed_size_, [&](Range<HashedKmer> batch) {
            for (HashedKmer kmer : batch) {
                kmers.push_back({kmer.hash, Place(target), Place(first + kmer.start)});
            }
        });
    }
    return kmers;
}

Letters Reference::turns(size_t target) const {
    const std::lock_guard lock(turning_);
    std::vector<Letter>& all = turns_[target];
    if (all.empty()) all = repeated(letters(target), held_turns);
    return all;
}

void Reference::find_matches(Letters query, size_t first, size_t count,
                             std::vector<ExactMatch>& found) const {
    found.clear();
    std::unordered_map<uint64_t, size_t> reached;  // where the last match on each diagonal ends
    size_t settled = 0;  // where the last long exact match ends in the query
    const auto pair = [](Letter one, Letter other) {
        return one == other && one < dna_bases ? 1 : -1;
    };
    const auto add = [&](size_t target, Cell seed) {
        const Score diagonal = seed.diagonal();
        const auto holds_seed = [&](const ExactMatch& match) {
            return match.target == target && match.diagonal() == diagonal &&
                   seed.row < match.end().row;
        };
        const size_t latest = std::min(found.size(), few_matches);
        if (std::any_of(found.rbegin(), found.rbegin() + latest, holds_seed)) return;
        const auto key = [&](size_t number, Score own) {
            return uint64_t{number} << 34 ^ (query.size() + own);
        };
        if (!reached.empty()) {
            const auto known = reached.find(key(target, diagonal));
            if (known != reached.end() && seed.row < known->second) return;
        }
        // An X-drop of 0 ends at the first mismatch.
        found.push_back({extend_ungapped(query, letters(target), {seed, 0}, 0, pair), target});
        if (found.back().length >= settling_match)
            settled = std::max(settled, found.back().end().row);
        if (found.size() <= few_matches) return;
        const ExactMatch& older = found[found.size() - 1 - few_matches];
        if (older.end().row > seed.row)
            reached[key(older.target, older.diagonal())] = older.end().row;
    };
    // In a long query, repetitive minimizers are thinned out, or every copy of a repeat would match
    // every other.
    const bool spares_repeats = query.size() > longest_fully_seeded;
    size_t next_repeated = 0;
    each_minimizer_batch(query.part(first, count), seed_size_, [&](Range<HashedKmer> batch) {
        index_.prefetch(batch);
        for (HashedKmer kmer : batch) {
            const Range<HashedKmer> hits = index_.find(kmer.hash);
            if (hits.size() > most_seed_copies) continue;
            if (spares_repeats &&
                hits.size() > (kmer.start + seed_size_ <= settled ? 1 : few_copies)) {
                if (kmer.start < next_repeated) continue;
                next_repeated = kmer.start + repeated_seed_spacing;
            }
            for (HashedKmer hit : hits) add(hit.sequence, {first + kmer.start, hit.start});
        }
    });
}

}  // namespace aligncli::mapping
