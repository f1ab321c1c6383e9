// Turns the steps of a traceback into a CIGAR and its counts.
#include "core/path.hpp"

#include <charconv>
#include <limits>

namespace aligncli {
namespace {

// Most runs have one or two digits, and a branch between those could not be predicted.
char* write_number(char* next, char* end, size_t number) {
    if (number >= 100) return std::to_chars(next, end, number).ptr;
    *next = char('0' + number / 10);
    next += number >= 10;
    *next = char('0' + number % 10);
    return next + 1;
}

}  // namespace

void Trail::grow() {
    capacity_ = std::max<size_t>(4 * capacity_, 128);
    std::unique_ptr<Run[]> larger(new Run[capacity_]);
    std::copy_n(runs_.get(), closed_, larger.get());
    runs_ = std::move(larger);
}

Path Trail::path() const {
    Path path;
    path.start = cell_;
    path.end = end_;
    // A local buffer takes most CIGARs whole, so that their string is allocated once.
    constexpr size_t longest_run = std::numeric_limits<size_t>::digits10 + 2;
    std::array<char, 2048> buffer;
    char* next = buffer.data();
    for (size_t left = closed_ + 1; left > 0; --left) {
        const Run run = left > closed_ ? open_ : runs_[left - 1];
        const auto step = Step(run);
        const size_t length = run >> 8;
        if (length == 0) continue;
        if (size_t(next - buffer.data()) + longest_run > buffer.size()) {
            path.cigar.append(buffer.data(), next);
            next = buffer.data();
        }
        next = write_number(next, next + longest_run, length);
        *next++ = char(step);
        const size_t is_gap = size_t{step == Step::down} + size_t{step == Step::right};
        path.matches += length * (step == Step::match);
        path.mismatches += length * (step == Step::mismatch);
        path.gaps += length * is_gap;
        path.gap_opens += is_gap;
    }
    path.cigar.append(buffer.data(), next);
    return path;
}

}  // namespace aligncli
