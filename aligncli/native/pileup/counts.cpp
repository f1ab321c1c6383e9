// Pages of places, which get their arrays when a read first ends in them or has qualities.
#include "pileup/counts.hpp"

namespace aligncli::pileup {
namespace {

constexpr int content_bits = 53, kind_bits = 3, letter_bits = 4;
// A 1 before the first letter tells their number.
constexpr size_t longest_packed = (content_bits - 1) / letter_bits;

}  // namespace

Counts::Counts(const Target& target)
    : length_(target.length()),
      pages_(length_ / page_size + 1),
      bytes_(pages_.size() * sizeof(Page)) {}

Counts::Places& Counts::places_of(Page& page) {
    if (!page.places) page.places = std::make_unique<Places>(), bytes_ += sizeof(Places);
    return *page.places;
}

void Counts::add(const Stretch& stretch, Letters qualities, bool is_minus) {
    Position position = stretch.start % length_;
    for (Position done = 0, size; done < stretch.end - stretch.start; done += size) {
        const Position offset = position % page_size;
        size =
            std::min({stretch.end - stretch.start - done, page_size - offset, length_ - position});
        Page& page = pages_[position / page_size];
        position = position + size == length_ ? 0 : position + size;
        if (size == page_size && stretch.row == Stretch::no_row) {
            ++page.whole.reads[is_minus];
            page.whole.weight += stretch.weight;
            continue;
        }
        Places& places = places_of(page);
        uint32_t* const reads = places.reads[is_minus].data() + offset;
        uint32_t* __restrict const weights = places.weights.data() + offset;
        for (Position at = 0; at < size; ++at) ++reads[at];
        if (stretch.row == Stretch::no_row) {
            for (Position at = 0; at < size; ++at) weights[at] += stretch.weight;
        } else {
            const Letter* const own = qualities.begin() + stretch.row + done;
            for (Position at = 0; at < size; ++at) weights[at] += own[at] - phred_offset;
        }
    }
}

Counts::Entry& Counts::entry(Position position, Kind kind, uint64_t content) {
    const uint64_t key =
        (uint64_t(position % page_size) << kind_bits | kind) << content_bits | content;
    std::vector<Entry>& entries = pages_[position / page_size].entries;
    const auto is_before = [&](const Entry& each) { return each.key < key; };
    const auto place = std::partition_point(entries.begin(), entries.end(), is_before);
    if (place != entries.end() && place->key == key) return *place;
    bytes_ += 3 * sizeof(Entry) / 2;  // with its share of the room to grow
    return *entries.insert(place, {key, {}, 0, 0});
}

void Counts::add(const WeighedEdit& edit, bool is_minus, bool is_repeat) {
    // An insertion at the origin of a circle stays after the last base.
    const bool is_insertion = edit.start == edit.end;
    const Position start = (edit.start - is_insertion) % length_ + is_insertion;
    Kind kind = is_insertion ? insertion : edit.is_gap() ? deletion : snv;
    uint64_t content = kind == deletion ? edit.end - edit.start : 1;
    if (edit.letters.size() > longest_packed) {
        kind = long_insertion, content = edit.letters.size();
        bytes_ += content * long_insertions_.try_emplace({start, content}, edit.letters).second;
    } else {
        for (char letter : edit.letters) content = content << letter_bits | uint64_t(letter);
    }
    Entry& counted = entry(start, kind, content);
    ++counted.tally.reads[is_minus];
    counted.tally.weight += edit.weight;
    counted.doubtful += is_repeat || edit.is_near_unknown;
    counted.is_near_unknown |= edit.is_near_unknown && !is_repeat;
    // Then the weight of the other reads is that of the place, less that of the edit.
    if (edit.weight != edit.weight_in_depth && !edit.is_near_unknown) {
        const Position place = start % length_;
        places_of(pages_[place / page_size]).weights[place % page_size] +=
            edit.weight - edit.weight_in_depth;
    }
}

void Counts::add_clip(Position position, bool keeps_left, size_t length) {
    Tally& tally = entry(position % length_, keeps_left ? left_clip : right_clip, 0).tally;
    ++tally.reads[0];
    tally.weight = std::max(tally.weight, uint32_t(length));
}

Tally Counts::at(Position position) const {
    if (position < 0 || position >= length_) position = (position % length_ + length_) % length_;
    const Page& page = pages_[position / page_size];
    if (!page.places) return page.whole;
    const Places& places = *page.places;
    const Position offset = position % page_size;
    const uint32_t weight = page.whole.weight + places.weights[offset];
    return {{page.whole.reads[0] + places.reads[0][offset],
             page.whole.reads[1] + places.reads[1][offset]},
            uint32_t(std::max(int32_t(weight), 0))};
}

Counts::Kind Counts::kind_of(uint64_t key) {
    return Kind(key >> content_bits & ((1 << kind_bits) - 1));
}

CountedEdit Counts::edit_of(size_t page, const Entry& entry) const {
    const auto start = Position(page * page_size + (entry.key >> (content_bits + kind_bits)));
    const Kind kind = kind_of(entry.key);
    uint64_t content = entry.key & ((uint64_t{1} << content_bits) - 1);
    CountedEdit edit{{start, start + (kind == snv), {}},
                     entry.tally,
                     entry.doubtful,
                     bool(entry.is_near_unknown)};
    if (kind == deletion) {
        edit.end += Position(content);
    } else if (kind == long_insertion) {
        edit.letters = long_insertions_.at({start, content});
    } else {
        for (; content > 1; content >>= letter_bits) {
            edit.letters += char(content & ((1 << letter_bits) - 1));
        }
        std::reverse(edit.letters.begin(), edit.letters.end());
    }
    return edit;
}

std::vector<Clip> Counts::clips() const {
    std::vector<Clip> found;
    for (size_t page = 0; page < pages_.size(); ++page) {
        for (const Entry& entry : pages_[page].entries) {
            if (kind_of(entry.key) < left_clip) continue;
            const auto place =
                Position(page * page_size + (entry.key >> (content_bits + kind_bits)));
            found.push_back(
                {place, kind_of(entry.key) == left_clip, entry.tally.reads[0], entry.tally.weight});
        }
    }
    return found;
}

}  // namespace aligncli::pileup
