#include "core/path.hpp"

#include <charconv>

namespace aligncli {

Path Trail::path() const {
    Path path;
    path.start = cell_;
    path.end = end_;
    path.cigar.reserve(3 * runs_.size());
    for (auto run = runs_.rbegin(); run != runs_.rend(); ++run) {
        char text[24];
        char* const step = std::to_chars(text, text + sizeof text - 1, run->length).ptr;
        *step = char(run->step);
        path.cigar.append(text, step + 1);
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
