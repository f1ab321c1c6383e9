// Python's view of index/: building an index and reading its file.
#include <numeric>
#include <utility>

#include "bindings/bindings.hpp"
#include "index/partition.hpp"
#include "index/variants.hpp"

namespace aligncli {
namespace {

void fill_partition(const Buffer<const uint8_t>& symbols, const Buffer<const int32_t>& suffixes,
                    size_t sample_step, const Buffer<uint64_t>& blocks,
                    const Buffer<uint32_t>& samples, Monitor& monitor) {
    const size_t length = symbols.size();
    if (length > INT32_MAX || suffixes.size() != length || !sample_step ||
        sample_step > INT32_MAX || blocks.nbytes() != block_count(length) * sizeof(RankBlock) ||
        samples.size() != sample_count(length, sample_step)) {
        throw std::invalid_argument("the arrays have the wrong sizes");
    }
    build_partition({symbols.data(), length}, suffixes.data(), sample_step,
                    reinterpret_cast<RankBlock*>(blocks.data()), samples.data(), monitor);
}

bool encode_in_place(const Buffer<uint8_t>& characters, Letters numbers,
                     const Buffer<uint8_t>& variants) {
    if (variants.size() != divide_up(characters.size(), 4)) {
        throw std::invalid_argument("the arrays have the wrong sizes");
    }
    return split_variants(characters.data(), characters.size(), Encoding(numbers), variants.data());
}

// The lengths of some records, from their part of the table of starts.
std::vector<size_t> lengths_in(const Pages& pages, size_t starts_offset, size_t records) {
    std::vector<size_t> lengths;
    auto start = pages.number<uint64_t>(starts_offset);
    for (size_t record = 1; record <= records; ++record) {
        const auto end = pages.number<uint64_t>(starts_offset + record * sizeof(uint64_t));
        if (end < start) throw DamagedIndex("its records are out of order");
        lengths.push_back(end - std::exchange(start, end));
    }
    return lengths;
}

Sequences sequences_in(const Pages& pages, size_t offset, size_t starts_offset, size_t records,
                       size_t alphabet_size) {
    const std::vector<size_t> lengths = lengths_in(pages, starts_offset, records);
    const size_t count = std::accumulate(lengths.begin(), lengths.end(), size_t{0});
    Sequences sequences = Sequences::in_place(pages.read(offset, count), lengths);
    if (sequences.alphabet_size() > alphabet_size) {
        throw DamagedIndex("a letter is outside its alphabet");
    }
    return sequences;
}

}  // namespace

void bind_index(nanobind::module_& module) {
    using nanobind::class_, nanobind::keep_alive;

    nanobind::exception<DamagedIndex>(module, "DamagedIndexError");

    class_<Pages>(module, "Pages")
        .def(
            "__init__",
            [](Pages* self, const Buffer<const uint8_t>& file, size_t page_count) {
                new (self) Pages({file.data(), file.size()}, page_count);
            },
            keep_alive<1, 2>())
        .def("check",
             [](const Pages& pages, size_t offset, size_t count) { pages.read(offset, count); })
        .def("lengths", lengths_in)
        .def("sequences", sequences_in, keep_alive<0, 1>(), WithoutGil());

    module.def("encode_in_place", encode_in_place);
    module.def("with_variants", join_variants);
    module.def("fill_partition", fill_partition, WithoutGil());
}

}  // namespace aligncli
