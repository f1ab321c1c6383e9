// Python's view of general/: pairwise alignment under any gap model.
#include "bindings/bindings.hpp"
#include "general/aligner.hpp"

namespace aligncli {
namespace {

using general::Aligner, general::Edge, general::GapCosts, general::Shape;

// The method's results for each pair of a batch.
template <class Result, class... Options>
auto for_each_pair(Result (Aligner::*method)(Letters, Letters, Options...) const) {
    return [method](const Aligner& aligner, const Pairs& pairs, Options... options) {
        const nanobind::gil_scoped_release release;
        return checked(pairs, aligner.scoring).map([&](Letters query, Letters target) {
            return (aligner.*method)(query, target, options...);
        });
    };
}

nanobind::object integer_of(const general::Digits& digits) {
    nanobind::object number = nanobind::int_(0);
    for (auto digit = digits.rbegin(); digit != digits.rend(); ++digit) {
        number = (number << nanobind::int_(general::digit_bits)) | nanobind::int_(*digit);
    }
    return number;
}

auto optima(const Aligner& aligner, const Pairs& pairs, bool wants_graph, size_t memory,
            Monitor& monitor) {
    const auto found =
        for_each_pair(&Aligner::optima)(aligner, pairs, wants_graph, memory, monitor);
    std::vector<std::tuple<Alignment, nanobind::object, nanobind::bytes>> packed;
    for (const auto& [first, count, edges] : found) {
        packed.emplace_back(first, integer_of(count),
                            nanobind::bytes(edges.data(), edges.size() * sizeof(Edge)));
    }
    return packed;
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
        .def("scores", for_each_pair(&Aligner::score))
        .def("alignments", for_each_pair(&Aligner::alignment))
        .def("optima", optima)
        .def("waterman_eggert", for_each_pair(&Aligner::waterman_eggert))
        .def("cells", for_each_pair(&Aligner::cells));
}

}  // namespace aligncli
