// Links a sequence to a backbone's columns by its posteriors with some of the backbone's members.
#include "consistency/backbone.hpp"

namespace aligncli::consistency {

Backbone::Backbone(const std::vector<Letters>& rows, const std::vector<float>& weights)
    : group_{{}, progressive::width_of(rows)}, sequences_(rows.size()) {
    if (weights.size() != rows.size()) throw std::invalid_argument("each row needs a weight");
    for (size_t index = 0; index < rows.size(); ++index) {
        Member member{index, weights[index], {}};
        for (size_t column = 0; column < group_.width; ++column) {
            if (rows[index][column] == progressive::gap) continue;
            member.columns.push_back(column);
            sequences_[index].push_back(rows[index][column]);
        }
        group_.members.push_back(std::move(member));
    }
}

progressive::ColumnCounts Backbone::profile(const PairModel& model, Letters sequence, float weight,
                                            const std::vector<size_t>& partners, float least,
                                            Monitor& monitor) const {
    require_fit(sequence, model);
    std::vector<Letters> targets;
    for (size_t partner : partners) {
        if (partner >= sequences_.size()) throw std::invalid_argument("there is no such row");
        require_fit(targets.emplace_back(sequences_[partner]), model);
    }
    const std::vector<SparseMatches> pairs =
        likely_matches(model, sequence, targets, least, monitor);
    std::vector<float> sums(sequence.size() * group_.width);
    float total = 0;
    for (size_t index = 0; index < partners.size(); ++index) {
        const Member& member = group_.members[partners[index]];
        total += member.weight * SparseMatches::certain;
        pairs[index].for_each([&](size_t at, size_t to, int share) {
            sums[at * group_.width + member.columns[to]] += member.weight * share;
        });
    }
    progressive::ColumnCounts counts({sequence}, {weight});
    counts.linked_weight = weight;
    for (uint32_t at = 0; at < sequence.size(); ++at) {
        const float* const row = &sums[at * group_.width];
        for (uint32_t column = 0; column < group_.width; ++column) {
            if (row[column] <= least * total) continue;
            counts.links.push_back({at, column, weight * row[column] / total});
        }
    }
    return counts;
}

progressive::ColumnCounts Backbone::member_profile(size_t number, float weight) const {
    progressive::ColumnCounts counts({sequences_.at(number)}, {weight});
    counts.linked_weight = weight;
    for (uint32_t column : group_.members[number].columns) {
        counts.links.push_back({uint32_t(counts.links.size()), column, weight});
    }
    return counts;
}

}  // namespace aligncli::consistency
