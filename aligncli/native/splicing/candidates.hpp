// The places in a genome where a search has to align a query with introns.
#pragma once

#include "similarity/hits.hpp"
#include "splicing/exon_chain.hpp"

namespace aligncli::splicing {

// A chain of HSPs. Its target is a record or, if that is translated, one strand of a record.
struct Candidate {
    size_t query, target;
    size_t query_start, query_end;    // in the query's own letters
    size_t target_start, target_end;  // in bases along that strand
    double nats;
};

// The chains of each pair, from left to right. With `is_translated`, each three targets are the
// frames of one strand.
std::vector<Candidate> candidates_of(const similarity::SeededSearch& search,
                                     const Sequences& targets,
                                     const std::vector<const similarity::Hsps*>& found,
                                     bool is_translated, double nats_per_point,
                                     size_t shortest_intron, Monitor& monitor);

}  // namespace aligncli::splicing
