// Extends the k-mers that a cDNA or a protein shares with DNA into anchors.
#include <cmath>

#include "splicing/exon_chain.hpp"
#include "splicing/tuning.hpp"

namespace aligncli::splicing {
namespace {

void keep_best(std::vector<Anchor>& anchors) {
    if (anchors.size() <= most_anchors) return;
    stable_sort_by(anchors, &Anchor::score, std::greater());
    anchors.resize(most_anchors);
}

// The k-mers of a query, and the rule by which their places in a target become anchors.
template <class ScoreOf>
class AnchorFinder {
  public:
    // Only the first `plain` letters make k-mers.
    AnchorFinder(Letters query, size_t size, size_t plain, ScoreOf score_of)
        : query_(query),
          size_(size),
          plain_(plain),
          score_of_(score_of),
          buckets_(buckets_for(query)),
          rows_(buckets_, [&](auto visit) {
              each_keyed_kmer(query, size, plain,
                              [&](uint64_t key, size_t row) { visit(bucket(key), row); });
          }) {}

    // `placed` turns an anchor on these letters into one on the DNA.
    template <class Placed>
    void add(Letters target, Score x_drop, Score least, Placed placed, Anchors& found,
             Monitor& monitor) const {
        std::vector<size_t> reached(buckets_ /
                                    16);  // the column on each diagonal that is under way
        each_keyed_kmer(target, size_, plain_, [&](uint64_t key, size_t column) {
            const Range<Place> rows = rows_[bucket(key)];
            if (rows.size() == 0 || rows.size() > most_copies_in_query) return;
            for (size_t row : rows) {
                const Letter* const word = query_.begin() + row;
                size_t& done = reached[(column - row) & (reached.size() - 1)];
                if (column < done || !std::equal(word, word + size_, target.begin() + column))
                    continue;
                Anchor seed{{row, column}, size_};
                for (size_t at = 0; at < size_; ++at) seed.score += score_of_(word[at], word[at]);
                const Anchor extended = extend_ungapped(query_, target, seed, x_drop, score_of_);
                const Anchor anchor = placed(extended);
                done = extended.end().column;
                if (anchor.score > found.best.score) found.best = anchor;
                if (anchor.score < least) continue;
                found.sure.push_back(anchor);
                if (found.sure.size() > 2 * most_anchors) keep_best(found.sure);
                monitor.advance(0);
            }
        });
        keep_best(found.sure);
    }

  private:
    static size_t buckets_for(Letters query) {
        size_t buckets = 1 << 12;
        while (buckets < 16 * query.size()) buckets *= 2;
        return buckets;
    }
    size_t bucket(uint64_t key) const { return (key * golden_multiplier >> 32) & (buckets_ - 1); }

    Letters query_;
    size_t size_, plain_;
    ScoreOf score_of_;
    size_t buckets_;
    KmerTable<> rows_;
};

Score least_score(Letters query, Letters target, double margin, double nats_per_point) {
    const double cells = double(query.size() + 1) * double(target.size() + 1);
    return Score(std::ceil((std::log(cells) + margin) / nats_per_point));
}

}  // namespace

Anchors anchors_of_cdna(Letters cdna, Letters target, Monitor& monitor) {
    // So long that a k-mer is seldom in the target by chance, unless the query could not hold a
    // few.
    size_t size = 9;
    while (size < 13 && size_t{1} << 2 * size < 4 * target.size()) ++size;
    size = std::min(size, std::max<size_t>(cdna.size() / 3, 6));
    const AnchorFinder finder(cdna, size, dna_bases, [](Letter one, Letter other) {
        return one == other && one < dna_bases ? 1 : anchor_mismatch;
    });
    Anchors found;
    const Score least = least_score(cdna, target, beyond_chance, anchor_nats_per_point);
    finder.add(target, anchor_x_drop, least, [](Anchor anchor) { return anchor; }, found, monitor);
    return found;
}

Anchors anchors_of_protein(Letters protein, Letters target, const Scoring& scoring,
                           const CodonModel& codons, Monitor& monitor) {
    const double cells = double(protein.size()) * double(target.size());
    const size_t size = cells < most_cells_for_triplets ? 3 : 4;
    const auto cost = Score(extension_cost / codons.nats_per_point);
    const AnchorFinder finder(protein, size, plain_residues, [&](Letter one, Letter other) {
        return scoring.pair(one, other) - cost;
    });
    const Score least = least_score(protein, target, protein_beyond_chance, codons.nats_per_point);
    const auto x_drop = Score(protein_x_drop / codons.nats_per_point);
    Anchors found;
    std::vector<Letter> residues;
    for (size_t frame = 0; frame < 3 && frame + 3 <= target.size(); ++frame) {
        residues.resize((target.size() - frame) / 3);
        for (size_t index = 0; index < residues.size(); ++index) {
            residues[index] = codons.residue(target.begin() + frame + 3 * index);
        }
        const auto placed = [&](Anchor anchor) {
            anchor.score += cost * Score(anchor.length);
            return in_bases(anchor, frame);
        };
        finder.add(residues, x_drop, least, placed, found, monitor);
    }
    return found;
}

}  // namespace aligncli::splicing
