// Python's view of pairwise/ and lattice/: optimal alignments and distances.
#include "bindings/bindings.hpp"
#include "lattice/lattice.hpp"
#include "pairwise/distances.hpp"
#include "pairwise/lanes.hpp"
#include "pairwise/lcp_array.hpp"
#include "pairwise/lower_bound.hpp"
#include "pairwise/pair_aligner.hpp"

namespace aligncli {

ALIGNCLI_AS_TUPLE(BatchResults, scores, paths, in_lanes);

namespace {

Scoring for_letters_in(const Pairs& pairs, const Scoring& scoring) {
    checked(pairs, scoring);
    if (scoring.has_profiles()) return scoring;
    const size_t used = std::max(pairs.queries().alphabet_size(), pairs.targets().alphabet_size());
    return scoring.first_letters(used);
}

auto batch_results(const Pairs& pairs, const Scoring& scoring, Mode mode, bool wants_paths,
                   Monitor& monitor, const TileLimits& limits, Score threshold) {
    return align_batch(pairs, for_letters_in(pairs, scoring), mode, wants_paths, monitor, limits,
                       threshold);
}

// The most alignments, their least score, and where each known one starts with its CIGAR.
using Wanted = std::tuple<size_t, Score, std::vector<std::tuple<uint32_t, uint32_t, std::string>>>;

auto tiled_waterman_eggert(const Pairs& pairs, const Scoring& scoring, Monitor& monitor,
                           const TileLimits& limits, const std::vector<Wanted>& wanted,
                           size_t memory) {
    if (wanted.size() != pairs.size()) throw std::invalid_argument("each pair needs its limits");
    const Scoring used = for_letters_in(pairs, scoring);
    auto next = wanted.begin();
    TiledAligner aligner(used, Mode::local, monitor, limits);
    return pairs.map([&](Letters query, Letters target) {
        const auto& [count, least, known] = *next++;
        MoreAlignments more{count, least, {}};
        for (const auto& [row, column, cigar] : known) {
            more.known.emplace_back().start = {row, column};
            more.known.back().cigar = cigar;
        }
        return aligner.waterman_eggert(query, target, more, memory);
    });
}

// Holds the GIL, which is what lets threads share one aligner.
std::optional<Alignment> align_pair(PairAligner& aligner, const nanobind::str& query,
                                    const nanobind::str& target) {
    const auto rows = ascii_letters(query), columns = ascii_letters(target);
    return rows && columns ? aligner.align(*rows, *columns) : std::nullopt;
}

auto lower_bounds(const Pairs& pairs, const Scoring& scoring, Mode mode, Monitor& monitor,
                  const TileLimits& limits) {
    return checked(pairs, scoring).map([&](Letters query, Letters target) {
        scoring.require_no_overflow(query.size() + target.size());
        return lower_bound(query, target, scoring, mode, limits, monitor).score;
    });
}

auto reversed_among(const Pairs& pairs, bool only_rivals, Monitor& monitor,
                    const TileLimits& limits) {
    const auto both =
        pairs.map([](Letters query, Letters target) { return LetterPair(query, target); });
    return reversed_pairs(both, only_rivals, monitor, limits);
}

auto screened_scores(const Pairs& pairs, const Scoring& scoring, double nats_per_unit,
                     double excess, Monitor& monitor) {
    return screened_local_scores(checked(pairs, scoring), scoring, nats_per_unit, excess, monitor);
}

void fill_lcp_array(const Buffer<const uint8_t>& text, const Buffer<const int32_t>& suffixes,
                    const Buffer<int32_t>& lcp, Monitor& monitor) {
    const size_t size = text.size();
    if (suffixes.size() != size || lcp.size() != size) {
        throw std::invalid_argument("the arrays have the wrong sizes");
    }
    lcp_array({text.data(), size}, suffixes.data(), lcp.data(), monitor);
}

}  // namespace

void bind_pairwise(nanobind::module_& module) {
    nanobind::enum_<Mode>(module, "Mode")
        .value("GLOBAL", Mode::global)
        .value("FREE_QUERY_ENDS", Mode::free_query_ends)
        .value("FREE_TARGET_ENDS", Mode::free_target_ends)
        .value("FREE_BOTH_ENDS", Mode::free_both_ends)
        .value("LOCAL", Mode::local);

    nanobind::class_<TileLimits>(module, "TileLimits")
        .def(nanobind::init<>())
        .def_rw("column_bytes", &TileLimits::column_bytes)
        .def_rw("tile_bytes", &TileLimits::tile_bytes)
        .def_rw("checkpoint_bytes", &TileLimits::checkpoint_bytes)
        .def_rw("anchor_spacing", &TileLimits::anchor_spacing)
        .def_rw("threads", &TileLimits::threads)
        .def_rw("uses_lanes", &TileLimits::uses_lanes);
    module.attr("NO_BOUND") = no_bound;

    nanobind::class_<PairAligner>(module, "PairAligner")
        .def(nanobind::init<const Scoring&, Mode, Letters, bool>())
        .def("align", align_pair);

    module.def("tiled_waterman_eggert", tiled_waterman_eggert, WithoutGil());
    module.def("align_batch", batch_results, WithoutGil());
    module.def("reversed_pairs", reversed_among, WithoutGil());
    module.def("lower_bounds", lower_bounds, WithoutGil());
    module.def("screened_local_scores", screened_scores, WithoutGil());
    module.def("edit_distances", edit_distances, WithoutGil());
    module.def("indel_distances", indel_distances, WithoutGil());
    module.def("hamming_distances", hamming_distances, WithoutGil());
    module.def("ungapped_paths", ungapped_paths, WithoutGil());
    module.def("fill_lcp_array", fill_lcp_array, WithoutGil());
    module.def("best_moves", lattice::best_moves, WithoutGil());
}

}  // namespace aligncli
