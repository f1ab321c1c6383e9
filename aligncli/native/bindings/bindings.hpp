// What the binding files share. `__init__.pyi` describes the module from the Python side.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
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

// The same pairs, after making sure that the scoring has all their letters.
inline const Pairs& checked(const Pairs& pairs, const Scoring& scoring) {
    scoring.require_letters_of(pairs.queries());
    scoring.require_rows_for(pairs.queries());
    scoring.require_letters_of(pairs.targets());
    return pairs;
}

// A path crosses as a plain tuple, in the order of Python's `Path`.
inline auto fields_of(Path path) {
    return std::make_tuple(path.start.row, path.end.row, path.start.column, path.end.column,
                           std::move(path.cigar), path.matches, path.mismatches, path.gaps,
                           path.gap_opens);
}

inline auto fields_of(Alignment alignment) {
    return std::make_pair(alignment.score, fields_of(std::move(alignment.path)));
}

}  // namespace aligncli
