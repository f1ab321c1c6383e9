// Takes a record's candidates through the index and the screen, and aligns those that may be best.
#include "clustering/clusterer.hpp"

#include "clustering/screen.hpp"
#include "clustering/tuning.hpp"
#include "core/cigar.hpp"

namespace aligncli::clustering {
namespace {

const Sequences& checked(const Sequences& records, const std::vector<size_t>& rank_ends,
                         const Scoring& scoring, const LetterTraits& traits, Thresholds least,
                         Seeds seeds) {
    scoring.require_letters_of(records);
    const size_t letters = scoring.alphabet_size();
    const std::vector<uint8_t>& complements = traits.complements;
    const bool has_letters = std::all_of(complements.begin(), complements.end(),
                                         [&](Letter letter) { return letter < letters; });
    if (rank_ends.size() != records.size() || traits.neutral.size() != letters * letters ||
        !(complements.empty() || (complements.size() == letters && has_letters))) {
        throw std::invalid_argument("the tables have the wrong sizes");
    }
    const auto is_percent = [](double value) { return 0 <= value && value <= 100; };
    if (!(is_percent(least.identity) && least.identity > 0 && is_percent(least.cover) &&
          0 < seeds.size && seeds.size <= 32 && seeds.effective_letters >= 1)) {
        throw std::invalid_argument("a threshold or the seeds are out of range");
    }
    return records;
}

}  // namespace

// One thread's work, and its memory.
class Clusterer::Worker {
  public:
    Worker(Clusterer& shared, size_t unseeded, const Monitor& monitor)
        : shared_(shared),
          unseeded_(unseeded),
          uncounted_(&monitor),
          screens_(2, {shared.seeds_, shared.least_.cover, shared.matches_,
                       shared.scoring_.alphabet_size()}) {}

    // Queues the representatives that are worth aligning with a record.
    void screen(size_t record) {
        const std::vector<size_t>& representatives = shared_.representatives_;
        const size_t end = std::lower_bound(representatives.begin(), representatives.end(),
                                            shared_.rank_ends_[record]) -
                           representatives.begin();
        const size_t first = std::exchange(shared_.met_[record], end);
        uncounted_.advance(0);
        if (first >= end || shared_.memberships_[record].representative == record) return;
        const std::vector<Letters> strands = strands_of(record);
        Queue queue{record, {}};
        if (strands[0].size() <= unseeded_) {
            screen_all(strands, {&representatives[first], representatives.data() + end}, queue);
        } else {
            candidates_.clear();
            for (size_t strand = 0; strand < strands.size(); ++strand) {
                shared_.index_.find(strands[strand], strand, first, end, tally_, candidates_);
            }
            screen_candidates(strands, queue);
        }
        if (queue.hopes.empty()) return;
        std::sort(queue.hopes.begin(), queue.hopes.end(),
                  [](const Membership& one, const Membership& other) { return other.beats(one); });
        queued_ += queue.hopes.size();
        queues_.push_back(std::move(queue));
        if (queued_ > tuning::most_queued) align_queued();
    }

    // Each round aligns more of every record's hopes, until none is left that could beat its best.
    void align_queued() {
        for (size_t round = 0; !queues_.empty(); ++round) {
            const size_t share = size_t{1} << std::min<size_t>(round ? round - 1 : 0, 20);
            for (Queue& queue : queues_) {
                for (size_t taken = 0; taken < share && has_hope(queue); ++taken) {
                    trials_.emplace_back(queue.record, queue.hopes.back());
                    queue.hopes.pop_back();
                    if (trials_.size() == tuning::pairs_at_once) align_trials();
                }
            }
            align_trials();
            erase_if(queues_, [&](const Queue& queue) { return !has_hope(queue); });
        }
        queued_ = 0;
    }

  private:
    struct Queue {
        size_t record;
        std::vector<Membership> hopes;  // with the highest identities that they may have; best last
    };

    bool has_hope(const Queue& queue) const {
        return !queue.hopes.empty() && queue.hopes.back().beats(shared_.memberships_[queue.record]);
    }

    // The minus strand lasts until the next call.
    std::vector<Letters> strands_of(size_t record) {
        const Letters plus = shared_.records_[record];
        const std::vector<uint8_t>& complements = shared_.traits_.complements;
        if (complements.empty()) return {plus};
        minus_.resize(plus.size());
        std::transform(plus.begin(), plus.end(), minus_.rbegin(),
                       [&](Letter letter) { return complements[letter]; });
        return {plus, minus_};
    }

    void screen_all(const std::vector<Letters>& strands, Range<size_t> others, Queue& queue) {
        const double least = shared_.least_.identity;
        for (size_t strand = 0; strand < strands.size(); ++strand) {
            OverlapScreen& screen = screens_[strand];
            screen.assign(strands[strand]);
            for (size_t other : others) {
                const double identity =
                    screen.sure_highest_identity(shared_.records_[other], least);
                if (identity >= least) queue.hopes.push_back({other, identity, strand == 1});
            }
        }
    }

    void screen_candidates(const std::vector<Letters>& strands, Queue& queue) {
        const auto is_worse = [](const Candidate& one, const Candidate& other) {
            return std::tie(one.merit, other.representative, other.is_minus) <
                   std::tie(other.merit, one.representative, one.is_minus);
        };
        std::make_heap(candidates_.begin(), candidates_.end(), is_worse);
        const Membership& best = shared_.memberships_[queue.record];
        const double least = std::max(shared_.least_.identity, best.identity);
        double highest = best.identity;
        std::array<bool, 2> is_assigned{};
        for (size_t failures = 0; !candidates_.empty(); candidates_.pop_back()) {
            if (failures >= (highest > 0 ? tuning::most_later_failures : tuning::most_failures)) {
                return;
            }
            std::pop_heap(candidates_.begin(), candidates_.end(), is_worse);
            const bool is_minus = candidates_.back().is_minus;
            const size_t other = shared_.representatives_[candidates_.back().representative];
            OverlapScreen& screen = screens_[is_minus];
            if (!std::exchange(is_assigned[is_minus], true)) screen.assign(strands[is_minus]);
            const double identity = screen.highest_identity(shared_.records_[other], least);
            if (identity >= least) queue.hopes.push_back({other, identity, is_minus});
            failures = identity >= least && identity > highest ? 0 : failures + 1;
            if (identity >= least) highest = std::max(highest, identity);
            uncounted_.advance(0);
        }
    }

    void align_trials() {
        std::vector<Letter> joined;
        std::vector<size_t> lengths;
        Pairs::Ranges rows;
        for (size_t at = 0; at < trials_.size(); ++at) {
            const auto& [record, hope] = trials_[at];
            const Letters strand = hope.is_minus ? strands_of(record)[1] : shared_.records_[record];
            joined.insert(joined.end(), strand.begin(), strand.end());
            lengths.push_back(strand.size());
            rows.emplace_back(at, hope.representative, hope.representative + 1);
        }
        const Sequences queries(std::move(joined), lengths);
        const BatchResults results =
            align_batch({queries, shared_.records_, rows}, shared_.scoring_, Mode::free_both_ends,
                        true, uncounted_, shared_.limits_);
        for (size_t at = 0; at < trials_.size(); ++at) {
            auto [record, found] = trials_[at];
            const Thresholds reached =
                measure(results.paths[at], queries[at], shared_.records_[found.representative]);
            found.identity = reached.identity;
            if (reached.identity >= shared_.least_.identity &&
                reached.cover >= shared_.least_.cover &&
                found.beats(shared_.memberships_[record])) {
                shared_.memberships_[record] = found;
            }
        }
        trials_.clear();
    }

    // The columns `identity`, and `qcover` or `tcover`. Of equal lengths, the lower cover counts.
    Thresholds measure(const Path& path, Letters query, Letters target) const {
        const LetterTraits& traits = shared_.traits_;
        const size_t letters = shared_.scoring_.alphabet_size();
        size_t matches = 0, columns = path.gaps, in_query = 0, in_target = 0;
        Cell cell = path.start;
        for (const auto [step, length] : runs_of(path.cigar)) {
            for (size_t count = 0; count < length; ++count, cell = cell.after(step)) {
                if (step == Step::down) {
                    in_query += query[cell.row] != traits.unknown;
                } else if (step == Step::right) {
                    in_target += target[cell.column] != traits.unknown;
                } else {
                    const Letter one = query[cell.row], other = target[cell.column];
                    const bool counts = !traits.neutral[one * letters + other];
                    const bool is_known = one != traits.unknown && other != traits.unknown;
                    columns += counts, matches += counts && one == other;
                    in_query += is_known, in_target += is_known;
                }
            }
        }
        if (!matches) return {0, 0};
        const size_t covered = query.size() == target.size()  ? std::min(in_query, in_target)
                               : query.size() < target.size() ? in_query
                                                              : in_target;
        return {100.0 * matches / columns, 100.0 * covered / std::min(query.size(), target.size())};
    }

    Clusterer& shared_;
    size_t unseeded_;
    Monitor uncounted_;
    SeedIndex::Tally tally_;
    std::vector<Candidate> candidates_;
    std::vector<OverlapScreen> screens_;  // one for each strand
    std::vector<Letter> minus_;
    std::vector<Queue> queues_;
    size_t queued_ = 0;
    std::vector<std::pair<size_t, Membership>> trials_;  // a record, and what it is aligned with
};

Clusterer::Clusterer(const Sequences& records, std::vector<size_t> rank_ends,
                     const Scoring& scoring, LetterTraits traits, Thresholds least, Seeds seeds,
                     TileLimits limits, Monitor& monitor)
    : records_(checked(records, rank_ends, scoring, traits, least, seeds)),
      rank_ends_(std::move(rank_ends)),
      scoring_(scoring),
      traits_(std::move(traits)),
      least_(least),
      seeds_(seeds),
      limits_(limits),
      matches_(traits_.neutral),
      index_(records, seeds, least, monitor),
      met_(records.size()),
      memberships_(records.size()) {
    for (size_t at = 0; at < matches_.size(); at += scoring.alphabet_size() + 1) matches_[at] = 1;
}

void Clusterer::compare(size_t first, size_t end, size_t unseeded, Monitor& monitor) {
    if (end > records_.size()) throw std::out_of_range("there are not so many records");
    Worker worker(*this, unseeded, monitor);
    for (size_t record = first; record < end; ++record) worker.screen(record);
    worker.align_queued();
}

size_t Clusterer::choose(size_t end, size_t unseeded, Monitor& monitor) {
    if (end > records_.size()) throw std::out_of_range("there are not so many records");
    Worker worker(*this, unseeded, monitor);
    size_t letters = 0;
    for (; decided_ < end; ++decided_) {
        Membership& own = memberships_[decided_];
        if (!own.is_found()) {
            worker.screen(decided_);
            worker.align_queued();
        }
        if (!own.is_found()) {
            own = {decided_, 100, false};
            representatives_.push_back(decided_);
            index_.add(records_[decided_]);
            letters += records_[decided_].size();
        }
        monitor.advance(records_[decided_].size());
    }
    return letters;
}

}  // namespace aligncli::clustering
