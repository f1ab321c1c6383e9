// Python's view of core/: the arguments that all kernels share.
#include "bindings/bindings.hpp"
#include "core/monitor.hpp"
#include "core/pairs.hpp"
#include "core/translation.hpp"

namespace aligncli {
namespace {

Sequences translated(const Sequences& dna,
                     const std::vector<std::pair<nanobind::bytes, bool>>& tables) {
    std::vector<std::pair<Letters, bool>> strands;
    for (const auto& [table, is_backwards] : tables)
        strands.emplace_back(letters_of(table), is_backwards);
    const nanobind::gil_scoped_release release;
    return translate(dna, strands);
}

// Sets the slots directly, since a call of `__init__` would cost more than the rest of a short
// pair.
nanobind::list instances(nanobind::type_object kind, const std::vector<nanobind::str>& slots,
                         const std::vector<nanobind::tuple>& columns,
                         const nanobind::tuple& constants) {
    if (columns.empty() || columns.size() + constants.size() != slots.size()) {
        throw std::invalid_argument("each slot needs a column or a constant");
    }
    std::vector<nanobind::object> members;
    for (const nanobind::str& slot : slots) {
        members.push_back(nanobind::getattr(kind, slot));
        if (!Py_IS_TYPE(members.back().ptr(), &PyMemberDescr_Type)) {
            throw nanobind::type_error("a field is not a slot");
        }
    }
    const size_t count = columns[0].size();
    for (const nanobind::tuple& column : columns) {
        if (column.size() != count) throw std::invalid_argument("the columns differ in length");
    }
    auto* const type = reinterpret_cast<PyTypeObject*>(kind.ptr());
    if (type->tp_new != PyBaseObject_Type.tp_new) {
        throw nanobind::type_error("the class makes its instances in a way of its own");
    }
    nanobind::list made;
    for (size_t row = 0; row < count; ++row) {
        const nanobind::object instance = nanobind::steal(type->tp_alloc(type, 0));
        if (!instance.is_valid()) throw nanobind::python_error();
        for (size_t slot = 0; slot < members.size(); ++slot) {
            PyObject* const value = slot < columns.size()
                                        ? PyTuple_GET_ITEM(columns[slot].ptr(), row)
                                        : PyTuple_GET_ITEM(constants.ptr(), slot - columns.size());
            if (PyMemberDescr_Type.tp_descr_set(members[slot].ptr(), instance.ptr(), value) < 0) {
                throw nanobind::python_error();
            }
        }
        made.append(instance);
    }
    return made;
}

}  // namespace

void bind_core(nanobind::module_& module) {
    using nanobind::class_, nanobind::init, nanobind::keep_alive;
    using Rows = std::vector<std::tuple<size_t, size_t, size_t>>;

    class_<Sequences>(module, "Sequences")
        .def(
            "__init__",
            [](Sequences* self, nanobind::bytes joined, const std::vector<size_t>& lengths) {
                new (self) Sequences(Sequences::in_place(letters_of(joined), lengths));
            },
            keep_alive<1, 2>())
        .def("parts", &Sequences::parts, keep_alive<0, 1>())
        .def("codes", [](const Sequences& sequences, size_t index, size_t start, size_t end) {
            const Letters part = sequences.parts({{index, start, end}})[0];
            return nanobind::bytes(part.begin(), part.size());
        });
    module.def("translate", translated);
    module.def("instances", instances);

    class_<Pairs>(module, "Pairs")
        .def(
            "__init__",
            [](Pairs* self, const Sequences& queries, const Sequences& targets, const Rows& rows) {
                Pairs pairs(queries, targets);
                for (const auto& [query, first, end] : rows) pairs.add_row(query, first, end);
                new (self) Pairs(std::move(pairs));
            },
            keep_alive<1, 2>(), keep_alive<1, 3>())
        .def_prop_ro("queries", &Pairs::queries);

    class_<Scoring>(module, "Scoring")
        .def(init<std::vector<Score>, size_t, Score, Score>())
        .def(
            "with_profiles",
            [](const Scoring& scoring, const Sequences& queries, nanobind::bytes rows) {
                return scoring.with_profiles(queries, letters_of(rows));
            },
            keep_alive<0, 2>(), keep_alive<0, 3>());

    class_<Monitor>(module, "Monitor")
        .def(init<>())
        .def("done", &Monitor::done)
        .def("cancel", &Monitor::cancel);
}

}  // namespace aligncli
