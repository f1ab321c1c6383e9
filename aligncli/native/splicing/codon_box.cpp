// Fills a box base by base, with a residue in each lane, so that an intron is one maximum for each.
//
// All scores are kept, and the traceback finds each step again from them.
#include "splicing/codon_box.hpp"

#include "core/arithmetic.hpp"
#include "simd/gotoh_row.hpp"

namespace aligncli::splicing {
namespace {

using Lanes = simd::Vector<int32_t>;
constexpr size_t lane_count = simd::lane_count<int32_t>;
constexpr size_t widest_vector = 16;  // of any kernel set

// Cells hold scores plus this, so that 0 can stand for one that is out of reach.
constexpr int32_t zero = 1 << 29;
// So many columns that are out of reach stand before the box, and for its skipped ones. No codon
// can step over them.
constexpr size_t barrier = 4;

}  // namespace

// The work on one box. Its rows count residues, and its columns are those of `cells_`.
class CodonBoxAligner::Filler {
  public:
    Filler(CodonBoxAligner& owner, Letters protein, Letters target, const IntronCosts& costs,
           const Box& box)
        : scoring_(owner.scoring_),
          codons_(owner.codons_),
          shortest_(owner.shortest_intron_),
          protein_(protein),
          target_(target),
          costs_(costs),
          box_(box),
          has_introns_(box.skipped || (box.has_introns && codons_.has_introns)),
          rows_((box.end.row - box.start.row) / 3),
          stride_(divide_up(rows_ + 1, lane_count) * lane_count),
          first_skipped_(box.skipped ? barrier + box.first_skipped - box.start.column + 1
                                     : SIZE_MAX),
          last_(barrier + box.end.column - box.start.column -
                (box.skipped ? box.skipped - barrier - 1 : 0)),
          gaps_(3 * stride_),
          introns_((1 + 2 * dna_bases) * stride_) {
        const Score largest_step =
            std::max({scoring_.best_pair() + codons_.end_bonus, -scoring_.worst_pair(),
                      scoring_.open() + codons_.stop_in_gap, codons_.lacking_bases,
                      codons_.extra_bases, Score{1}});
        if (largest_step > zero / 4 / Score(rows_ + last_ + 2 * widest_vector)) {
            throw std::overflow_error("the scores are too large for a spliced alignment");
        }
        if (owner.cells_.size() < (last_ + 1) * stride_) owner.cells_.resize((last_ + 1) * stride_);
        cells_ = owner.cells_.data();
        make_profile();
        if (has_introns_) make_site_costs();
    }

    // Fills all columns, and gives the cell in which the best path ends.
    Cell fill(Monitor& monitor) {
        BestEnd best;
        for (size_t column = 0; column <= last_; ++column) {
            if (is_barrier(column)) {
                std::fill_n(at(column), stride_, 0);
                std::fill(gaps_.begin(), gaps_.end(), 0);
                continue;
            }
            if (has_introns_) open_introns(column);
            offer_ends(column, fill_column(column), best);
            if (column % 1024 == 0) monitor.advance(0);
        }
        return best.cell;
    }

    // Of equal ways it takes a codon, else a gap, an intron, or last a frameshift, and each as
    // short as possible.
    Route walk_back(Cell end) {
        for (cell_ = end; at(cell_.column)[cell_.row] != score_of_starting(cell_);) {
            if (!(by_codon() || by_gap() || by_intron() || by_frameshift())) {
                throw std::invalid_argument("no path leads through this box");
            }
        }
        std::reverse(route_.runs.begin(), route_.runs.end());
        route_.start = {box_.start.row + 3 * cell_.row, place_of(cell_.column)};
        return route_;
    }

  private:
    int32_t* at(size_t column) const { return cells_ + column * stride_; }
    bool is_barrier(size_t column) const {
        return column < barrier || (column >= first_skipped_ && column < first_skipped_ + barrier);
    }
    size_t place_of(size_t column) const {
        return column < first_skipped_ ? box_.start.column + column - barrier
                                       : box_.end.column - (last_ - column);
    }
    // The three bases that end in a column, or nothing at the target's start.
    const Letter* codon_before(size_t column) const {
        return place_of(column) < 3 ? nullptr : target_.begin() + place_of(column) - 3;
    }
    static bool are_plain(const Letter* bases, size_t count) {
        return bases &&
               std::all_of(bases, bases + count, [](Letter base) { return base < dna_bases; });
    }
    static int32_t capped(Score cost) { return int32_t(std::min<Score>(cost, zero)); }

    // For each residue of the target, the score of the pair that leads into each row. A last one
    // stands for a codon that lacks bases.
    void make_profile() {
        const size_t letters = scoring_.alphabet_size(), first = box_.start.row / 3;
        profile_.assign((letters + 1) * stride_, -zero);
        for (size_t row = 1; row <= rows_; ++row) {
            for (size_t letter = 0; letter < letters; ++letter) {
                profile_[letter * stride_ + row] =
                    int32_t(scoring_.pair(protein_[first + row - 1], Letter(letter)) +
                            codons_.start_bonus(protein_, first + row - 1, Letter(letter)));
            }
            profile_[letters * stride_ + row] = int32_t(-codons_.lacking_bases);
        }
    }
    void make_site_costs() {
        start_costs_.assign(last_ + 3, zero), end_costs_.assign(last_ + 1, zero);
        for (size_t column = barrier; column <= last_; ++column) {
            if (is_barrier(column)) continue;
            start_costs_[column] = capped(costs_.of_start(place_of(column)));
            end_costs_[column] = capped(costs_.of_end(place_of(column)));
        }
    }

    const int32_t* scores_of(size_t letter) const { return &profile_[letter * stride_]; }

    // The best score of an intron so far, by the bases of a codon that come before it. One of phase
    // 1 is kept for each first base. One of phase 2 is kept for each last base, with its score.
    int32_t* introns(size_t phase, size_t base = 0) {
        return &introns_[phase ? (1 + (phase - 1) * dna_bases + base) * stride_ : 0];
    }

    // Adds the introns that are just long enough to end in this column, or in its codon.
    void open_introns(size_t column) {
        const auto open = [&](int32_t* open_ones, const int32_t* from, const int32_t* scores,
                              size_t start) {
            const int32_t cost = start_costs_[start];
            for (size_t row = 0; row < stride_; row += lane_count) {
                Lanes entering = simd::load(from + row) - cost;
                if (scores) entering += simd::load(scores + row);
                simd::store(open_ones + row, simd::max(simd::load(open_ones + row), entering));
            }
        };
        if (column < shortest_ + barrier) return;
        const size_t between = column - shortest_, before = between - 3;
        if (!is_barrier(between)) open(introns(0), at(between), nullptr, between);
        if (is_barrier(before)) return;
        const Letter* const bases = target_.begin() + place_of(before);
        if (!are_plain(bases, 1)) return;
        open(introns(1, bases[0]), at(before) - 1, nullptr, before + 1);
        for (Letter last = 0; last < dna_bases && are_plain(bases, 2); ++last) {
            const int32_t* const scores = scores_of(codons_.residue(bases[0], bases[1], last));
            open(introns(2, last), at(before) - 1, scores, before + 2);
        }
    }

    // The ways into a column by an intron, with `zero` as the cost of one that is closed.
    struct IntronEnds {
        std::array<int32_t, 3> costs;
        std::array<const int32_t*, dna_bases> scores;  // of the codon, by its first base
        const int32_t* of_phase_two;
    };

    IntronEnds intron_ends(size_t column) {
        const Letter* const codon = codon_before(column);
        const bool has_last = codon && codon[2] < dna_bases,
                   has_two = has_last && codon[1] < dna_bases;
        IntronEnds ends{{end_costs_[column], has_two ? end_costs_[column - 2] : zero,
                         has_last ? end_costs_[column - 1] : zero},
                        {},
                        introns(2, has_last ? codon[2] : 0)};
        for (Letter first = 0; first < dna_bases; ++first) {
            ends.scores[first] =
                scores_of(has_two ? codons_.residue(first, codon[1], codon[2]) : 0);
        }
        return ends;
    }

    Lanes after_intron(const IntronEnds& ends, size_t row) {
        Lanes split{};
        for (size_t first = 0; first < dna_bases; ++first) {
            split = simd::max(
                split, simd::load(introns(1, first) + row) + simd::load(ends.scores[first] + row));
        }
        return simd::max(
            simd::max(simd::load(introns(0) + row) - ends.costs[0], split - ends.costs[1]),
            simd::load(ends.of_phase_two + row) - ends.costs[2]);
    }

    // The score of a path that begins in a cell, or -1 if none may.
    int32_t score_of_starting(Cell cell) const {
        const bool is_top = cell.row == 0, is_left = cell.column == barrier;
        const bool may = box_.at_start == Mode::local || (is_top && is_left) ||
                         (is_top && target_ends_are_free(box_.at_start)) ||
                         (is_left && query_ends_are_free(box_.at_start));
        return may ? zero : -1;
    }

    // Returns the highest score in each lane.
    Lanes fill_column(size_t column) {
        const Letter* const codon = codon_before(column);
        const Letter residue = codon ? codons_.residue(codon) : 0;
        const auto extra = int32_t(codons_.extra_bases);
        const auto stop = int32_t(residue == codons_.stop ? codons_.stop_in_gap : 0);
        const int32_t *const scores = scores_of(residue), *const lacking =
                                                              scores_of(scoring_.alphabet_size());
        const int32_t *const one = at(column - 1), *const two = at(column - 2),
                             *const three = at(column - 3);
        int32_t *const gaps = &gaps_[column % 3 * stride_], *const current = at(column);
        const IntronEnds ends = has_introns_ ? intron_ends(column) : IntronEnds{};
        const Lanes anywhere = simd::broadcast(score_of_starting({1, column}));
        Lanes start = anywhere, highest{};
        start[0] = score_of_starting({0, column});
        auto gotoh = first_row_;  // here its gaps to the right are residues that the DNA lacks
        for (size_t row = 0; row < stride_; row += lane_count, start = anywhere) {
            const Lanes whole = simd::load(three + row - 1) + simd::load(scores + row);
            const Lanes too_few = simd::max(simd::load(one + row - 1), simd::load(two + row - 1)) +
                                  simd::load(lacking + row);
            const Lanes too_many = simd::max(simd::load(one + row), simd::load(two + row)) - extra;
            Lanes arrived = simd::max(simd::max(whole, start), simd::max(too_few, too_many));
            if (has_introns_) arrived = simd::max(arrived, after_intron(ends, row));
            const auto cells = gotoh.next(arrived, simd::load(gaps + row) - stop);
            simd::store(current + row, cells.best);
            simd::store(gaps + row, cells.next_down);
            highest = simd::max(highest, cells.best);
        }
        return highest;
    }

    void offer_ends(size_t column, Lanes highest, BestEnd& best) const {
        const int32_t* const cells = at(column);
        const bool is_last = column == last_, is_local = box_.at_end == Mode::local;
        if (is_local ? simd::any(highest > int32_t(std::max<Score>(best.score, -1)))
                     : is_last && query_ends_are_free(box_.at_end)) {
            for (size_t row = 0; row <= rows_; ++row) best.offer(cells[row], {row, column});
        }
        if (!is_last && !target_ends_are_free(box_.at_end)) return;
        const bool has_stop = box_.end.row == 3 * protein_.size() && !protein_.empty() &&
                              codons_.has_stop_at(target_, place_of(column));
        best.offer(cells[rows_] + (has_stop ? codons_.end_bonus : 0), {rows_, column});
    }

    // Takes the steps back to an earlier cell, if the score comes from there. They are in reverse.
    bool comes_from(size_t rows, size_t column, Score gain, std::initializer_list<CigarRun> steps) {
        if (rows > cell_.row || is_barrier(column) ||
            at(column)[cell_.row - rows] + gain != at(cell_.column)[cell_.row]) {
            return false;
        }
        for (const auto [step, length] : steps) route_.append(step, length);
        cell_ = {cell_.row - rows, column};
        return true;
    }

    bool by_codon() {
        const Letter* const codon = codon_before(cell_.column);
        return codon &&
               comes_from(1, cell_.column - 3, scores_of(codons_.residue(codon)) [cell_.row],
                          { {Step::match, 3} });
    }

    bool by_gap() {
        for (size_t count = 1; count <= cell_.row; ++count) {
            if (comes_from(count, cell_.column, -scoring_.gap(count), {{Step::down, 3 * count}})) {
                return true;
            }
        }
        Score stops = 0;
        for (size_t end = cell_.column, count = 1; !is_barrier(end - 3); end -= 3, ++count) {
            stops += codons_.residue(codon_before(end)) == codons_.stop ? codons_.stop_in_gap : 0;
            if (comes_from(0, end - 3, -scoring_.gap(count) - stops, {{Step::right, 3 * count}})) {
                return true;
            }
        }
        return false;
    }

    bool by_intron() {
        const size_t column = cell_.column, end = place_of(column);
        const Letter* const last = codon_before(column);
        for (size_t from = column - std::min(column, shortest_); has_introns_ && from >= barrier;
             --from) {
            if (is_barrier(from)) continue;
            const size_t start = place_of(from);
            const Score cost = Score{start_costs_[from]} + end_costs_[column];
            if (comes_from(0, from, -cost, {{Step::intron, end - start}})) return true;
            for (size_t phase = 1; phase < 3 && from + shortest_ + 3 <= column; ++phase) {
                const Letter* const first = target_.begin() + start;
                const std::array codon{first[0], phase == 2 ? first[1] : last[1], last[2]};
                if (!are_plain(codon.data(), 3)) continue;
                const Score gain = Score{scores_of(codons_.residue(codon.data()))[cell_.row]} -
                                   start_costs_[from + phase] - end_costs_[column - 3 + phase];
                if (comes_from(1, from, gain,
                               {{Step::match, 3 - phase},
                                {Step::intron, end - start - 3},
                                {Step::match, phase}})) {
                    return true;
                }
            }
        }
        return false;
    }

    bool by_frameshift() {
        const size_t column = cell_.column;
        const Score lacking = -codons_.lacking_bases, extra = -codons_.extra_bases;
        return comes_from(1, column - 2, lacking, {{Step::down, 1}, {Step::match, 2}}) ||
               comes_from(0, column - 1, extra, {{Step::right, 1}}) ||
               comes_from(1, column - 1, lacking, {{Step::down, 2}, {Step::match, 1}}) ||
               comes_from(0, column - 2, extra, {{Step::right, 2}});
    }

    const Scoring& scoring_;
    const CodonModel& codons_;
    size_t shortest_;
    Letters protein_, target_;
    const IntronCosts& costs_;
    const Box& box_;
    bool has_introns_;
    size_t rows_, stride_, first_skipped_, last_;
    simd::GotohRow<int32_t, simd::GapTies::short_gap> first_row_{scoring_};
    int32_t* cells_;
    // `gaps_` has, for each frame, the best score that ends in a codon which the protein lacks.
    std::vector<int32_t> profile_, gaps_, introns_;
    std::vector<int32_t> start_costs_, end_costs_;  // of an intron, in each column
    Cell cell_;                                     // that the traceback has reached
    Route route_;                                   // its runs are in reverse until the walk ends
};

CodonBoxAligner::CodonBoxAligner(const Scoring& scoring, const CodonModel& codons,
                                 size_t shortest_intron, Monitor& monitor)
    : scoring_(scoring), codons_(codons), shortest_intron_(shortest_intron), monitor_(monitor) {}

Route CodonBoxAligner::align(Letters protein, Letters target, const IntronCosts& costs,
                             const Box& box) {
    Filler filler(*this, protein, target, costs, box);
    return filler.walk_back(filler.fill(monitor_));
}

}  // namespace aligncli::splicing
