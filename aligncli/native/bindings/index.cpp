// Python's view of index/: building an FM-index and reading its file.
#include "bindings/bindings.hpp"
#include "index/partition.hpp"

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
             [](const Pages& pages, size_t offset, size_t count) { pages.read(offset, count); });

    module.def("fill_partition", fill_partition, WithoutGil());
}

}  // namespace aligncli
