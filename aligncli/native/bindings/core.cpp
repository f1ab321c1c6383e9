// Python's view of core/: the arguments that all kernels share.
#include "bindings/bindings.hpp"
#include "core/monitor.hpp"

namespace aligncli {

void bind_core(nanobind::module_& module) {
    using nanobind::class_, nanobind::init, nanobind::keep_alive;

    class_<Sequences>(module, "Sequences")
        .def(
            "__init__",
            [](Sequences* self, Letters joined, const std::vector<size_t>& lengths) {
                new (self) Sequences(Sequences::in_place(joined, lengths));
            },
            keep_alive<1, 2>())
        .def("parts", &Sequences::parts, keep_alive<0, 1>())
        .def("codes", [](const Sequences& sequences, size_t index, size_t start, size_t end) {
            const Letters part = sequences.parts({{index, start, end}})[0];
            return nanobind::bytes(part.begin(), part.size());
        });
    module.def("translate", translate, WithoutGil());

    class_<Pairs>(module, "Pairs")
        .def(init<const Sequences&, const Sequences&, const Pairs::Ranges&>(), keep_alive<1, 2>(),
             keep_alive<1, 3>())
        .def_prop_ro("queries", &Pairs::queries);

    class_<Scoring>(module, "Scoring")
        .def(init<std::vector<Score>, size_t, Score, Score>())
        .def("with_profiles", &Scoring::with_profiles, keep_alive<0, 2>(), keep_alive<0, 3>());

    class_<Monitor>(module, "Monitor")
        .def(init<>())
        .def("done", &Monitor::done)
        .def("cancel", &Monitor::cancel);
}

}  // namespace aligncli
