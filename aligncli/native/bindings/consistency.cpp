// Python's view of consistency/: the accurate method of multiple alignment.
#include "bindings/bindings.hpp"
#include "consistency/backbone.hpp"
#include "consistency/links.hpp"

namespace aligncli {

void bind_consistency(nanobind::module_& module) {
    using namespace consistency;
    using nanobind::bytes, nanobind::class_, nanobind::init, nanobind::keep_alive;
    using Gap = std::pair<float, float>;

    class_<PairModel>(module, "PairModel")
        .def("__init__",
             [](PairModel* self, std::vector<float> odds, size_t letters, Gap short_gap,
                Gap long_gap, float end_gap, float apart, std::vector<float> fragment_end_gaps,
                std::vector<float> short_end_gaps) {
                 new (self) PairModel(std::move(odds), letters, {short_gap.first, short_gap.second},
                                      {long_gap.first, long_gap.second}, end_gap, apart,
                                      std::move(fragment_end_gaps), std::move(short_end_gaps));
             })
        .def("set_vectors",
             [](PairModel& self, std::vector<float> odds,
                const std::vector<std::pair<bytes, bytes>>& vectors) {
                 self.require_sound(odds);
                 self.odds_beside_vectors = std::move(odds);
                 for (const auto& [sequence, own] : vectors) {
                     self.add_vectors(letters_of(sequence),
                                      Vectors(own.c_str(), own.c_str() + own.size()));
                 }
             })
        .def("set_contexts", [](PairModel& self, Context::Factors opening,
                                Context::Factors matching, float near_copy_share) {
            self.opening = {std::move(opening), self.alphabet_size};
            self.matching = {std::move(matching), self.alphabet_size};
            self.near_copy_share = near_copy_share;
        });

    class_<Posteriors>(module, "Posteriors")
        .def(init<const Sequences&>(), keep_alive<1, 2>())
        .def("compute", &Posteriors::compute, WithoutGil())
        .def("misaligned_shares",
             [](const Posteriors& self, size_t query, bytes unknown) {
                 const Letters code = letters_of(unknown);
                 const nanobind::gil_scoped_release release;
                 return self.misaligned_shares(query, code);
             })
        .def("matches", [](const Posteriors& self, size_t one, size_t other) {
            if (one == other || std::max(one, other) >= self.sequences().size()) {
                throw std::invalid_argument("there is no such pair");
            }
            std::vector<std::tuple<size_t, size_t, double>> matches;
            self.for_each(one, other, [&](size_t at, size_t to, int share) {
                matches.emplace_back(at, to, double(share) / SparseMatches::certain);
            });
            return matches;
        });

    using Aligned = std::pair<bytes, std::vector<uint32_t>>;
    module.def("column_posteriors",
               [](const PairModel& model, const Aligned& query, const std::vector<Aligned>& targets,
                  size_t width, float least, Monitor& monitor) {
                   const AlignedLetters own{letters_of(query.first), query.second};
                   std::vector<AlignedLetters> others;
                   for (const auto& [letters, columns] : targets)
                       others.push_back({letters_of(letters), columns});
                   std::vector<uint8_t> shares;
                   {
                       const nanobind::gil_scoped_release release;
                       shares = column_posteriors(model, own, others, width, least, monitor);
                   }
                   return bytes(shares.data(), shares.size());
               });

    class_<LinkedGroup>(module, "LinkedGroup")
        .def(init<const Posteriors&, size_t, float>(), keep_alive<1, 2>())
        .def(init<const Posteriors&, const LinkedGroup&, const LinkedGroup&,
                  const std::vector<float>&, float, Monitor&>(),
             keep_alive<1, 2>(), WithoutGil())
        .def("realign", &LinkedGroup::realign, WithoutGil())
        .def("columns", [](const LinkedGroup& self) {
            std::vector<std::pair<size_t, std::vector<uint32_t>>> columns;
            for (const Member& member : self.group().members) {
                columns.emplace_back(member.sequence, member.columns);
            }
            return columns;
        });

    class_<Backbone>(module, "Backbone")
        .def("__init__",
             [](Backbone* self, const std::vector<bytes>& rows, const std::vector<float>& weights) {
                 std::vector<Letters> views;
                 for (const bytes& row : rows) views.push_back(letters_of(row));
                 new (self) Backbone(views, weights);
             })
        .def("member_profile", &Backbone::member_profile)
        .def("profile",
             [](const Backbone& self, const PairModel& model, bytes sequence, float weight,
                const std::vector<size_t>& partners, float least, Monitor& monitor) {
                 const Letters letters = letters_of(sequence);
                 const nanobind::gil_scoped_release release;
                 return self.profile(model, letters, weight, partners, least, monitor);
             });
}

}  // namespace aligncli
