// The columns of an alignment from which a tree is made, and the distances between its rows.
#pragma once

#include "trees/distances.hpp"

namespace aligncli::trees {

// Each column counts as often as its weight says. Codes from `known` on are gaps or ambiguous.
struct Sites {
    const Sequences& rows;
    size_t known;
    std::vector<uint32_t> weights;

    // Throws unless all rows have a code for each weight.
    void check() const {
        if (known > 32) throw std::invalid_argument("there are too many letters");
        for (size_t row = 0; row < rows.size(); ++row) {
            if (rows[row].size() != weights.size())
                throw std::invalid_argument("the rows differ in length");
        }
        if (std::accumulate(weights.begin(), weights.end(), uint64_t{0}) > INT32_MAX) {
            throw std::invalid_argument("there are too many columns");
        }
    }
};

// Fills two square matrices: the columns in which both rows are known, and those of them in which
// they differ. The work is counted in rows.
void count_differences(const Sites& sites, int32_t* compared, int32_t* different, Monitor& monitor);

// A model of substitution, by how the log-likelihood of each pair of letters changes with the
// logarithm of their distance, at some rising distances.
constexpr size_t tabulated_distances = 16;
struct SubstitutionModel {
    std::array<float, tabulated_distances> distances;
    std::vector<std::array<float, tabulated_distances>> slopes;  // for each two known letters
};

// The lower triangle of maximum-likelihood distances, which are at most the model's last.
Rows likeliest_distances(const Sites& sites, const SubstitutionModel& model, Monitor& monitor);

}  // namespace aligncli::trees
