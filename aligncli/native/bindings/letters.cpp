// The passes over the letters in Python's strings: unwrapping, checking, encoding and listing them.
#include <nanobind/stl/string_view.h>

#include "bindings/bindings.hpp"
#include "core/cigar.hpp"
#include "core/encoding.hpp"

namespace aligncli {
namespace {

// The pieces as one string. ASCII is copied straight into it, with no decoding.
template <class Pieces>
nanobind::object joined(const Pieces& pieces, bool is_ascii) {
    if (!is_ascii) {
        std::string text;
        for (std::string_view piece : pieces) text += piece;
        return nanobind::cast(text);
    }
    size_t size = 0;
    for (std::string_view piece : pieces) size += piece.size();
    nanobind::object text = nanobind::steal(PyUnicode_New(Py_ssize_t(size), 127));
    if (!text.is_valid()) throw nanobind::python_error();
    auto* next = static_cast<char*>(PyUnicode_DATA(text.ptr()));
    for (std::string_view piece : pieces) next = std::copy(piece.begin(), piece.end(), next);
    return text;
}

nanobind::list unwrap_lines(const nanobind::str& block, char mark) {
    auto text = nanobind::cast<std::string_view>(block);
    const bool is_ascii = PyUnicode_IS_ASCII(block.ptr());
    nanobind::list lines;
    std::vector<std::string_view> run;
    while (!text.empty()) {
        const std::string_view line = text.substr(0, text.find('\n'));
        text.remove_prefix(std::min(line.size() + 1, text.size()));
        if (line.empty() || line[0] != mark) {
            run.push_back(line);
            continue;
        }
        lines.append(joined(run, is_ascii));
        lines.append(joined(std::array{line}, is_ascii));
        run.clear();
    }
    lines.append(joined(run, is_ascii));
    return lines;
}

// The characters of each string where Python holds them, or nothing if any is beyond ASCII.
std::optional<std::vector<Letters>> ascii_of(const nanobind::list& strings) {
    std::vector<Letters> views;
    views.reserve(strings.size());
    for (nanobind::handle string : strings) {
        const auto view = ascii_letters(string);
        if (!view) return std::nullopt;
        views.push_back(*view);
    }
    return views;
}

bool are_encodable(const nanobind::list& strings, Letters codes) {
    const Encoding encoding(codes);
    const auto views = ascii_of(strings);
    return views && std::all_of(views->begin(), views->end(),
                                [&](Letters characters) { return encoding.covers(characters); });
}

std::optional<Sequences> encode(const nanobind::list& strings, Letters codes) {
    const Encoding encoding(codes);
    const auto views = ascii_of(strings);
    if (!views) return std::nullopt;
    return encoding.sequences(*views);
}

}  // namespace

void bind_letters(nanobind::module_& module) {
    module.def("unwrap_lines", unwrap_lines);
    module.def("are_encodable", are_encodable);
    module.def("encode", encode);
    module.def("paired_cigar", paired_cigar);
    module.def("mismatch_string", mismatch_string);
    module.def("columns_in_doubt", [](std::string_view cigar, size_t row, size_t column,
                                      Letters query, Letters target, Letters is_unknown) {
        return columns_in_doubt(runs_of(cigar), {row, column}, query, target, is_unknown);
    });
    module.def("marked_columns", marked_columns);
}

}  // namespace aligncli
