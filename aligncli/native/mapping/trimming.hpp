// The part of a record that is placed: without outer N, and without the poor ends of a read.
#pragma once

#include <utility>

#include "core/sequences.hpp"

namespace aligncli::mapping {

using Span = std::pair<size_t, size_t>;

struct Trimming {
    int min_quality;
    bool are_traces;
    Letter unknown;

    // `qualities` are Phred+33, as in FASTQ, or empty.
    Span good_part(Letters letters, Letters qualities) const;
};

}  // namespace aligncli::mapping
