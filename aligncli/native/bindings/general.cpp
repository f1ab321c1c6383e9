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

nanobind::object integer_of(const general::Digits& digits) {
    nanobind::object number = nanobind::int_(0);
    for (auto digit = digits.rbegin(); digit != digits.rend(); ++digit) {
        number = (number << nanobind::int_(general::digit_bits)) | nanobind::int_(*digit);
    }
    return number;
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

auto optima(const Aligner& aligner, const Pairs& pairs, bool wants_graph, size_t memory,
            Monitor& monitor) {
    const auto found = each_pair(aligner, pairs, [&](Letters query, Letters target) {
        return aligner.optima(query, target, wants_graph, memory, monitor);
    });
    std::vector<std::tuple<decltype(fields_of(Alignment{})), nanobind::object, nanobind::bytes>>
        packed;
    for (const auto& [first, count, edges] : found) {
        packed.emplace_back(fields_of(first), integer_of(count),
                            nanobind::bytes(edges.data(), edges.size() * sizeof(Edge)));
    }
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
        .def(nanobind::init<Scoring, GapCosts, Mode, size_t, size_t>(),
             nanobind::keep_alive<1, 2>())
        .def("scores", scores)
        .def("alignments", alignments)
        .def("optima", optima)
        .def("waterman_eggert", waterman_eggert)
        .def("cells", cells);
}

}  // namespace aligncli
