// Python's view of general/: pairwise alignment under any gap model.
#include <nanobind/stl/array.h>

#include "bindings/bindings.hpp"
#include "general/aligner.hpp"

namespace aligncli {
namespace {

using general::Aligner, general::Edge, general::GapCosts, general::Shape;

// The results of `function(query, target)` for each pair.
template <class Function>
auto each_pair(const Aligner& aligner, const Pairs& pairs, Function function) {
    const nanobind::gil_scoped_release release;
    return checked(pairs, aligner.scoring).map(function);
}

auto scores(const Aligner& aligner, const Pairs& pairs, Monitor& monitor) {
    return each_pair(aligner, pairs, [&](Letters query, Letters target) {
        return aligner.score(query, target, monitor);
    });
}

auto alignments(const Aligner& aligner, const Pairs& pairs, Monitor& monitor) {
    return each_pair(aligner, pairs, [&](Letters query, Letters target) {
        return fields_of(aligner.alignment(query, target, monitor));
    });
}

auto optima(const Aligner& aligner, const Pairs& pairs, size_t most_edges, Monitor& monitor) {
    const auto graphs = each_pair(aligner, pairs, [&](Letters query, Letters target) {
        return aligner.optima(query, target, most_edges, monitor);
    });
    std::vector<nanobind::bytes> packed;
    for (const auto& edges : graphs) packed.emplace_back(edges.data(), edges.size() * sizeof(Edge));
    return packed;
}

auto waterman_eggert(const Aligner& aligner, const Pairs& pairs, size_t count, Score least,
                     Monitor& monitor) {
    return each_pair(aligner, pairs, [&](Letters query, Letters target) {
        std::vector<decltype(fields_of(Alignment{}))> found;
        for (const Alignment& each :
             aligner.waterman_eggert(query, target, count, least, monitor)) {
            found.push_back(fields_of(each));
        }
        return found;
    });
}

auto cells(const Aligner& aligner, const Pairs& pairs, Monitor& monitor) {
    return each_pair(aligner, pairs, [&](Letters query, Letters target) {
        return aligner.cells(query, target, monitor);
    });
}

}  // namespace

void bind_general(nanobind::module_& module) {
    using Costs = std::vector<Score>;

    nanobind::enum_<Shape>(module, "GapShape")
        .value("AFFINE", Shape::affine)
        .value("CONCAVE", Shape::concave)
        .value("ARBITRARY", Shape::arbitrary);

    nanobind::class_<GapCosts>(module, "GapCosts")
        .def(nanobind::init<Shape, Costs, Costs, Costs>());

    nanobind::class_<Aligner>(module, "GeneralAligner")
        .def(nanobind::init<Scoring, GapCosts, Mode, size_t>(), nanobind::keep_alive<1, 2>())
        .def("scores", scores)
        .def("alignments", alignments)
        .def("optima", optima)
        .def("waterman_eggert", waterman_eggert)
        .def("cells", cells);
}

}  // namespace aligncli
