// Python's view of progressive/: profiles and their alignment.
#include <nanobind/stl/optional.h>

#include "bindings/bindings.hpp"
#include "progressive/align.hpp"
#include "progressive/leftmost.hpp"
#include "progressive/relatives.hpp"
#include "progressive/unrelated.hpp"

namespace aligncli {
namespace {

using nanobind::bytes;
using progressive::ColumnRanges, progressive::BandedBox, progressive::Costs, progressive::Floats,
    progressive::ColumnCounts, progressive::RelativeIndex, progressive::Row;

bytes bytes_of(const Row& row) {
    return bytes(row.data(), row.size());
}

std::vector<bytes> bytes_of(const std::vector<Row>& rows) {
    std::vector<bytes> copies;
    for (const Row& row : rows) copies.push_back(bytes_of(row));
    return copies;
}

std::vector<Letters> views_of(const std::vector<bytes>& rows) {
    std::vector<Letters> views;
    for (const bytes& row : rows) views.push_back(letters_of(row));
    return views;
}

template <class Work>
auto without_gil(Work work) {
    const nanobind::gil_scoped_release release;
    return work();
}

void construct_profile(ColumnCounts* self, const std::vector<bytes>& rows, const Floats& weights) {
    const auto views = views_of(rows);
    without_gil([&] { new (self) ColumnCounts(views, weights); });
}

auto consensus(const std::vector<bytes>& rows, bytes unknown) {
    const auto views = views_of(rows);
    const Letters code = letters_of(unknown);
    auto found = without_gil([&] { return progressive::Consensus(views, code); });
    return std::make_tuple(bytes_of(found.row), std::move(found.support), std::move(found.depth));
}

ColumnCounts merge_profiles(const ColumnCounts& left, bytes left_layout, const ColumnCounts& right,
                            bytes right_layout) {
    const Letters one = letters_of(left_layout), other = letters_of(right_layout);
    return without_gil([&] { return ColumnCounts(left, one, right, other); });
}

// The first row and column of a box, its last ones, and its band.
using BoxTuple = std::tuple<size_t, size_t, size_t, size_t, ColumnRanges>;

std::vector<BoxTuple> unsettled_boxes(bytes first, bytes second, bytes unknown, Monitor& monitor) {
    const Letters one = letters_of(first), other = letters_of(second), code = letters_of(unknown);
    std::vector<BoxTuple> tuples;
    for (const auto& [start, end, band] :
         without_gil([&] { return progressive::unsettled_boxes(one, other, code, monitor); })) {
        tuples.emplace_back(start.row, start.column, end.row, end.column, band);
    }
    return tuples;
}

std::pair<bytes, bytes> align_profiles(const ColumnCounts& first, const ColumnCounts& second,
                                       const Costs& costs, const std::vector<BoxTuple>& tuples,
                                       size_t trace_bytes, Monitor& monitor) {
    std::vector<BandedBox> boxes;
    for (const auto& [row, column, end_row, end_column, band] : tuples) {
        boxes.push_back({{row, column}, {end_row, end_column}, band});
    }
    const auto [one, other] = without_gil(
        [&] { return progressive::align(first, second, costs, boxes, trace_bytes, monitor); });
    return {bytes_of(one), bytes_of(other)};
}

std::vector<bytes> without_empty_columns(const std::vector<bytes>& rows) {
    const auto views = views_of(rows);
    return bytes_of(without_gil([&] { return progressive::without_empty_columns(views); }));
}

std::vector<bytes> with_gaps_leftmost(const std::vector<bytes>& rows,
                                      const std::vector<size_t>& block_sizes, bytes unknown,
                                      Monitor& monitor) {
    const auto views = views_of(rows);
    const Letters codes = letters_of(unknown);
    return bytes_of(without_gil(
        [&] { return progressive::with_gaps_leftmost(views, block_sizes, codes, monitor); }));
}

}  // namespace

void bind_progressive(nanobind::module_& module) {
    nanobind::class_<Costs>(module, "ProfileCosts")
        .def(nanobind::init<std::vector<Floats>, float, float, float, float>());

    nanobind::class_<ColumnCounts>(module, "ColumnCounts")
        .def("__init__", construct_profile)
        .def_ro("width", &ColumnCounts::width)
        .def_ro("weight", &ColumnCounts::weight)
        .def("consensus", [](const ColumnCounts& self, bytes unknown) {
            return bytes_of(self.consensus(letters_of(unknown)));
        });

    nanobind::class_<RelativeIndex>(module, "RelativeIndex")
        .def(
            "__init__",
            [](RelativeIndex* self, const Sequences& sequences, bytes unknown, size_t kmer_size,
               size_t stride) {
                const Letters code = letters_of(unknown);
                without_gil([&] { new (self) RelativeIndex(sequences, code, kmer_size, stride); });
            },
            nanobind::keep_alive<1, 2>())
        .def("closest", [](const RelativeIndex& self, bytes query, size_t count) {
            return self.closest(letters_of(query), count);
        });

    module.def("consensus", consensus);
    module.def("unrelated_stretches", [](bytes row, bytes other) {
        return progressive::unrelated_stretches(letters_of(row), letters_of(other));
    });
    module.def("merge_profiles", merge_profiles);
    module.def("unsettled_boxes", unsettled_boxes);
    module.def("align_profiles", align_profiles);
    module.def("without_empty_columns", without_empty_columns);
    module.def("with_gaps_leftmost", with_gaps_leftmost);
    module.def("spread_row", [](bytes row, bytes layout) {
        return bytes_of(progressive::spread(letters_of(row), letters_of(layout)));
    });
}

}  // namespace aligncli
