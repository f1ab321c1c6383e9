// Tells a poly-A tail from a last exon that is nearly all A. A query that is antisense, or
// reversed, has T at its start instead.
#include "splicing/cdna.hpp"

namespace aligncli::splicing {
namespace {

constexpr Letter base_a = 0, base_c = 1, base_g = 2, base_t = 3;
using Backwards = std::reverse_iterator<const Letter*>;

// How many of some letters, from the first on, make a run of one base with few others.
template <class Iterator>
size_t tail_length(Iterator first, Iterator end, Letter base) {
    size_t length = 0;
    Score score = 0, best = least_tail - 1;
    for (Iterator letter = first; letter != end && score > best - 4 * least_tail; ++letter) {
        score += *letter == base ? 1 : tail_mismatch;
        if (score > best) best = score, length = size_t(letter - first) + 1;
    }
    return length;
}

// The route with a further exon at its end, if one holds other bases than the tail's that the route
// does not match. All is counted from where `query` and `target` begin, whichever way they run.
template <class Iterator, class HasSites>
Route with_last_exon(const Route& route, Iterator query, Iterator target, Cell size, Letter base,
                     size_t shortest_intron, HasSites has_sites) {
    size_t telling = size.row;  // the row after the last base that is not the tail's
    while (telling > 0 && query[telling - 1] == base) --telling;
    const size_t tail = tail_length(std::make_reverse_iterator(query + size.row),
                                    std::make_reverse_iterator(query), base);
    if (tail == 0) return route;
    const size_t earliest = size.row - tail - std::min(size.row - tail, shortest_tail_exon);
    Cell cell = route.start;
    Route head{route.start};
    for (const auto [step, length] : route.runs) {
        const Cell from = std::exchange(cell, cell.after(step, length));
        for (size_t row = std::max(from.row + 1, earliest);
             step == Step::match && row <= cell.row && row < telling; ++row) {
            const size_t start = from.column + row - from.row;
            const size_t end_row = std::max(row + shortest_tail_exon,
                                            std::min(telling + longest_telling_run, size.row));
            const bool runs_on = start + telling - row <= size.column &&
                                 std::equal(query + row, query + telling, target + start);
            // Read towards the tail, a GT-AG intron starts with GT, or on the other strand with CA.
            const bool has_donor = start + 2 <= size.column &&
                                   target[start] == (base == base_a ? base_g : base_c) &&
                                   target[start + 1] == base_t - base;
            if (runs_on || !has_donor || end_row > size.row) continue;
            const Iterator last = target + std::min(start + tail_exon_reach, size.column);
            for (size_t end = start + shortest_intron; end < size.column && target + end < last;
                 ++end) {
                end =
                    size_t(std::search(target + end, last, query + row, query + end_row) - target);
                if (target + end == last || !has_sites(start, end)) continue;
                head.append({{Step::match, row - from.row},
                             {Step::intron, end - start},
                             {Step::match, end_row - row}});
                return head;
            }
        }
        head.append(step, length);
    }
    return route;
}

Route mirrored(const Route& route, Cell size) {
    const Cell end = route.end();
    return {{size.row - end.row, size.column - end.column},
            {route.runs.rbegin(), route.runs.rend()}};
}

}  // namespace

std::pair<size_t, size_t> without_tails(Letters query) {
    const size_t head = tail_length(query.begin(), query.end(), base_t);
    const size_t tail = tail_length(Backwards(query.end()), Backwards(query.begin()), base_a);
    if (head + tail >= query.size()) return {0, query.size()};
    return {head, query.size() - tail};
}

Route with_tail_exons(const Route& route, Letters query, Letters target, const IntronCosts& costs,
                      size_t shortest_intron) {
    const Cell size{query.size(), target.size()};
    const auto as_read = [&](size_t start, size_t end) { return costs.is_canonical(start, end); };
    const auto in_mirror = [&](size_t start, size_t end) {
        return as_read(size.column - end, size.column - start);
    };
    const Route extended = with_last_exon(route, query.begin(), target.begin(), size, base_a,
                                          shortest_intron, as_read);
    return mirrored(
        with_last_exon(mirrored(extended, size), Backwards(query.end()), Backwards(target.end()),
                       size, base_t, shortest_intron, in_mirror),
        size);
}

}  // namespace aligncli::splicing
