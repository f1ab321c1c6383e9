// Python's view of occurrences/: every place where a pattern occurs within k edits.
#include "bindings/bindings.hpp"
#include "occurrences/find.hpp"

namespace aligncli {

ALIGNCLI_AS_TUPLE(Strands, plus, minus);
ALIGNCLI_AS_TUPLE(HitRules, edits, hamming, all_ends, best);

namespace {

auto occurrences(const Sequences& patterns, Strands strands, const Text& text, PieceFilter* pieces,
                 const Matching& matching, const HitRules& rules, size_t most_bytes,
                 Monitor& monitor) {
    Occurrences found = [&] {
        nanobind::gil_scoped_release without_gil;
        return find_occurrences(patterns, strands, text, pieces, matching, rules,
                                MemoryBudget(most_bytes), monitor);
    }();
    std::vector<nanobind::bytes> packed;
    for (std::vector<Hit>& own : found.hits) {
        const std::vector<Hit> hits = std::move(own);
        packed.emplace_back(static_cast<const void*>(hits.data()), hits.size() * sizeof(Hit));
    }
    return std::make_pair(std::move(packed), std::move(found.paths));
}

}  // namespace

void bind_occurrences(nanobind::module_& module) {
    using nanobind::arg, nanobind::class_, nanobind::init, nanobind::keep_alive;

    class_<Matching>(module, "Matching")
        .def(init<Letters, std::vector<std::vector<Letter>>, Letters>());

    class_<Text>(module, "Text")
        .def(init<Letters, std::vector<size_t>, std::vector<size_t>>(), keep_alive<1, 2>())
        .def(init<const Pages&, size_t, size_t, size_t, std::vector<size_t>>(), keep_alive<1, 2>());

    using Places = std::vector<std::tuple<size_t, size_t, size_t, size_t>>;
    class_<PieceFilter>(module, "PieceFilter")
        .def(
            "__init__",
            [](PieceFilter* self, const Pages& pages, const Places& places, size_t sample_step,
               Letters symbols, const Matching& matching, size_t longest_piece,
               size_t most_places) {
                std::vector<Partition> partitions;
                for (const auto& [start, length, blocks, samples] : places) {
                    partitions.emplace_back(pages, start, length, blocks, samples, sample_step);
                }
                new (self) PieceFilter(std::move(partitions), symbols, matching, longest_piece,
                                       most_places);
            },
            keep_alive<1, 2>());

    module.def("occurrences", occurrences, arg(), arg(), arg(), arg().none(), arg(), arg(), arg(),
               arg());
}

}  // namespace aligncli
