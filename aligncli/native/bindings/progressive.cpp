// Python's view of progressive/: profiles and their alignment.
#include "bindings/bindings.hpp"
#include "progressive/align.hpp"
#include "progressive/relatives.hpp"
#include "progressive/rows.hpp"

namespace aligncli {

ALIGNCLI_AS_TUPLE(progressive::Consensus, row, support, depth);

template <>
struct Fields<progressive::BandedBox> {
    static auto of(progressive::BandedBox& box) {
        return std::tie(box.start.row, box.start.column, box.end.row, box.end.column, box.band);
    }
};

void bind_progressive(nanobind::module_& module) {
    using namespace progressive;
    using nanobind::class_, nanobind::init, nanobind::keep_alive;

    class_<Costs>(module, "ProfileCosts")
        .def(init<std::vector<Floats>, float, float, float, float>());

    class_<ColumnCounts>(module, "ColumnCounts")
        .def(init<const std::vector<Letters>&, const Floats&>(), WithoutGil())
        .def_ro("width", &ColumnCounts::width)
        .def_ro("weight", &ColumnCounts::weight)
        .def("consensus", &ColumnCounts::consensus);

    class_<RelativeIndex>(module, "RelativeIndex")
        .def(init<const Sequences&, Letters, size_t, size_t>(), keep_alive<1, 2>(), WithoutGil())
        .def("closest", &RelativeIndex::closest);

    module.def("consensus", consensus_of, WithoutGil());
    module.def("unrelated_stretches", unrelated_stretches);
    module.def("merge_profiles", &ColumnCounts::merged, WithoutGil());
    module.def("unsettled_boxes", unsettled_boxes, WithoutGil());
    module.def("align_profiles", align, WithoutGil());
    module.def("without_empty_columns", without_empty_columns, WithoutGil());
    module.def("with_gaps_leftmost", with_gaps_leftmost, WithoutGil());
    module.def("spread_row", spread);
}

}  // namespace aligncli
