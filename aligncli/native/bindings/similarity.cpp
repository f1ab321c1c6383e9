// Python's view of similarity/: masking, seeded search and rescoring.
#include <nanobind/stl/variant.h>

#include "bindings/bindings.hpp"
#include "similarity/composition.hpp"
#include "similarity/forward.hpp"
#include "similarity/hits.hpp"
#include "similarity/masking.hpp"
#include "similarity/ranking.hpp"

namespace aligncli {

ALIGNCLI_AS_TUPLE(similarity::Rescored, plain, corrected);

template <>
struct Fields<similarity::GappedHit> {
    static auto of(similarity::GappedHit& hit) {
        return std::tie(hit.query, hit.target, hit.alignment.score, hit.alignment.path);
    }
};

namespace {

using similarity::forward_score, similarity::ModelColumn;
using similarity::Hsps, similarity::RankedPairs, similarity::SeededSearch, similarity::SpacedSeeds;
using similarity::Neighbourhood, similarity::NullModel, similarity::Rescorer;

auto masked(const Sequences& sequences, size_t letters, size_t kmer_size, size_t window,
            double level, size_t repeats) {
    return similarity::mask_low_complexity(sequences, {letters, kmer_size, window, level, repeats});
}

bool has_long_tandem_repeat(const Sequences& query, size_t kmer_size, bool is_protein) {
    if (query.size() != 1) throw std::invalid_argument("there must be one query");
    if (!is_protein) return !similarity::repeated_kmers(query, kmer_size)[0].empty();
    const std::vector<bool> is_later = similarity::later_repeat_copies(query[0]);
    return std::find(is_later.begin(), is_later.end(), true) != is_later.end();
}

void make_search(SeededSearch* self, const Sequences& queries, const Sequences& masked_queries,
                 const Scoring& scoring, size_t kmer_size, similarity::SeedKind seeds,
                 std::tuple<Score, Score, Score> x_drops, std::vector<Score> triggers) {
    const auto [ungapped, least, most] = x_drops;
    new (self) SeededSearch(queries, masked_queries, scoring, kmer_size, std::move(seeds), ungapped,
                            {least, most}, std::move(triggers));
}

auto listed(const Hsps& found) {
    std::vector<std::tuple<size_t, size_t, size_t, size_t, size_t, Score>> rows;
    for (const auto& [target, hsps] : found.by_target) {
        for (const auto& hsp : hsps) {
            rows.emplace_back(hsp.query, target, hsp.start.row, hsp.start.column, hsp.length,
                              hsp.score);
        }
    }
    return rows;
}

auto extend(const SeededSearch& search, const Sequences& targets,
            const std::vector<const Hsps*>& hsps, const std::vector<Score>& least_scores,
            Monitor& monitor) {
    return search.extend(targets, hsps, least_scores, monitor);
}

// The query, the target, where the alignment starts in each, and its CIGAR.
using PlacedCigar = std::tuple<size_t, size_t, size_t, size_t, std::string>;

auto rescore(const Rescorer& rescorer, const Sequences& queries, const Sequences& targets,
             const std::vector<PlacedCigar>& places, Monitor& monitor) {
    rescorer.require_letters_of(queries, targets);
    std::vector<similarity::Rescored> rows;
    for (const auto& [query, target, row, column, cigar] : places) {
        if (query >= queries.size() || target >= targets.size()) {
            throw std::invalid_argument("an alignment names a sequence that is not there");
        }
        rows.push_back(
            rescorer.rescore(queries[query], targets[target], {row, column}, cigar, monitor));
    }
    return rows;
}

// Each band is a target, with its lowest and its highest diagonal.
std::vector<double> forward_scores(
    Letters bytes, const Sequences& targets,
    const std::vector<std::tuple<size_t, ptrdiff_t, ptrdiff_t>>& bands, double most_mean_odds,
    Monitor& monitor) {
    std::vector<ModelColumn> model(bytes.size() / sizeof(ModelColumn));
    std::copy_n(bytes.begin(), model.size() * sizeof(ModelColumn),
                reinterpret_cast<Letter*>(model.data()));
    std::vector<double> scores;
    for (const auto& [target, lowest, highest] : bands) {
        if (target >= targets.size() || targets.alphabet_size() > profile_row_size ||
            lowest > highest || lowest > ptrdiff_t(targets[target].size()) ||
            highest < -ptrdiff_t(model.size())) {
            throw std::invalid_argument("a band does not fit its target");
        }
        scores.push_back(
            forward_score(model, targets[target], lowest, highest, most_mean_odds, monitor));
    }
    return scores;
}

}  // namespace

void bind_similarity(nanobind::module_& module) {
    using nanobind::arg;

    nanobind::class_<Neighbourhood>(module, "Neighbourhood")
        .def(nanobind::init<Scoring, size_t, Score, std::vector<Score>>());
    using Codes = std::vector<uint8_t>;
    nanobind::class_<SpacedSeeds>(module, "SpacedSeeds")
        .def(nanobind::init<std::vector<size_t>, size_t, Codes, std::vector<std::vector<int>>, int,
                            int, size_t, int, Codes, std::vector<int>, int, double, double,
                            Score>());

    nanobind::class_<NullModel>(module, "NullModel")
        .def(nanobind::init<size_t, double, size_t, bool, size_t, Score, double, double>());
    nanobind::class_<Rescorer>(module, "Rescorer")
        .def(nanobind::init<const Scoring&, double, double, const NullModel&>(),
             nanobind::keep_alive<1, 2>())
        .def("rescore", rescore, WithoutGil());

    module.def("forward_scores", forward_scores, WithoutGil());
    module.def("mask_low_complexity", masked, WithoutGil());
    module.def("has_long_tandem_repeat", has_long_tandem_repeat, WithoutGil());
    nanobind::class_<Hsps>(module, "Hsps").def_ro("work", &Hsps::work).def("listed", listed);
    nanobind::class_<SeededSearch>(module, "SeededSearch")
        .def("__init__", make_search, arg(), arg(), arg(), arg(), arg().none(), arg(), arg(),
             nanobind::keep_alive<1, 2>(), nanobind::keep_alive<1, 3>())
        .def("hsps", &SeededSearch::find_hsps, arg(), arg().none(), arg(), arg(), WithoutGil())
        .def("extend", extend, WithoutGil());
    nanobind::class_<RankedPairs>(module, "RankedPairs")
        .def(nanobind::init<const SeededSearch&, const Sequences&, const std::vector<const Hsps*>&,
                            const std::vector<size_t>&, const std::vector<Score>&, size_t>(),
             nanobind::keep_alive<1, 2>(), nanobind::keep_alive<1, 3>(), WithoutGil())
        .def("take", &RankedPairs::take, WithoutGil())
        .def("extend", &RankedPairs::extend, WithoutGil());
}

}  // namespace aligncli
