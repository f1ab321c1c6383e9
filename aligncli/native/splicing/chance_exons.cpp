// Compares each exon's best local score with what chance gives in the space that was searched.
//
// Letters that the target lacks, such as an adapter or an exon in a gap of the assembly, cost less
// at their best random place than as a gap. So even the optimal alignment may make an exon of them.
#include "splicing/chance_exons.hpp"

#include <cmath>

namespace aligncli::splicing {
namespace {

// Judges exons that lie between two sure ones, or beyond the outermost.
class Judge {
  public:
    Judge(const std::vector<Exon>& exons, const Shape& shape, const IntronCosts& costs)
        : exons_(exons), shape_(shape), costs_(costs) {}

    // Adds those after `before` and up to `last` that are no chance, and then that one.
    void add_inner(size_t before, size_t last, std::vector<size_t>& kept) const {
        const Cell from = exons_[before].end, to = exons_[last].start;
        size_t edits = 0;
        for (size_t index = before + 1; index < last; ++index) edits += exons_[index].edits;
        // A few letters are best explained by an exon of their own, if they fit it.
        const bool fit = edits <= 1 + (to.row - from.row) / 5 && last == before + 2;
        for (size_t index = before + 1; index < last; ++index) {
            if (fit || excess(index, to.row - from.row, to.column - from.column) >=
                           shape_.inner_beyond_chance) {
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
            if (excess(index, rows, columns) >= shape_.outer_beyond_chance) found = index;
        }
        return found;
    }

  private:
    // The nats by which an exon is beyond the best that chance gives in such a table.
    double excess(size_t index, size_t rows, size_t columns) const {
        const Exon& exon = exons_[index];
        const bool has_usual_sites =
            (index == 0 || costs_.is_usual(exons_[index - 1].end.column, exon.start.column)) &&
            (index + 1 == exons_.size() ||
             costs_.is_usual(exon.end.column, exons_[index + 1].start.column));
        // An exon with edits has had some choice of its sites.
        const double nats =
            exon.nats + (has_usual_sites && !exon.edits ? shape_.worth_of_sites : 0);
        return nats - std::log(double(rows) * double(columns));
    }

    const std::vector<Exon>& exons_;
    const Shape& shape_;
    const IntronCosts& costs_;
};

}  // namespace

std::vector<size_t> real_exons(const std::vector<Exon>& exons, double cells, const Shape& shape,
                               const IntronCosts& costs) {
    if (exons.size() == 1) return {0};
    const double sure =
        std::min(std::log(cells) + beyond_chance,
                 std::max_element(exons.begin(), exons.end(), by_key(&Exon::nats))->nats);
    std::vector<size_t> anchored;
    for (size_t index = 0; index < exons.size(); ++index) {
        if (exons[index].nats >= sure) anchored.push_back(index);
    }
    const Judge judge(exons, shape, costs);
    anchored.insert(anchored.begin(), judge.outermost(anchored.front(), -1));
    anchored.push_back(judge.outermost(anchored.back(), 1));
    std::vector<size_t> kept{anchored[0]};
    for (size_t index : anchored) {
        if (index != kept.back()) judge.add_inner(kept.back(), index, kept);
    }
    return kept;
}

}  // namespace aligncli::splicing
