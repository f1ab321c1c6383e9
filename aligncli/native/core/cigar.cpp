// Reads a CIGAR, and checks that it fits its letters.
#include "core/cigar.hpp"

#include <charconv>

namespace aligncli {

std::vector<CigarRun> runs_of(std::string_view cigar) {
    std::vector<CigarRun> runs;
    for (const char *next = cigar.data(), *end = next + cigar.size(); next != end; ++next) {
        size_t length = 0;
        next = std::from_chars(next, end, length).ptr;
        if (next == end || length == 0 || length > UINT32_MAX) {
            throw std::invalid_argument("the CIGAR is malformed");
        }
        runs.push_back({Step(*next), length});
    }
    return runs;
}

Cell Route::end() const {
    Cell cell = start;
    for (const auto [step, length] : runs) cell = cell.after(step, length);
    return cell;
}

void Route::append(const std::vector<CigarRun>& more) {
    for (const auto [step, length] : more) append(step, length);
}

Route Route::between_rows(std::optional<size_t> first, std::optional<size_t> end) const {
    Route part{start};
    Cell cell = start;
    for (const auto [step, length] : runs) {
        const Cell from = std::exchange(cell, cell.after(step, length));
        if (first && cell.row <= *first) {
            part.start = cell;
        } else if (!end || from.row < *end) {
            const size_t head = first && *first > from.row ? *first - from.row : 0;
            const size_t tail = end && cell.row > *end ? cell.row - *end : 0;
            if (head) part.start = from.after(step, head);
            part.append(step, length - head - tail);
        }
    }
    return part;
}

Path Route::path(Letters query, Letters target) const {
    Trail trail(end());
    for (auto run = runs.rbegin(); run != runs.rend(); ++run) {
        if (run->step != Step::match) trail.step_back(run->step, run->length);
        for (size_t count = 0; run->step == Step::match && count < run->length; ++count) {
            trail.step_back_over_pair(query[trail.row() - 1], target[trail.column() - 1]);
        }
    }
    return trail.path();
}

std::string paired_cigar(std::string_view cigar) {
    std::string text;
    size_t pairs = 0;
    for (const auto [step, length] : runs_of(cigar)) {
        if (step == Step::match || step == Step::mismatch) {
            pairs += length;
            continue;
        }
        if (pairs) text += std::to_string(std::exchange(pairs, 0)) + '=';
        text += std::to_string(length) + char(step);
    }
    return pairs ? text + std::to_string(pairs) + '=' : text;
}

std::vector<Cell> paired_cells(const Path& path) {
    std::vector<Cell> cells;
    Cell cell = path.start;
    for (const auto [step, length] : runs_of(path.cigar)) {
        for (size_t count = 0; count < length; ++count) {
            cell = cell.after(step);
            if (step == Step::match || step == Step::mismatch) cells.push_back(cell);
        }
    }
    return cells;
}

std::string mismatch_string(std::string_view cigar, std::string_view target) {
    std::string text;
    size_t matches = 0;
    for (const auto [step, length] : runs_of(cigar)) {
        if (step == Step::down) continue;
        if (length > target.size()) throw std::invalid_argument("the CIGAR runs past its target");
        const std::string_view letters = target.substr(0, length);
        target.remove_prefix(length);
        if (step == Step::match) {
            matches += length;
        } else if (step == Step::right) {
            text.append(std::to_string(std::exchange(matches, 0))).append("^").append(letters);
        } else if (step == Step::mismatch) {
            for (char letter : letters) text += std::to_string(std::exchange(matches, 0)) + letter;
        }
    }
    return text + std::to_string(matches);
}

std::pair<size_t, std::vector<size_t>> marked_columns(std::string_view cigar, Letters query,
                                                      Letters target, Letters marks) {
    if (marks.size() != 256 * 256) throw std::invalid_argument("the table has the wrong size");
    size_t equal = 0, column = 0;
    std::vector<size_t> unequal;
    for (const auto [step, length] : runs_of(cigar)) {
        const auto [down, right] = Cell{}.after(step, length);
        if (down > query.size() || right > target.size()) {
            throw std::invalid_argument("the CIGAR runs past its letters");
        }
        for (size_t at = 0; at < std::min(down, right); ++at) {
            if (!marks[256 * query[at] + target[at]]) continue;
            if (query[at] == target[at]) {
                ++equal;
            } else {
                unequal.push_back(column + at);
            }
        }
        query = query.part(down, query.size());
        target = target.part(right, target.size());
        column += step == Step::intron ? 0 : length;
    }
    return {equal, unequal};
}

}  // namespace aligncli
