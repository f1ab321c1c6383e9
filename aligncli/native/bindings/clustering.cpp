// Python's view of clustering/: records gathered around representatives.
#include "bindings/bindings.hpp"
#include "clustering/clusterer.hpp"

namespace aligncli {

ALIGNCLI_AS_TUPLE(clustering::Thresholds, identity, cover);
ALIGNCLI_AS_TUPLE(clustering::Seeds, size, plain_letters, effective_letters);
ALIGNCLI_AS_TUPLE(clustering::LetterTraits, neutral, complements, unknown);
ALIGNCLI_AS_TUPLE(clustering::Membership, representative, identity, is_minus);

void bind_clustering(nanobind::module_& module) {
    using namespace clustering;

    nanobind::class_<Clusterer>(module, "Clusterer")
        .def(nanobind::init<const Sequences&, std::vector<size_t>, const Scoring&, LetterTraits,
                            Thresholds, Seeds, TileLimits, Monitor&>(),
             nanobind::keep_alive<1, 2>(), WithoutGil())
        .def_static("index_bytes", SeedIndex::bytes_for)
        .def("compare", &Clusterer::compare, WithoutGil())
        .def("choose", &Clusterer::choose, WithoutGil())
        .def("memberships", &Clusterer::memberships);
}

}  // namespace aligncli
