// What the binding files share. `__init__.pyi` describes the module from the Python side.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/array.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include "bindings/module.hpp"
#include "core/pairs.hpp"
#include "core/path.hpp"

namespace aligncli {

using WithoutGil = nanobind::call_guard<nanobind::gil_scoped_release>;

template <class Item>
using Buffer =
    nanobind::ndarray<Item, nanobind::ndim<1>, nanobind::c_contig, nanobind::device::cpu>;

inline Letters letters_of(const nanobind::bytes& bytes) {
    return {static_cast<const Letter*>(bytes.data()), bytes.size()};
}

// A view of a string's own bytes, if they are all ASCII.
inline std::optional<Letters> ascii_letters(nanobind::handle text) {
    if (!PyUnicode_Check(text.ptr())) throw nanobind::type_error("letters must be a str");
    if (!PyUnicode_IS_ASCII(text.ptr())) return std::nullopt;
    return Letters(PyUnicode_1BYTE_DATA(text.ptr()), PyUnicode_GET_LENGTH(text.ptr()));
}

// The same pairs, after making sure that the scoring has all their letters.
inline const Pairs& checked(const Pairs& pairs, const Scoring& scoring) {
    scoring.require_letters_of(pairs.queries());
    scoring.require_rows_for(pairs.queries());
    scoring.require_letters_of(pairs.targets());
    return pairs;
}

// The members of a struct that crosses to or from Python as a plain tuple.
template <class Struct>
struct Fields {};

// Names all the members of such a struct, in their order.
#define ALIGNCLI_AS_TUPLE(Struct, ...)    \
    template <>                           \
    struct Fields<Struct> {               \
        static auto of(Struct& self) {    \
            auto& [__VA_ARGS__] = self;   \
            return std::tie(__VA_ARGS__); \
        }                                 \
    }

ALIGNCLI_AS_TUPLE(Alignment, score, path);

// In the order of Python's `Path`.
template <>
struct Fields<Path> {
    static auto of(Path& path) {
        return std::tie(path.start.row, path.end.row, path.start.column, path.end.column,
                        path.cigar, path.matches, path.mismatches, path.gaps, path.gap_opens);
    }
};

}  // namespace aligncli

namespace nanobind::detail {

// Letters come as `bytes`. The call holds on to those, so a kernel may read them without the GIL.
template <>
struct type_caster<aligncli::Letters> {
    NB_TYPE_CASTER(aligncli::Letters, const_name("bytes"))

    bool from_python(handle source, uint32_t, cleanup_list* cleanup) noexcept {
        if (!isinstance<bytes>(source)) return false;
        cleanup->append(source.inc_ref().ptr());
        value = aligncli::letters_of(borrow<bytes>(source));
        return true;
    }
};

// A vector of letters goes back as `bytes`.
template <>
struct type_caster<std::vector<uint8_t>> : list_caster<std::vector<uint8_t>, uint8_t> {
    static handle from_cpp(const Value& letters, rv_policy, cleanup_list*) noexcept {
        const auto* const first = reinterpret_cast<const char*>(letters.data());
        return PyBytes_FromStringAndSize(first, Py_ssize_t(letters.size()));
    }
};

template <class Struct>
struct type_caster<Struct,
                   enable_if_t<std::is_function_v<decltype(aligncli::Fields<Struct>::of)>>> {
    NB_TYPE_CASTER(Struct, const_name("tuple"))

    template <class... Field>
    static std::tuple<Field...> values_of(std::tuple<Field&...>);

    bool from_python(handle source, uint32_t flags, cleanup_list* cleanup) noexcept {
        auto fields = aligncli::Fields<Struct>::of(value);
        using Values = decltype(values_of(fields));
        make_caster<Values> caster;
        if (!caster.from_python(source, flags, cleanup)) return false;
        fields = caster.operator Values();
        return true;
    }

    static handle from_cpp(const Struct& source, rv_policy policy, cleanup_list* cleanup) noexcept {
        auto fields = aligncli::Fields<Struct>::of(const_cast<Struct&>(source));  // only read
        return make_caster<decltype(fields)>::from_cpp(fields, policy, cleanup);
    }
};

}  // namespace nanobind::detail
