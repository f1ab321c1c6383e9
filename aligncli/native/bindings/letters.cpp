// The passes over the letters in Python's strings: unwrapping, checking, encoding and listing them.

#include <nanobind/stl/optional.h>
#include <nanobind/stl/string_view.h>

#include "bindings/bindings.hpp"
#include "core/cigar.hpp"
#include "core/encoding.hpp"

namespace aligncli {
namespace {

nanobind::list unwrap_lines(std::string_view text, char mark) {
    nanobind::list lines;
    std::string run;
    while (!text.empty()) {
        const std::string_view line = text.substr(0, text.find('\n'));
        text.remove_prefix(std::min(line.size() + 1, text.size()));
        if (line.empty() || line[0] != mark) {
            run += line;
            continue;
        }
        lines.append(run);
        lines.append(line);
        run.clear();
    }
    lines.append(run);
    return lines;
}

// The characters of each string where Python holds them, or nothing if any is beyond ASCII.
std::optional<std::vector<Letters>> ascii_of(const nanobind::list& strings) {
    std::vector<Letters> views;
    views.reserve(strings.size());
    for (nanobind::handle string : strings) {
        if (!PyUnicode_Check(string.ptr())) throw nanobind::type_error("letters must be a str");
        if (!PyUnicode_IS_ASCII(string.ptr())) return std::nullopt;
        views.emplace_back(PyUnicode_1BYTE_DATA(string.ptr()), PyUnicode_GET_LENGTH(string.ptr()));
    }
    return views;
}

bool are_encodable(const nanobind::list& strings, const nanobind::bytes& codes) {
    const Encoding encoding(letters_of(codes));
    const auto views = ascii_of(strings);
    return views && encoding.covers(*views);
}

std::optional<Sequences> encode(const nanobind::list& strings, const nanobind::bytes& codes) {
    const Encoding encoding(letters_of(codes));
    const auto views = ascii_of(strings);
    if (!views) return std::nullopt;
    return encoding.sequences(*views);
}

}  // namespace

void bind_letters(nanobind::module_& module) {
    module.def("unwrap_lines", unwrap_lines);
    module.def("are_encodable", are_encodable);
    module.def("encode", encode);
    module.def("mismatch_string", mismatch_string);
    module.def("marked_columns", [](std::string_view cigar, nanobind::bytes query,
                                    nanobind::bytes target, nanobind::bytes marks) {
        return marked_columns(cigar, letters_of(query), letters_of(target), letters_of(marks));
    });
}

}  // namespace aligncli
