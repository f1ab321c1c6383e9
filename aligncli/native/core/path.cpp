#include "core/path.hpp"

namespace aligncli {

Path Trail::path() const {
    Path path;
    path.start = cell_;
    path.end = end_;
    for (auto run = runs_.rbegin(); run != runs_.rend(); ++run) {
        path.cigar += std::to_string(run->length);
        path.cigar += char(run->step);
        if (run->step == Step::match) {
            path.matches += run->length;
        } else if (run->step == Step::mismatch) {
            path.mismatches += run->length;
        } else {
            path.gaps += run->length;
            ++path.gap_opens;
        }
    }
    return path;
}

}  // namespace aligncli
