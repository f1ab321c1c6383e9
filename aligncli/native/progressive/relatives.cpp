// Lets a sample of the query's k-mers vote for places, and counts identities at the best of those.
#include "progressive/relatives.hpp"

namespace aligncli::progressive {
namespace {

// These bound the work for one query, however many sequences are like it.
constexpr size_t most_rare_look_ups = 256;
constexpr size_t most_windows = 16, most_votes_per_kmer = 32, most_places = 8;
constexpr size_t letters_per_difference = 10;

using Vote = std::pair<size_t, size_t>;  // a sequence, and where the query starts in it

std::vector<Vote> most_voted(std::vector<Vote> votes) {
    std::sort(votes.begin(), votes.end());
    std::vector<std::pair<ptrdiff_t, Vote>> tally;  // negative counts, so that the most come first
    for (Vote vote : votes) {
        if (tally.empty() || tally.back().second != vote) tally.emplace_back(0, vote);
        --tally.back().first;
    }
    const auto end = tally.begin() + std::min(tally.size(), most_places);
    std::partial_sort(tally.begin(), end, tally.end());
    std::vector<Vote> places;
    for (auto each = tally.begin(); each != end; ++each) places.push_back(each->second);
    std::sort(places.begin(), places.end());
    return places;
}

// Zero unless the differences are few and stand alone. Several together may be another exon, say,
// or letters that the relative has as N, and other rows know better where those belong.
size_t identities_if_close(Letters query, Letters part, Letter unknown, size_t known) {
    constexpr size_t block = 64;  // most are equal, which `memcmp` is quickest to tell
    size_t differences = 0;
    for (size_t first = 0, allowed_from = 0; first < query.size(); first += block) {
        const size_t end = std::min(first + block, query.size());
        if (std::equal(query.begin() + first, query.begin() + end, part.begin() + first)) continue;
        for (size_t at = first; at < end; ++at) {
            if (query[at] == unknown || query[at] == part[at]) continue;
            if (at < allowed_from) return 0;
            allowed_from = at + letters_per_difference;
            ++differences;
        }
    }
    const size_t identities = known - differences;
    return differences * letters_per_difference <= identities + differences ? identities : 0;
}

// Every `stride`-th k-mer of each sequence.
std::vector<HashedKmer> spaced_kmers(const Sequences& sequences, size_t size, size_t stride,
                                     Letter unknown) {
    if (size == 0 || stride == 0) throw std::invalid_argument("a size must be positive");
    std::vector<HashedKmer> kmers;
    for (size_t number = 0; number < sequences.size(); ++number) {
        size_t wait = 0;
        const auto keep = [&](uint64_t hash, size_t start) {
            if (wait-- > 0) return;
            kmers.push_back({hash, Place(number), Place(start)});
            wait = stride - 1;
        };
        each_hashed_kmer(sequences[number], size, keep, unknown);
    }
    return kmers;
}

}  // namespace

RelativeIndex::RelativeIndex(const Sequences& sequences, Letters unknown, size_t kmer_size,
                             size_t stride)
    : sequences_(sequences),
      unknown_(unknown.empty() ? gap : unknown[0]),
      kmer_size_(kmer_size),
      stride_(stride),
      kmers_(spaced_kmers(sequences, kmer_size, stride, unknown_)) {}

std::optional<RelativeIndex::Hit> RelativeIndex::closest(Letters query, size_t count) const {
    std::vector<HashedKmer> own(query.size());
    HashedKmer* next = own.data();
    const auto keep = [&](uint64_t hash, size_t start) { *next++ = {hash, 0, Place(start)}; };
    each_hashed_kmer(query, kmer_size_, keep, unknown_);
    own.resize(next - own.data());
    // A window of `stride_` k-mers holds one that is listed for each sequence that has it.
    const auto voted_places = [&](size_t windows, size_t most_holders) {
        const size_t step = std::max(stride_, own.size() / windows);
        std::vector<Vote> votes;
        for (size_t window = 0; window < own.size(); window += step) {
            for (size_t at = window; at < std::min(window + stride_, own.size()); ++at) {
                const auto [first, end] = kmers_.find(own[at].hash);
                auto kmer = std::partition_point(
                    first, end, [&](HashedKmer each) { return each.sequence < count; });
                if (size_t(kmer - first) > most_holders) continue;
                for (size_t left = most_votes_per_kmer; left > 0 && kmer != first; --left) {
                    if ((--kmer)->start < own[at].start) continue;
                    const size_t offset = kmer->start - own[at].start;
                    if (offset + query.size() > sequences_[kmer->sequence].size()) continue;
                    votes.emplace_back(kmer->sequence, offset);
                }
            }
        }
        return most_voted(std::move(votes));
    };
    std::vector<Vote> places = voted_places(most_windows, SIZE_MAX);
    // The many holders of conserved k-mers may crowd out the closest, so rare ones vote apart.
    if (count > most_votes_per_kmer) {
        const auto more = voted_places(most_rare_look_ups / stride_ + 1, most_votes_per_kmer / 2);
        places.insert(places.end(), more.begin(), more.end());
    }
    const size_t known = query.size() - std::count(query.begin(), query.end(), unknown_);
    std::optional<Hit> best;
    for (const auto& [number, offset] : places) {
        const Letters part = sequences_[number].part(offset, query.size());
        const size_t identities = identities_if_close(query, part, unknown_, known);
        if (identities > (best ? std::get<2>(*best) : 0)) best = {number, offset, identities};
    }
    return best;
}

}  // namespace aligncli::progressive
