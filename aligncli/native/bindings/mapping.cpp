// Python's view of mapping/ and pileup/: the places of DNA on a reference, and what it shows there.
#include <cmath>

#include "bindings/bindings.hpp"
#include "pileup/pileup.hpp"

namespace aligncli {
namespace {

using mapping::Mapper, mapping::Placements, pileup::Pileup;
using PathFields = decltype(fields_of(Path{}));
using PieceFields = std::tuple<size_t, bool, bool, PathFields>;
using PlacementFields = std::tuple<mapping::Span, std::vector<PieceFields>, bool>;

Placements placements_of(const std::vector<PlacementFields>& fields) {
    Placements placements;
    for (const auto& [good, pieces, is_multimer] : fields) {
        placements.all.push_back({good, {}, is_multimer});
        for (const auto& [target, is_minus, is_repeat, path] : pieces) {
            const auto& [top, bottom, left, right, cigar, matches, mismatches, gaps, opens] = path;
            placements.all.back().pieces.push_back(
                {target, is_minus, is_repeat,
                 Path{{top, left}, {bottom, right}, cigar, matches, mismatches, gaps, opens}});
        }
    }
    return placements;
}

std::vector<PlacementFields> placement_fields(const Placements& placements) {
    std::vector<PlacementFields> fields;
    for (const auto& [good, pieces, is_multimer] : placements.all) {
        std::vector<PieceFields> own;
        for (const auto& [target, is_minus, is_repeat, path] : pieces) {
            own.emplace_back(target, is_minus, is_repeat, fields_of(path));
        }
        fields.emplace_back(good, std::move(own), is_multimer);
    }
    return fields;
}

size_t matches_of(const Placements& placements) {
    size_t matches = 0;
    for (const auto& placement : placements.all) {
        for (const auto& piece : placement.pieces) matches += piece.path.matches;
    }
    return matches;
}

// Letters cross as text, in the spelling of each code.
auto findings(Pileup& piled, int min_quality, double min_frequency, const std::string& spellings,
              Monitor& monitor) {
    const auto spelt = [&](std::string letters) {
        for (char& letter : letters) letter = spellings.at(letter);
        return letters;
    };
    const auto side = [](pileup::Breakpoint each) {
        return std::tuple{each.target, each.position, each.keeps_left};
    };
    using Side = decltype(side({}));
    using Call = std::tuple<int64_t, int64_t, std::string, int, int64_t, int64_t, bool>;
    std::vector<std::tuple<size_t, std::vector<Call>, std::vector<std::pair<int64_t, int64_t>>>>
        targets;
    std::vector<std::tuple<Side, Side, std::string, int, int64_t, int64_t, bool>> junctions;
    std::vector<std::tuple<Side, size_t, bool>> loose_ends;
    pileup::Findings found = piled.findings(min_quality, min_frequency, monitor);
    for (auto& [target, calls, shown] : found.targets) {
        std::vector<Call> own;
        for (const pileup::Call& call : calls) {
            own.emplace_back(call.start, call.end, spelt(call.letters), int(call.verdict),
                             std::llround(call.support), std::llround(call.depth), call.is_major);
        }
        targets.emplace_back(target, std::move(own), std::move(shown));
    }
    for (const pileup::CalledJunction& each : found.junctions) {
        junctions.emplace_back(side(each.first), side(each.second), spelt(each.letters),
                               int(each.verdict), each.reads, std::llround(each.depth),
                               each.is_major);
    }
    for (const auto& [place, length, is_major] : found.loose_ends)
        loose_ends.emplace_back(side(place), length, is_major);
    return std::tuple{std::move(targets), std::move(junctions), std::move(loose_ends)};
}

}  // namespace

void bind_mapping(nanobind::module_& module) {
    using nanobind::bytes, nanobind::class_, nanobind::keep_alive;
    using Released = nanobind::gil_scoped_release;

    class_<mapping::Trimming>(module, "Trimming")
        .def(nanobind::init<int, bool, Letter>())
        .def("good_part", [](const mapping::Trimming& trimming, bytes letters, bytes qualities) {
            if (qualities.size() && qualities.size() != letters.size()) {
                throw std::invalid_argument("each letter needs a quality, or none");
            }
            return trimming.good_part(letters_of(letters), letters_of(qualities));
        });

    class_<Placements>(module, "Placements")
        .def("__init__",
             [](Placements* self, const std::vector<PlacementFields>& fields) {
                 new (self) Placements(placements_of(fields));
             })
        .def("fields", placement_fields)
        .def("matches", matches_of);

    class_<Mapper>(module, "Mapper")
        .def("__init__",
             [](Mapper* self, const Sequences& targets, const std::vector<bool>& circles,
                const Scoring& scoring, bytes complements) {
                 new (self) Mapper(targets, circles, scoring, letters_of(complements));
             })
        .def("place", [](const Mapper& mapper, const Sequences& records, bytes qualities,
                         const mapping::Trimming& trimming, Monitor& monitor) {
            const Letters spelt = letters_of(qualities);
            const Released released;
            return mapper.place(records, spelt, trimming, monitor);
        });

    class_<Pileup>(module, "Pileup")
        .def(
            "__init__",
            [](Pileup* self, const Mapper& mapper, bytes masks, bool are_contigs) {
                new (self) Pileup(mapper, letters_of(masks), are_contigs);
            },
            keep_alive<1, 2>())
        .def(
            "add",
            [](Pileup& piled, const Sequences& records, bytes qualities, const Placements& placed) {
                const Letters spelt = letters_of(qualities);
                const Released released;
                piled.add(records, spelt, placed);
            })
        .def("findings", findings, WithoutGil())
        .def("depths", &Pileup::depths, WithoutGil())
        .def("size", &Pileup::bytes)
        .def("new_circles", &Pileup::new_circles)
        .def("totals", [](const Pileup& piled) {
            const pileup::Totals& all = piled.totals();
            return std::tuple{all.records,    all.off_target,    all.multimers,  all.split,
                              all.good_bases, all.aligned_bases, all.piled_bases};
        });
}

}  // namespace aligncli
