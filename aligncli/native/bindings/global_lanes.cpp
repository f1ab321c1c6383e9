// Python's view of pairwise/global_lanes: whole batches of global alignments.
#include "pairwise/global_lanes.hpp"

#include "bindings/bindings.hpp"

namespace aligncli {
namespace {

auto global_results(const Pairs& pairs, const Scoring& scoring, bool wants_paths, Monitor& monitor,
                    const TileLimits& limits) {
    checked(pairs, scoring);
    const size_t used = std::max(pairs.queries().alphabet_size(), pairs.targets().alphabet_size());
    GlobalResults results =
        align_globally(pairs, scoring.has_profiles() ? scoring : scoring.first_letters(used),
                       wants_paths, monitor, limits);
    std::vector<decltype(fields_of(Path{}))> paths;
    paths.reserve(results.paths.size());
    for (Path& path : results.paths) paths.push_back(fields_of(std::move(path)));
    return std::make_tuple(std::move(results.scores), std::move(paths), results.in_lanes);
}

}  // namespace

void bind_global_lanes(nanobind::module_& module) {
    module.def("align_globally", global_results, WithoutGil());
}

}  // namespace aligncli
