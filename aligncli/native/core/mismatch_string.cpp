// Walks along a CIGAR and its target.
#include "core/mismatch_string.hpp"

#include <charconv>
#include <utility>

#include "core/path.hpp"

namespace aligncli {

std::string mismatch_string(std::string_view cigar, std::string_view target) {
    std::string text;
    size_t matches = 0;
    for (const char *next = cigar.data(), *end = next + cigar.size(); next != end; ++next) {
        size_t count = 0;
        next = std::from_chars(next, end, count).ptr;
        if (next == end) throw std::invalid_argument("the CIGAR is malformed");
        const auto step = Step(*next);
        if (step == Step::down) continue;
        if (count > target.size()) throw std::invalid_argument("the CIGAR runs past its target");
        const std::string_view letters = target.substr(0, count);
        target.remove_prefix(count);
        if (step == Step::match) {
            matches += count;
        } else if (step == Step::right) {
            text.append(std::to_string(std::exchange(matches, 0))).append("^").append(letters);
        } else {
            for (char letter : letters) text += std::to_string(std::exchange(matches, 0)) + letter;
        }
    }
    return text + std::to_string(matches);
}

}  // namespace aligncli
