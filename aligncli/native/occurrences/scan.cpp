// Scans the text for the tails of patterns, in the narrowest lanes that are selective.
#include "occurrences/scan.hpp"

#include "core/bit_parallel.hpp"
#include "simd/vector.hpp"

namespace aligncli {
namespace {

constexpr size_t stride = 16;        // letters between looks at the distances
constexpr size_t stretch = 1 << 18;  // letters between reports to the monitor

// Searches the text for the last letters of several patterns, one in each lane.
template <class Lane>
class TailGroup {
  public:
    static constexpr size_t capacity = simd::lane_count<Lane>;
    static constexpr size_t rows = 8 * sizeof(Lane);

    TailGroup(const std::vector<Letters>& patterns, size_t edits, const Matching& matching)
        : spans_(patterns.size()), edits_(Signed(std::min(edits, rows))) {
        std::vector<Bits> by_letter(matching.size());
        // Unused lanes stay out of reach.
        first_.bits.pv = Bits{};
        first_.distance += Signed(rows + 1);
        for (size_t lane = 0; lane < patterns.size(); ++lane) {
            // A short tail takes the last rows, under rows that match everything at no cost.
            const size_t length = std::min(rows, patterns[lane].size()), padding = rows - length;
            const auto padded = Lane((Lane{1} << padding) - 1);
            for (Bits& bits : by_letter) bits[lane] = padded;
            for (size_t row = padding; row < rows; ++row) {
                for (Letter partner : matching.partners(*(patterns[lane].end() - (rows - row)))) {
                    by_letter[partner][lane] |= Lane{1} << row;
                }
            }
            first_.bits.pv[lane] = Lane(~padded);
            first_.distance[lane] = Signed(length);
        }
        for (size_t byte = 0; byte < 256; ++byte)
            equal_[byte] = by_letter[matching.code(Letter(byte))];
    }

    const std::vector<Spans>& search(const Text& text, const MemoryBudget& budget,
                                     Monitor& monitor) {
        for (size_t start = 0; start < text.size(); start += stretch) {
            const size_t count = std::min(stretch, text.size() - start);
            search_stretch(text, start, count);
            monitor.advance(count * spans_.size());
            size_t kept = 0;
            for (const Spans& spans : spans_) kept += spans.size();
            budget.require(MemoryBudget::for_items<Span>(kept));
        }
        for (Spans& spans : spans_) sort_spans(spans);
        return spans_;
    }

  private:
    using Signed = std::make_signed_t<Lane>;
    using Bits = simd::Vector<Lane>;
    using Distances = simd::Vector<Signed>;

    struct Column {
        MyersWord<Bits> bits;
        Distances distance{};

        void advance(Bits equal) {
            auto carry = MyersWord<Bits>::Carry::free_start();
            bits.advance(equal, carry);
            distance += Distances(carry.delta());
        }
    };

    // The two halves advance together, since each step of one has to wait for its last.
    void search_stretch(const Text& text, size_t start, size_t count) {
        const size_t half = count / (2 * stride) * stride;
        const Letter* const letters = text.part(start, count).begin();
        Column one = column_at(text, start), other = column_at(text, start + half);
        for (size_t offset = 0; offset < half; offset += stride) {
            Distances least_one = first_.distance, least_other = first_.distance;
#pragma GCC unroll 4
            for (size_t step = 0; step < stride; ++step) {
                one.advance(equal_[letters[offset + step]]);
                other.advance(equal_[letters[half + offset + step]]);
                least_one = simd::min(least_one, one.distance);
                least_other = simd::min(least_other, other.distance);
            }
            if (simd::any(simd::min(least_one, least_other) <= edits_)) {
                keep(least_one, start + offset, stride);
                keep(least_other, start + half + offset, stride);
            }
        }
        for (size_t offset = 2 * half; offset < count; ++offset) {
            other.advance(equal_[letters[offset]]);
            keep(other.distance, start + offset, 1);
        }
    }

    Column column_at(const Text& text, size_t position) const {
        const size_t context = std::min(position, 2 * rows);
        Column column = first_;
        for (Letter byte : text.part(position - context, context)) column.advance(equal_[byte]);
        return column;
    }

    __attribute__((noinline)) void keep(Distances least, size_t start, size_t count) {
        for (size_t lane = 0; lane < spans_.size(); ++lane) {
            if (least[lane] <= edits_) spans_[lane].push_back({start, start + count});
        }
    }

    std::array<Bits, 256> equal_;
    Column first_;
    std::vector<Spans> spans_;
    Signed edits_;
};

// Whether the tail in a lane of `rows` bits is the whole pattern, or seldom matches by chance.
bool is_selective(Letters pattern, size_t rows, size_t edits, const Matching& matching) {
    if (pattern.size() <= rows) return true;
    const size_t specific = std::count_if(pattern.end() - rows, pattern.end(), [&](Letter letter) {
        return matching.is_specific(letter);
    });
    return 2 * specific >= 5 * edits + 15;
}

template <class Lane>
void scan_in_lanes(const std::vector<Letters>& patterns, const std::vector<size_t>& chosen,
                   size_t edits, const Matching& matching, const Text& text,
                   const MemoryBudget& budget, Monitor& monitor,
                   const std::function<void(size_t, const Spans&)>& report) {
    for (size_t first = 0; first < chosen.size(); first += TailGroup<Lane>::capacity) {
        std::vector<Letters> members(std::min(TailGroup<Lane>::capacity, chosen.size() - first));
        for (size_t lane = 0; lane < members.size(); ++lane)
            members[lane] = patterns[chosen[first + lane]];
        TailGroup<Lane> group(members, edits, matching);
        const std::vector<Spans>& spans = group.search(text, budget, monitor);
        for (size_t lane = 0; lane < members.size(); ++lane)
            report(chosen[first + lane], spans[lane]);
    }
}

}  // namespace

void scan(const std::vector<Letters>& patterns, size_t edits, const Matching& matching,
          const Text& text, const MemoryBudget& budget, Monitor& monitor,
          const std::function<void(size_t, const Spans&)>& report) {
    std::vector<size_t> narrow, middle, wide;
    for (size_t number = 0; number < patterns.size(); ++number) {
        const Letters pattern = patterns[number];
        if (edits >= std::min<size_t>(pattern.size(), 32)) {
            report(number, {{0, text.size()}});  // any tail would match nearly everywhere
        } else if (is_selective(pattern, 16, edits, matching)) {
            narrow.push_back(number);
        } else {
            (is_selective(pattern, 32, edits, matching) ? middle : wide).push_back(number);
        }
    }
    scan_in_lanes<uint16_t>(patterns, narrow, edits, matching, text, budget, monitor, report);
    scan_in_lanes<uint32_t>(patterns, middle, edits, matching, text, budget, monitor, report);
    scan_in_lanes<uint64_t>(patterns, wide, edits, matching, text, budget, monitor, report);
}

}  // namespace aligncli
