// Python's view of trees/: distances, guide trees and phylogenies.
#include "bindings/bindings.hpp"
#include "trees/distances.hpp"
#include "trees/phylogeny.hpp"

namespace aligncli {

ALIGNCLI_AS_TUPLE(trees::SubstitutionModel, distances, slopes);
ALIGNCLI_AS_TUPLE(trees::TreeMethod, model, snp_columns, farthest, close, most_refined);
ALIGNCLI_AS_TUPLE(trees::Phylogeny, merges, have_changes, saturated, disjoint);

namespace {

// Keeps the numbers out of Python until they are asked for.
struct DistanceRows {
    trees::Rows rows;
};

DistanceRows distance_rows(const Sequences& sequences, Letters unknown, size_t first, size_t end,
                           bool earlier_only, Monitor& monitor) {
    return {trees::distance_rows(sequences, unknown, first, end, earlier_only, monitor)};
}

void count_differences(const Sequences& rows, size_t known, const Buffer<int32_t>& compared,
                       const Buffer<int32_t>& different, Monitor& monitor) {
    if (compared.size() != rows.size() * rows.size() || different.size() != compared.size()) {
        throw std::invalid_argument("the matrices have the wrong sizes");
    }
    const trees::Sites sites{rows, known,
                             std::vector<uint32_t>(rows.size() ? rows[0].size() : 0, 1)};
    trees::count_differences(sites, compared.data(), different.data(), monitor);
}

trees::Phylogeny phylogeny(const Sequences& rows, size_t known,
                           const Buffer<const uint32_t>& weights, size_t varied,
                           const trees::TreeMethod& method, Monitor& monitor) {
    const trees::Sites sites{rows, known, {weights.data(), weights.data() + weights.size()}};
    return trees::phylogeny_of(sites, varied, method, monitor);
}

}  // namespace

void bind_trees(nanobind::module_& module) {
    using nanobind::class_, nanobind::init;
    using trees::DistanceMatrix, trees::SingleLinkage;

    class_<DistanceRows>(module, "DistanceRows")
        .def(init<trees::Rows>())
        .def("row", [](DistanceRows& self, size_t index) { return self.rows.at(index); });

    module.def("distance_rows", distance_rows, WithoutGil());
    module.def("count_differences", count_differences, WithoutGil());
    module.def("phylogeny", phylogeny, WithoutGil());

    class_<SingleLinkage>(module, "SingleLinkage")
        .def(init<>())
        .def("add", [](SingleLinkage& self, const DistanceRows& block) { self.add(block.rows); })
        .def("merges", &SingleLinkage::merges);

    class_<DistanceMatrix>(module, "DistanceMatrix")
        .def(init<>())
        .def("add", [](DistanceMatrix& self, const DistanceRows& block) { self.add(block.rows); })
        .def("upgma", &DistanceMatrix::upgma, WithoutGil())
        .def("neighbour_joining", &DistanceMatrix::neighbour_joining, WithoutGil());
}

}  // namespace aligncli
