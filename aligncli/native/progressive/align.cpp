// Fills and traces the matrix of two profiles.
//
// Every letter is credited with one gap extension, which changes no optimum. A pair of letters then
// scores two extensions more and extending is free, so the gaps along a row are a running maximum.
// Each cell takes the same float operations in the same order, whatever the width of a vector.
#include "progressive/align.hpp"

#include <limits>
#include <memory>
#include <optional>

#include "core/arithmetic.hpp"
#include "kmers/kmers.hpp"
#include "simd/vector.hpp"

namespace aligncli::progressive {
namespace {

using Lanes = simd::Vector<float>;
using simd::load, simd::store;

constexpr size_t lanes = simd::lane_count<float>;
// Bands are rounded to the widest vector, so that all kernel sets fill the same cells.
constexpr size_t granule = 16;
constexpr float impossible = -std::numeric_limits<float>::infinity();

enum Trace : int32_t { down_extends = 1, down_wins = 2, across_extends = 4, across_wins = 8 };

// A profile's part in the scores. Place p stands for column p, counted from 1, and for the boundary
// after it. All but the first two are multiplied by the occupancy of the column that they face.
struct ProfileSide {
    ProfileSide(const ColumnCounts& source, const Costs& costs);

    const ColumnCounts& profile;
    float scale;
    Floats occupancy;
    Floats own_gaps;    // the score of the gaps that the column already has
    Floats edge_cost;   // of each of the two edges of a new gap at the boundary
    Floats end_relief;  // what a new gap at the boundary saves in rows that it only pads
};

ProfileSide::ProfileSide(const ColumnCounts& source, const Costs& costs)
    : profile(source),
      scale(profile.weight > 0 ? 1 / profile.weight : 0),
      occupancy(profile.width + granule + 1),
      own_gaps(occupancy),
      edge_cost(occupancy),
      end_relief(occupancy) {
    const size_t width = profile.width;
    const Floats occupied = profile.occupancy();
    const float edge = costs.opening / 2 * scale;
    const float relief = (costs.extension - costs.end_extension) * scale;
    float outside = profile.weight, gap_starts = 0;
    for (size_t place = 0; place <= width; ++place) {
        const bool inner = place > 0 && place < width;
        const float unbroken = inner ? profile.unbroken[place] : 0;
        const float gap_ends = inner ? occupied[place] - unbroken - profile.firsts[place] : 0;
        if (place > 0) {
            occupancy[place] = occupied[place - 1] * scale;
            outside -= profile.firsts[place - 1];
            own_gaps[place] = relief * outside - edge * (gap_starts + gap_ends);
            outside += profile.lasts[place - 1];
        }
        gap_starts = inner ? occupied[place - 1] - unbroken - profile.lasts[place - 1] : 0;
        edge_cost[place] = edge * unbroken;
        end_relief[place] = relief * outside;
    }
}

template <size_t Count>
Lanes shifted_up(Lanes values) {
    Lanes filling{};
    for (size_t lane = 0; lane < Count; ++lane) filling[lane] = impossible;
    using Bits = simd::Vector<int32_t>;
    return Lanes(simd::shift_up<Count>(Bits(values)) | Bits(filling));
}

// Unlike `simd::running_max`, this takes negative lanes.
template <size_t Step = 1>
Lanes highest_so_far(Lanes values) {
    if constexpr (Step < lanes) {
        return highest_so_far<2 * Step>(simd::max(values, shifted_up<Step>(values)));
    } else {
        return values;
    }
}

// What the columns of one profile gain against those of another by agreeing on a backbone.
class Agreement {
  public:
    Agreement(const ProfileSide& down, const ProfileSide& across, float gain)
        : down_(down.profile.links),
          across_(backbone_width(down_),
                  [&, width = backbone_width(down_)](auto visit) {
                      for (Link link : across.profile.links) {
                          if (link.backbone_column < width) visit(link.backbone_column, link);
                      }
                  }),
          gain_(gain / down.profile.linked_weight / across.profile.linked_weight) {}

    // Adds the gains of one column to the scores of the places from `first` on.
    void add_row(size_t column, size_t first, Floats& scores) const {
        const auto is_before = [&](Link link) { return link.column < column; };
        auto link = std::partition_point(down_.begin(), down_.end(), is_before);
        for (; link != down_.end() && link->column == column; ++link) {
            const float factor = gain_ * link->strength;
            for (Link other : across_[link->backbone_column]) {
                const size_t place = other.column + 1 - first;
                if (place < scores.size()) scores[place] += factor * other.strength;
            }
        }
    }

  private:
    static size_t backbone_width(const std::vector<Link>& links) {
        size_t width = 0;
        for (Link link : links) width = std::max<size_t>(width, link.backbone_column + 1);
        return width;
    }

    const std::vector<Link>& down_;
    const KmerTable<Link> across_;  // by the backbone's column
    const float gain_;
};

// One box of the matrix. Its rows and places count from its own corner.
class ProfileMatrix {
  public:
    ProfileMatrix(const ProfileSide& down, const ProfileSide& across, const Costs& costs,
                  const BandedBox& box)
        : down_(down),
          across_(across),
          corner_(box.start),
          band_(box.band),
          width_(round_up(box.end.column - corner_.column + 1, granule)),
          passed_(width_),
          spare_(width_ + 1) {
        if (!down.profile.links.empty() && !across.profile.links.empty()) {
            agreement_.emplace(down, across, costs.agreement);
        }
        for (size_t place = 1; place < width_; ++place) {
            passed_[place] = passed_[place - 1] + across_.occupancy[corner_.column + place];
        }
        for (size_t letter = 0; letter < down.profile.letters.size(); ++letter) {
            if (down.profile.letters[letter].empty()) continue;
            letter_scores_.emplace_back(letter, scores_against(letter, box.end.column, costs));
        }
    }

    // What one row hands to the next. `best` has one more cell, to the left of the matrix.
    struct Front {
        Floats best, down;
    };

    Front top() const {
        Front front{Floats(width_ + 1, impossible), Floats(width_, impossible)};
        front.best[0] = 0;
        return front;
    }

    size_t start(size_t row) const {
        return band_.empty() ? 0 : band_[row].first / granule * granule;
    }
    size_t end(size_t row) const {
        return band_.empty() ? width_ : round_up(band_[row].second + 1, granule);
    }
    size_t cells(size_t row) const { return end(row) - start(row); }

    void fill(size_t first_row, size_t end_row, Front& front, uint8_t* trace, Monitor& monitor) {
        std::fill(spare_.begin(), spare_.end(), impossible);
        for (size_t row = first_row; row < end_row; trace += cells(row++)) {
            choose_terms(row);
            fill_row(row, front, trace);
            monitor.advance(0);
        }
    }

  private:
    struct Term {
        float factor;
        const float* scores;
    };

    Floats scores_against(size_t letter, size_t end_column, const Costs& costs) const {
        const ColumnCounts& second = across_.profile;
        const float* const own_gaps = across_.own_gaps.data() + corner_.column;
        Floats scores(own_gaps, own_gaps + width_);
        for (size_t other = 0; other < second.letters.size(); ++other) {
            const Floats& counts = second.letters[other];
            const float score =
                (costs.pairs.at(letter).at(other) + 2 * costs.extension) * across_.scale;
            for (size_t at = corner_.column; at < std::min(end_column, counts.size()); ++at) {
                scores[at - corner_.column + 1] += score * counts[at];
            }
        }
        return scores;
    }

    // Most columns hold few different letters, and only those are summed.
    void choose_terms(size_t row) {
        terms_.clear();
        if (row == 0) return;
        for (const auto& [letter, scores] : letter_scores_) {
            const float count = down_.profile.letters[letter][corner_.row + row - 1];
            if (count > 0) terms_.push_back({count * down_.scale, scores.data()});
        }
        if (!agreement_) return;
        gains_.assign(width_, 0);
        agreement_->add_row(corner_.row + row - 1, corner_.column, gains_);
        terms_.push_back({1, gains_.data()});
    }

    void fill_row(size_t row, Front& front, uint8_t* trace) {
        // Local copies, since to the compiler a store to the trace could change any member.
        const size_t place = corner_.row + row;
        const float occupancy = down_.occupancy[place], own_gaps = down_.own_gaps[place],
                    edge = down_.edge_cost[place], end_relief = down_.end_relief[place];
        const float *const occupancies = across_.occupancy.data() + corner_.column,
                           *const edges = across_.edge_cost.data() + corner_.column,
                           *const end_reliefs = across_.end_relief.data() + corner_.column,
                           *const passed = passed_.data(), *const above = front.best.data() + 1;
        float *const best = spare_.data() + 1, *const downs = front.down.data();
        const Term *const first_term = terms_.data(), *const end_term = first_term + terms_.size();
        const size_t first = start(row), stop = end(row);

        Lanes carried = simd::broadcast(impossible);
        for (size_t at = first; at < stop; at += lanes, trace += lanes) {
            const Lanes occupied = load(occupancies + at);
            Lanes pair = own_gaps * occupied;
            for (const Term* term = first_term; term != end_term; ++term) {
                pair += term->factor * load(term->scores + at);
            }
            const Lanes diagonal = load(above + at - 1) + pair;

            const Lanes down_edge = occupancy * load(edges + at);
            const Lanes opened = load(above + at) - down_edge;
            const Lanes extended = load(downs + at);
            const Lanes down = simd::max(extended, opened) + occupancy * load(end_reliefs + at);
            store(downs + at, down);
            const Lanes down_closed = down - down_edge;
            const Lanes from_above = simd::max(down_closed, diagonal);

            // The trace of a gap across is kept in the cell that the gap leaves, not enters.
            const Lanes relief = end_relief * load(passed + at);
            const Lanes leaving = from_above - (edge * load(occupancies + at + 1) + relief);
            const Lanes highest = highest_so_far(leaving);
            const Lanes across = simd::max(carried, shifted_up<1>(highest));
            carried = simd::max(carried, simd::broadcast(highest[lanes - 1]));
            const Lanes across_closed = across + (relief - edge * occupied);
            store(best + at, simd::max(across_closed, from_above));

            simd::store_as_bytes(trace, ((extended > opened) & int32_t{down_extends}) |
                                            ((down_closed > diagonal) & int32_t{down_wins}) |
                                            ((across > leaving) & int32_t{across_extends}) |
                                            ((across_closed > from_above) & int32_t{across_wins}));
        }
        spare_[first] = impossible;
        front.best.swap(spare_);
    }

    const ProfileSide &down_, &across_;
    const Cell corner_;
    const ColumnRanges& band_;
    const size_t width_;
    Floats passed_;  // the occupancy across, summed up to each place
    Floats spare_;
    std::vector<std::pair<size_t, Floats>> letter_scores_;
    std::optional<Agreement> agreement_;
    Floats gains_;  // by that, in one row
    std::vector<Term> terms_;
};

// The way back from the last cell.
class ProfileTraceback {
  public:
    explicit ProfileTraceback(size_t last_place) : place_(last_place) {}

    // Goes along a row whose trace begins at place `start`, and then up out of it.
    void leave_row(size_t row, const uint8_t* trace, size_t start) {
        const auto has = [&](Trace flag) {
            if (place_ < start) throw std::invalid_argument("no path has a finite score");
            return (trace[place_ - start] & flag) != 0;
        };
        if (!going_down_ && has(across_wins)) {
            do step(false, true);
            while (has(across_extends));
        }
        if (row == 0) return;
        const bool down = going_down_ || has(down_wins);
        going_down_ = down && has(down_extends);
        step(true, !down);
    }

    void append_to(Row& first, Row& second) const {
        first.insert(first.end(), first_.rbegin(), first_.rend());
        second.insert(second.end(), second_.rbegin(), second_.rend());
    }

  private:
    void step(bool in_first, bool in_second) {
        if (in_second && place_-- == 0) throw std::invalid_argument("no path has a finite score");
        first_.push_back(in_first ? 0 : gap);
        second_.push_back(in_second ? 0 : gap);
    }

    size_t place_;
    bool going_down_ = false;
    Row first_, second_;
};

void check(const ColumnRanges& band, size_t rows, size_t columns) {
    if (band.empty()) return;
    bool sound = band.size() == rows + 1 && band[0].first == 0 && band.back().second == columns;
    for (size_t row = 1; sound && row <= rows; ++row) {
        const auto [least, most] = band[row - 1];
        sound = least <= band[row].first && band[row].first <= most && most <= band[row].second;
    }
    if (!sound) throw std::invalid_argument("the band does not lead from corner to corner");
}

void check(const std::vector<BandedBox>& boxes, Cell last) {
    Cell reached = boxes[0].start;
    bool sound = reached.row == 0 && reached.column == 0;
    for (const BandedBox& box : boxes) {
        const Cell start = box.start, end = box.end;
        sound = sound && reached.row <= start.row && start.row <= end.row &&
                reached.column <= start.column && start.column <= end.column &&
                start.row - reached.row == start.column - reached.column;
        if (sound) check(box.band, box.size().row, box.size().column);
        reached = end;
    }
    if (!sound || reached.row != last.row || reached.column != last.column) {
        throw std::invalid_argument("the boxes do not lead from corner to corner");
    }
}

ProfileTraceback best_path(ProfileMatrix matrix, Cell last, size_t trace_bytes, Monitor& monitor) {
    struct Part {
        size_t first_row, end_row, cells;
        ProfileMatrix::Front front;
    };
    std::vector<Part> parts;
    size_t most_cells = 0;
    for (size_t row = 0; row <= last.row; ++row) {
        if (row == 0 || parts.back().cells >= trace_bytes) parts.push_back({row, row, 0, {}});
        ++parts.back().end_row;
        most_cells = std::max(most_cells, parts.back().cells += matrix.cells(row));
    }
    const std::unique_ptr<uint8_t[]> trace(new uint8_t[most_cells]);

    parts[0].front = matrix.top();
    for (size_t next = 1; next < parts.size(); ++next) {
        const Part& part = parts[next - 1];
        parts[next].front = part.front;
        matrix.fill(part.first_row, part.end_row, parts[next].front, trace.get(), monitor);
    }
    ProfileTraceback walk(last.column);
    for (auto part = parts.rbegin(); part != parts.rend(); ++part) {
        matrix.fill(part->first_row, part->end_row, part->front, trace.get(), monitor);
        const uint8_t* row_trace = trace.get() + part->cells;
        for (size_t row = part->end_row; row-- > part->first_row;) {
            row_trace -= matrix.cells(row);
            walk.leave_row(row, row_trace, matrix.start(row));
        }
    }
    return walk;
}

}  // namespace

std::pair<Row, Row> align(const ColumnCounts& first, const ColumnCounts& second, const Costs& costs,
                          const std::vector<BandedBox>& boxes, size_t trace_bytes,
                          Monitor& monitor) {
    const Cell last{first.width, second.width};
    if (boxes.empty())
        return align(first, second, costs, {{{{0, 0}, last}, {}}}, trace_bytes, monitor);
    check(boxes, last);
    const ProfileSide down(first, costs), across(second, costs);
    Row one, other;
    size_t rows_done = 0;
    for (const BandedBox& box : boxes) {
        for (Row* layout : {&one, &other})
            layout->resize(layout->size() + box.start.row - rows_done);
        best_path({down, across, costs, box}, box.size(), trace_bytes, monitor)
            .append_to(one, other);
        rows_done = box.end.row;
    }
    monitor.advance(1);
    return {std::move(one), std::move(other)};
}

}  // namespace aligncli::progressive
