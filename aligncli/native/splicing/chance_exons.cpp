// Compares each exon's best local score with what chance gives in the space that was searched.
//
// Letters that the target lacks, such as an adapter or an exon in a gap of the assembly, cost less
// at their best random place than as a gap. So even the optimal alignment may make an exon of them.
#include <cmath>

#include "kmers/kmers.hpp"
#include "splicing/aligner.hpp"
#include "splicing/tuning.hpp"

namespace aligncli::splicing {
namespace {

struct Exon {
    Cell start, end;
    std::vector<CigarRun> runs = {};
    size_t edits = 0;
    Score ending_here = 0, best_stretch = 0;

    size_t rows() const { return end.row - start.row; }

    double nats() const { return exon_nats_per_point * double(best_stretch); }

    void add(Score score) {
        edits += score < 0;
        ending_here = std::max<Score>(ending_here + score, 0);
        best_stretch = std::max(best_stretch, ending_here);
    }
};

std::vector<Exon> exons_of(const Route& route, Letters query, Letters target) {
    std::vector<Exon> exons{{route.start, route.start}};
    size_t repeated = 0;
    for (CigarRun run : route.runs) {
        Exon& exon = exons.back();
        const Cell start = exon.end, end = start.after(run.step, run.length);
        if (run.step == Step::intron) {
            exons.push_back({end, end});
            continue;
        }
        exon.runs.push_back(run);
        exon.end = end;
        for (size_t at = 0; at < run.length; ++at) {
            if (run.step != Step::match) {
                exon.add(at ? exon_gap_extend : exon_gap_open);
                continue;
            }
            const Letter one = query[start.row + at], other = target[start.column + at];
            repeated = start.row + at > 0 && query[start.row + at - 1] == one ? repeated + 1 : 0;
            const bool is_known = std::max(one, other) < dna_bases;
            const Score if_equal = repeated < longest_telling_run ? exon_match : 0;
            exon.add(!is_known ? 0 : one == other ? if_equal : exon_mismatch);
            exon.edits += other >= dna_bases;  // anything fits a gap in the assembly
        }
    }
    return exons;
}

// Judges exons that lie between two sure ones, or beyond the outermost.
class Judge {
  public:
    Judge(const std::vector<Exon>& exons, const IntronCosts& costs)
        : exons_(exons), costs_(costs) {}

    // Adds those after `before` and up to `last` that are no chance, and then that one.
    void add_inner(size_t before, size_t last, std::vector<size_t>& kept) const {
        const Cell from = exons_[before].end, to = exons_[last].start;
        size_t edits = 0;
        for (size_t index = before + 1; index < last; ++index) edits += exons_[index].edits;
        // A few letters are best explained by an exon of their own, if they fit it.
        const bool fit = edits <= 1 + (to.row - from.row) / 5 && last == before + 2;
        for (size_t index = before + 1; index < last; ++index) {
            if (fit || stands_out(index, to.row - from.row, to.column - from.column)) {
                kept.push_back(index);
            }
        }
        kept.push_back(last);
    }

    // The outermost exon that is no chance, in one direction from a sure one.
    size_t outermost(size_t sure, ptrdiff_t direction) const {
        const bool is_left = direction < 0;
        const size_t rows = is_left ? exons_[sure].start.row - exons_.front().start.row
                                    : exons_.back().end.row - exons_[sure].end.row;
        size_t found = sure;
        for (size_t index = sure + direction; index < exons_.size(); index += direction) {
            const size_t columns = is_left ? exons_[sure].start.column - exons_[index].start.column
                                           : exons_[index].end.column - exons_[sure].end.column;
            if (stands_out(index, rows, columns)) found = index;
        }
        return found;
    }

  private:
    bool stands_out(size_t index, size_t rows, size_t columns) const {
        const Exon& exon = exons_[index];
        const bool has_usual_sites =
            (index == 0 || costs_.is_usual(exons_[index - 1].end.column, exon.start.column)) &&
            (index + 1 == exons_.size() ||
             costs_.is_usual(exon.end.column, exons_[index + 1].start.column));
        // An exon with edits has had some choice of its sites.
        const double nats = exon.nats() + (has_usual_sites && !exon.edits ? worth_of_sites : 0);
        return nats >= std::log(double(rows) * double(columns)) + exon_beyond_chance;
    }

    const std::vector<Exon>& exons_;
    const IntronCosts& costs_;
};

}  // namespace

Route without_chance_exons(const Route& route, Letters query, Letters target,
                           const IntronCosts& costs) {
    const std::vector<Exon> exons = exons_of(route, query, target);
    if (exons.size() == 1) return route;
    const double sure =
        std::min(std::log(double(query.size()) * double(target.size())) + beyond_chance,
                 std::max_element(exons.begin(), exons.end(), by_key(&Exon::nats))->nats());
    std::vector<size_t> anchored;
    for (size_t index = 0; index < exons.size(); ++index) {
        if (exons[index].nats() >= sure) anchored.push_back(index);
    }
    const Judge judge(exons, costs);
    anchored.insert(anchored.begin(), judge.outermost(anchored.front(), -1));
    anchored.push_back(judge.outermost(anchored.back(), 1));
    std::vector<size_t> kept{anchored[0]};
    for (size_t index : anchored) {
        if (index != kept.back()) judge.add_inner(kept.back(), index, kept);
    }
    Route trimmed{exons[kept[0]].start, exons[kept[0]].runs};
    for (size_t index = 1; index < kept.size(); ++index) {
        const Cell from = exons[kept[index - 1]].end, to = exons[kept[index]].start;
        trimmed.append(Step::down, to.row - from.row);
        trimmed.append(Step::intron, to.column - from.column);
        trimmed.append(exons[kept[index]].runs);
    }
    return trimmed;
}

}  // namespace aligncli::splicing
