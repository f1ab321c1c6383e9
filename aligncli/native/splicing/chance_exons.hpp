// Tells the exons of a gene from those that chance explains.
#pragma once

#include "core/path.hpp"
#include "splicing/model.hpp"
#include "splicing/tuning.hpp"

namespace aligncli::splicing {

// A part of a route between two introns, and the evidence for it.
struct Exon {
    Cell start, end;
    size_t edits = 0;
    double nats = 0;  // of its best stretch
    double ending_here = 0;

    // Takes the next column.
    void add(double column_nats, bool is_edit) {
        edits += is_edit;
        ending_here = std::max(ending_here + column_nats, 0.0);
        nats = std::max(nats, ending_here);
    }
};

// The numbers of the exons that are no chance, in a table of so many cells. There is at least one.
std::vector<size_t> real_exons(const std::vector<Exon>& exons, double cells, const Shape& shape,
                               const IntronCosts& costs);

}  // namespace aligncli::splicing
