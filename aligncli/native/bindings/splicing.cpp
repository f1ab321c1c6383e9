// Python's view of splicing/: a cDNA or a protein on its gene.
#include "bindings/bindings.hpp"
#include "splicing/candidates.hpp"
#include "splicing/cdna.hpp"
#include "splicing/protein.hpp"

namespace aligncli {

ALIGNCLI_AS_TUPLE(splicing::SiteRule::Flank, offset, bases, cost);
ALIGNCLI_AS_TUPLE(splicing::Product, path, residues, exons, broken, has_start, has_stop);
ALIGNCLI_AS_TUPLE(splicing::Candidate, query, target, query_start, query_end, target_start,
                  target_end, nats);

namespace {

using splicing::CodonModel, splicing::SiteRule, splicing::SpliceModel, splicing::Strand;

// The same pairs on one strand, and the strands of their targets that may be the transcript's.
using StrandOfPairs = std::pair<const Pairs*, std::vector<bool>>;

// Calls `visit` with the strands of each pair.
template <class Visit>
void each_pair(const std::vector<StrandOfPairs>& strands, const Scoring& scoring, Visit visit) {
    for (const auto& [pairs, are_minus] : strands) {
        if (!pairs || are_minus.empty() || scoring.has_profiles() ||
            pairs->queries().size() != strands[0].first->queries().size() ||
            pairs->targets().size() != strands[0].first->targets().size()) {
            throw std::invalid_argument("each strand needs all the pairs, and no profiles");
        }
        checked(*pairs, scoring);
    }
    for (const Pairs::Row& row : strands.at(0).first->rows()) {
        for (size_t target = row.first_target; target < row.end_target; ++target) {
            std::vector<Strand> own;
            for (const auto& [pairs, are_minus] : strands) {
                own.push_back({pairs->queries()[row.query], pairs->targets()[target], are_minus});
            }
            visit(own);
        }
    }
}

auto spliced_cdnas(const std::vector<StrandOfPairs>& strands, const Scoring& scoring,
                   const SpliceModel& model, Mode mode, bool is_exhaustive, Monitor& monitor) {
    splicing::CdnaSplicer splicer(scoring, model, mode, is_exhaustive, monitor);
    std::vector<std::tuple<Score, Score, size_t, Path, bool>> results;
    each_pair(strands, scoring, [&](const std::vector<Strand>& own) {
        const splicing::Gene gene = splicer.align(own);
        const Path path = gene.route.path(own[gene.strand].query, own[gene.strand].target);
        results.emplace_back(gene.score, gene.merit, gene.strand, path, gene.is_minus);
    });
    return results;
}

auto spliced_proteins(const std::vector<const Pairs*>& given, const Scoring& scoring,
                      const SpliceModel& model, const CodonModel& codons, Mode mode,
                      bool is_exhaustive, Monitor& monitor) {
    splicing::ProteinSplicer splicer(scoring, model, codons, mode, is_exhaustive, monitor);
    std::vector<StrandOfPairs> strands;
    for (const Pairs* pairs : given) {
        if (pairs && pairs->targets().alphabet_size() > 16)
            throw std::invalid_argument("DNA has at most 16 letters");
        strands.push_back({pairs, {false}});
    }
    std::vector<std::tuple<Score, Score, size_t, splicing::Product>> results;
    each_pair(strands, scoring, [&](const std::vector<Strand>& own) {
        const splicing::Gene gene = splicer.align(own);
        results.emplace_back(
            gene.score, gene.merit, gene.strand,
            splicer.product_of(gene.route, own[gene.strand].query, own[gene.strand].target));
    });
    return results;
}

}  // namespace

void bind_splicing(nanobind::module_& module) {
    nanobind::class_<SiteRule>(module, "SiteRule")
        .def(nanobind::init<std::array<Score, 16>, std::array<bool, 16>, Score,
                            std::vector<SiteRule::Flank>>());
    nanobind::class_<SpliceModel>(module, "SpliceModel")
        .def(nanobind::init<SiteRule, SiteRule, size_t>());
    nanobind::class_<CodonModel>(module, "CodonModel")
        .def(nanobind::init<std::vector<Letter>, std::vector<std::array<Letter, 3>>, Letter, Letter,
                            Score, Score, Score, Score, double, bool>());
    module.def("spliced_cdnas", spliced_cdnas, WithoutGil());
    module.def("spliced_proteins", spliced_proteins, WithoutGil());
    module.def("gene_candidates", splicing::candidates_of, WithoutGil());
}

}  // namespace aligncli
