// Extends the HSPs of each pair, best first, into gapped alignments.
#include "similarity/hits.hpp"

#include <tuple>

#include "similarity/alignment_boxes.hpp"
#include "similarity/banded_pass.hpp"
#include "similarity/joined.hpp"
#include "similarity/masking.hpp"
#include "similarity/spaced_table.hpp"

namespace aligncli::similarity {
namespace {

constexpr size_t anchor_window = 11;
constexpr ptrdiff_t longest_shift = 32;  // in diagonals

bool is_masked_form(Letters masked, Letters query) {
    return std::equal(
        query.begin(), query.end(), masked.begin(), masked.end(),
        [](Letter plain, Letter other) { return other == plain || other == masked_letter; });
}

// HSPs are extended in order of score, not of position, so their letters are seldom in the cache.
[[gnu::always_inline]] inline void prefetch_around(Letters letters, size_t place) {
    constexpr size_t line = 64;
    const size_t end = std::min(place + 2 * line, letters.size());
    for (size_t near = place - std::min(place, line); near < end; near += line) {
        __builtin_prefetch(letters.begin() + near);
    }
}

// Where gapped extension starts, as in BLAST: the best letter pair in the HSP's best window.
Cell anchor_of(const UngappedHsp& hsp, Letters query, Letters target, const Scoring& scoring) {
    const auto pair = [&](size_t offset) {
        return scoring.pair(query[hsp.start.row + offset], target[hsp.start.column + offset]);
    };
    const size_t width = std::min(anchor_window, hsp.length);
    Score sum = 0, best = -score_limit;
    size_t start = 0;
    for (size_t end = 1; end <= hsp.length; ++end) {
        sum += pair(end - 1) - (end > width ? pair(end - 1 - width) : 0);
        if (end >= width && sum > best) best = sum, start = end - width;
    }
    size_t anchor = start + width / 2;
    for (size_t offset = start; offset < start + width; ++offset) {
        if (pair(offset) > pair(anchor)) anchor = offset;
    }
    return hsp.start.along(anchor);
}

bool goes_before(const UngappedHsp& one, const UngappedHsp& other) {
    return std::tie(one.query, other.score, one.start.column, one.start.row, one.length) <
           std::tie(other.query, one.score, other.start.column, other.start.row, other.length);
}

// Turns the HSPs of one query and one target into alignments.
//
// For DNA, `BandedPass` first scores each short alignment without a traceback. Those that reach the
// least score are traced at the end, best first. The others would have come last, so skipping them
// changes no reported alignment.
class GappedStage {
  public:
    GappedStage(const Scoring& scoring, XDropRange x_drops, bool is_dna, Monitor& monitor)
        : scoring_(scoring), monitor_(monitor), extender_(scoring, x_drops, monitor) {
        if (is_dna) banded_pass_.emplace(scoring, x_drops);
    }

    void begin(Letters query, Letters target, Score least_score, bool may_skip) {
        query_ = query, target_ = target, least_score_ = least_score, may_skip_ = may_skip;
        taken_.clear();
        boxes_.clear();
        waiting_.clear();
        alignments_.clear();
        scores_.clear();
    }

    // HSPs must come best first.
    void add(const UngappedHsp& hsp, Score prior_score) {
        monitor_.advance(0);
        const Cell anchor = anchor_of(hsp, query_, target_, scoring_);
        const Cell middle = hsp.start.along(hsp.length / 2);
        if (is_redundant(anchor, middle)) return;
        const auto extent = banded_pass_
                                ? banded_pass_->extent(query_, target_, anchor, prior_score)
                                : std::nullopt;
        if (!extent) {
            const Bounds whole{{}, {query_.size(), target_.size()}};
            align({anchor, middle, prior_score, {whole, score_limit}});
        } else if (extent->score >= least_score_) {
            waiting_.push_back({anchor, middle, prior_score, *extent});
        }
    }

    const std::vector<Score>& scores() const { return scores_; }
    size_t kept() const { return alignments_.size(); }

    // The alignments that reach the least score.
    std::vector<Alignment>& finish() {
        stable_sort_by(
            waiting_, [](const Start& each) { return each.extent.score; }, std::greater());
        for (const Start& start : waiting_) {
            if (!is_redundant(start.anchor, start.middle)) align(start);
        }
        return alignments_;
    }

  private:
    struct Start {
        Cell anchor, middle;
        Score prior_score;
        Extent extent;
    };

    // An HSP is skipped if it lies on a known alignment, or inside its box and a few diagonals off,
    // as the shifted copies of a short tandem repeat do. A true second copy in the target may be as
    // close, but lies outside the box.
    bool is_redundant(Cell anchor, Cell middle) const {
        return taken_.has_any_near(anchor, 0) ||
               (taken_.has_any_near(anchor, longest_shift) && boxes_.hold(middle)) ||
               boxes_.pile_up_at(anchor);
    }

    void align(const Start& start) {
        const auto [score, route] =
            extender_.align(query_, target_, start.anchor, start.extent.bounds, start.prior_score,
                            may_skip_, taken_);
        boxes_.add({route.start, route.end()});
        scores_.push_back(score);
        // The full extension may leave the band and score more than `BandedPass` did. It is then
        // dropped, or else finding it would depend on the least score, and so on --evalue.
        if (score < least_score_ || score > start.extent.score) return;
        alignments_.push_back({score, route.path(query_, target_)});
    }

    const Scoring& scoring_;
    Monitor& monitor_;
    Extender extender_;
    std::optional<BandedPass> banded_pass_;
    Letters query_, target_;
    Score least_score_ = 0;
    bool may_skip_ = false;
    TakenCells taken_;
    AlignmentBoxes boxes_;
    std::vector<Start> waiting_;
    std::vector<Alignment> alignments_;
    std::vector<Score> scores_;  // of every extension, reported or not
};

}  // namespace

void each_pair(const std::vector<const Hsps*>& found, const Sequences& queries,
               const Sequences& targets,
               const std::function<void(size_t, Range<UngappedHsp>)>& visit) {
    std::vector<const Hsps::OfTarget*> runs;
    for (const Hsps* some : found) {
        if (!some) throw std::invalid_argument("a list of HSPs is missing");
        for (const Hsps::OfTarget& run : some->by_target) runs.push_back(&run);
    }
    std::sort(runs.begin(), runs.end(), by_key(&Hsps::OfTarget::first));
    std::vector<UngappedHsp> hsps;
    for (auto run = runs.begin(); run != runs.end();) {
        const size_t target = (*run)->first;
        for (hsps.clear(); run != runs.end() && (*run)->first == target; ++run) {
            hsps.insert(hsps.end(), (*run)->second.begin(), (*run)->second.end());
        }
        for (const UngappedHsp& hsp : hsps) {
            if (hsp.query >= queries.size() || target >= targets.size() ||
                hsp.end().row > queries[hsp.query].size() ||
                hsp.end().column > targets[target].size()) {
                throw std::out_of_range("an HSP is out of place");
            }
        }
        std::sort(hsps.begin(), hsps.end(), goes_before);
        for (size_t first = 0, end = 0; first < hsps.size(); first = end) {
            const size_t query = hsps[first].query;
            while (end < hsps.size() && hsps[end].query == query) ++end;
            visit(target, {hsps.data() + first, hsps.data() + end});
        }
    }
}

SeededSearch::SeededSearch(const Sequences& queries, const Sequences& masked_queries,
                           Scoring scoring, size_t kmer_size, SeedKind seeds, Score ungapped_x_drop,
                           XDropRange x_drops, std::vector<Score> triggers)
    : queries_(queries),
      masked_queries_(masked_queries),
      scoring_(std::move(scoring)),
      kmer_size_(kmer_size),
      seeds_(std::move(seeds)),
      ungapped_x_drop_(ungapped_x_drop),
      x_drops_(x_drops),
      triggers_(std::move(triggers)) {
    scoring_.require_letters_of(queries);
    if (scoring_.alphabet_size() > Joined::spacer || kmer_size == 0) {
        throw std::invalid_argument("seeds need a word size and a small alphabet");
    }
    if (ungapped_x_drop < 0 || ungapped_x_drop > score_limit) {
        throw std::invalid_argument("the ungapped X-drop is out of range");
    }
    bool fits = masked_queries.size() == queries.size() && triggers_.size() == queries.size();
    for (size_t index = 0; fits && index < queries.size(); ++index) {
        fits = is_masked_form(masked_queries[index], queries[index]);
    }
    if (!fits) throw std::invalid_argument("each query needs its mask and its trigger");
    Extender::require_usable(scoring_, x_drops);
    if (is_dna()) repeated_kmers_ = repeated_kmers(queries, kmer_size);
    if (const auto* spaced = std::get_if<SpacedSeeds>(&seeds_)) {
        require_usable(*spaced, scoring_.alphabet_size());
        if (kmer_size > spaced->span()) throw std::invalid_argument("a seed outgrows its shape");
    }
}

Hsps SeededSearch::find_hsps(const Sequences& targets,
                             const std::optional<std::vector<Part>>& parts, size_t most,
                             Monitor& monitor) const {
    scoring_.require_letters_of(targets);
    const auto cut = parts ? std::optional(targets.parts(*parts)) : std::nullopt;
    const Sequences& chunks = cut ? *cut : targets;
    Hsps found;
    const Seeding seeding{queries_,         masked_queries_, chunks,          scoring_,  kmer_size_,
                          ungapped_x_drop_, triggers_,       repeated_kmers_, found.work};
    const HspSink keep = [&](size_t chunk, std::vector<UngappedHsp>& hsps) {
        if (hsps.empty()) return;
        if (hsps.size() > most) throw std::bad_alloc();
        most -= hsps.size();
        const Part part = parts ? (*parts)[chunk] : Part{chunk, 0, 0};
        for (UngappedHsp& hsp : hsps) hsp.start.column += std::get<1>(part);
        found.by_target.emplace_back(std::get<0>(part), hsps);
    };
    if (const auto* neighbourhood = std::get_if<Neighbourhood>(&seeds_)) {
        find_neighbour_hsps(seeding, *neighbourhood, monitor, keep);
    } else if (const auto* spaced = std::get_if<SpacedSeeds>(&seeds_)) {
        find_spaced_hsps(seeding, *spaced, monitor, keep);
    } else {
        find_exact_hsps(seeding, monitor, keep);
    }
    return found;
}

std::vector<GappedHit> SeededSearch::extend(const Sequences& targets,
                                            const std::vector<const Hsps*>& found,
                                            const std::vector<Score>& least_scores,
                                            Monitor& monitor, const PairIsDone& is_done) const {
    scoring_.require_letters_of(targets);
    if (least_scores.size() != queries_.size()) {
        throw std::invalid_argument("each query needs a least score");
    }
    std::vector<GappedHit> hits;
    GappedStage stage(scoring_, x_drops_, is_dna(), monitor);
    each_pair(found, queries_, targets, [&](size_t target, Range<UngappedHsp> hsps) {
        const size_t query = hsps.first->query;
        // In a tandem repeat, a diagonal can be nearly equal and still not be the best.
        const bool may_skip = is_dna() && repeated_kmers_[query].empty();
        stage.begin(queries_[query], targets[target], least_scores[query], may_skip);
        for (const UngappedHsp* hsp = hsps.first; hsp != hsps.last; ++hsp) {
            if (hsps.last - hsp > 2) prefetch_around(targets[target], hsp[2].start.column);
            stage.add(*hsp, hsp->score - triggers_[query]);
            if (is_done && is_done(query, stage.scores(), stage.kept())) break;
        }
        for (Alignment& alignment : stage.finish()) {
            hits.push_back({query, target, std::move(alignment)});
        }
    });
    return hits;
}

}  // namespace aligncli::similarity
