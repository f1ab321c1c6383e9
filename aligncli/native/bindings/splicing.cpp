// Python's view of splicing/: a cDNA on its gene.
#include "bindings/bindings.hpp"
#include "splicing/aligner.hpp"

namespace aligncli {

ALIGNCLI_AS_TUPLE(splicing::SiteRule::Flank, offset, bases, cost);

namespace {

using splicing::SiteRule, splicing::SpliceModel;

// Each strand holds all the queries of the pairs, and says whether they are reverse-complemented.
auto spliced_alignments(const Pairs& pairs,
                        const std::vector<std::pair<const Sequences*, bool>>& strands,
                        const Scoring& scoring, const SpliceModel& model, Mode mode,
                        bool is_exhaustive, Monitor& monitor) {
    checked(pairs, scoring);
    std::vector<bool> are_minus;
    for (const auto& [queries, is_minus] : strands) {
        if (!queries || queries->size() != pairs.queries().size()) break;
        scoring.require_letters_of(*queries);
        are_minus.push_back(is_minus);
    }
    if (strands.empty() || are_minus.size() != strands.size() || scoring.has_profiles()) {
        throw std::invalid_argument("each strand needs all the queries, and no profiles");
    }
    splicing::SplicedAligner aligner(scoring, model, mode, are_minus, is_exhaustive, monitor);
    std::vector<std::tuple<Score, Path, size_t, bool>> results;
    for (const Pairs::Row& row : pairs.rows()) {
        std::vector<Letters> query;
        for (const auto& strand : strands) query.push_back((*strand.first)[row.query]);
        for (size_t target = row.first_target; target < row.end_target; ++target) {
            auto [found, strand, is_minus] = aligner.align(query, pairs.targets()[target]);
            results.emplace_back(found.score, std::move(found.path), strand, is_minus);
        }
    }
    return results;
}

}  // namespace

void bind_splicing(nanobind::module_& module) {
    nanobind::class_<SiteRule>(module, "SiteRule")
        .def(nanobind::init<std::array<Score, 16>, std::array<bool, 16>, Score,
                            std::vector<SiteRule::Flank>>());
    nanobind::class_<SpliceModel>(module, "SpliceModel")
        .def(nanobind::init<SiteRule, SiteRule, size_t>());
    module.def("spliced_alignments", spliced_alignments, WithoutGil());
}

}  // namespace aligncli
