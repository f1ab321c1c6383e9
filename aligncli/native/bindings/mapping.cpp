// Python's view of mapping/ and pileup/: the places of DNA on a reference, and what it shows there.
#include <cmath>

#include "bindings/bindings.hpp"
#include "pileup/pileup.hpp"

namespace aligncli {

ALIGNCLI_AS_TUPLE(mapping::Piece, target, is_minus, is_repeat, path);
ALIGNCLI_AS_TUPLE(mapping::Placement, good, pieces, is_multimer);
ALIGNCLI_AS_TUPLE(pileup::Breakpoint, target, position, keeps_left);
ALIGNCLI_AS_TUPLE(pileup::LooseEnd, side, length, is_major);
ALIGNCLI_AS_TUPLE(pileup::TargetFindings, target, calls, shown);
ALIGNCLI_AS_TUPLE(pileup::Findings, targets, junctions, loose_ends);
ALIGNCLI_AS_TUPLE(pileup::Totals, records, off_target, multimers, split, good_bases, aligned_bases,
                  piled_bases);

template <>
struct Fields<pileup::Call> {
    static auto of(const pileup::Call& call) {
        return std::make_tuple(call.start, call.end, call.letters, int(call.verdict),
                               std::llround(call.support), std::llround(call.depth), call.is_major);
    }
};

template <>
struct Fields<pileup::CalledJunction> {
    static auto of(const pileup::CalledJunction& each) {
        return std::make_tuple(each.first, each.second, each.letters, int(each.verdict), each.reads,
                               std::llround(each.depth), each.is_major);
    }
};

namespace {

using mapping::Mapper, mapping::Placements, mapping::Trimming, pileup::Pileup;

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
    const auto spell = [&](pileup::Bases& letters) {
        for (char& letter : letters) letter = spellings.at(letter);
    };
    pileup::Findings found = piled.findings(min_quality, min_frequency, monitor);
    for (pileup::TargetFindings& target : found.targets) {
        for (pileup::Call& call : target.calls) spell(call.letters);
    }
    for (pileup::Junction& junction : found.junctions) spell(junction.letters);
    return found;
}

}  // namespace

void bind_mapping(nanobind::module_& module) {
    using nanobind::class_, nanobind::init, nanobind::keep_alive;

    class_<Trimming>(module, "Trimming")
        .def(init<int, bool, Letter>())
        .def("good_part", [](const Trimming& trimming, Letters letters, Letters qualities) {
            if (qualities.size() && qualities.size() != letters.size()) {
                throw std::invalid_argument("each letter needs a quality, or none");
            }
            return trimming.good_part(letters, qualities);
        });

    class_<Placements>(module, "Placements")
        .def(init<std::vector<mapping::Placement>>())
        .def("fields", [](const Placements& placements) -> auto& { return placements.all; })
        .def("matches", matches_of);

    class_<Mapper>(module, "Mapper")
        .def(init<const Sequences&, const std::vector<bool>&, const Scoring&, Letters>())
        .def("place", &Mapper::place, WithoutGil());

    class_<Pileup>(module, "Pileup")
        .def(init<const Mapper&, Letters, bool>(), keep_alive<1, 2>())
        .def("add", &Pileup::add, WithoutGil())
        .def("findings", findings, WithoutGil())
        .def("depths", &Pileup::depths, WithoutGil())
        .def("size", &Pileup::bytes)
        .def("new_circles", &Pileup::new_circles)
        .def("totals", &Pileup::totals);
}

}  // namespace aligncli
