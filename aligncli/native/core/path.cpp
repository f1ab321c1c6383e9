// Turns the steps of a traceback into a CIGAR and its counts.
#include "core/path.hpp"

#include <charconv>

namespace aligncli {
namespace {

size_t digit_count(size_t number) {
    size_t count = 1;
    for (; number >= 10; number /= 10) ++count;
    return count;
}

}  // namespace

Path Trail::path() const {
    Path path;
    path.start = cell_;
    path.end = end_;
    size_t characters = 0;
    for (const Run& run : runs_) characters += digit_count(run.length) + 1;
    path.cigar.resize(characters);
    char* next = path.cigar.data();
    char* const end = next + characters;
    for (auto run = runs_.rbegin(); run != runs_.rend(); ++run) {
        next = std::to_chars(next, end, run->length).ptr;
        *next++ = char(run->step);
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
