// The sample does not depend on the order of the reads, so a sorted file is as fair as any.
#include "pileup/kept_reads.hpp"

#include <optional>
#include <utility>

#include "pileup/tuning.hpp"

namespace aligncli::pileup {
namespace {

constexpr Position depth_step = 64;  // between the places at which a read's depth is looked up

// Seven bits in each byte, lowest first.
void append(std::string& script, uint64_t number) {
    for (; number >= 128; number >>= 7) script += char(number | 128);
    script += char(number);
}

Position next_number(const char*& script) {
    uint64_t number = 0;
    for (int shift = 0;; shift += 7) {
        const auto byte = uint8_t(*script++);
        number |= uint64_t(byte & 127) << shift;
        if (byte < 128) return Position(number);
    }
}

// Reads are sorted by this first, so that a few long ones do not slow the search among the rest.
int length_class(const KeptRead& read) {
    return 32 - __builtin_clz(read.length | 1);
}

// There is none if a long deletion hides an edge of the window.
std::optional<Excerpt> excerpt_of(const KeptRead& read, Position start, Position end,
                                  const Target& target) {
    Excerpt excerpt{{}, 0, 0, &read};
    Position position = read.start, done = start;
    for (const char *next = read.script.data(), *stop = next + read.script.size(); next != stop;) {
        const Position first = position + next_number(next), last = first + next_number(next);
        const Position inserted = next_number(next);
        const char* const letters = std::exchange(next, next + inserted);
        if (first >= end) break;
        position = last;
        if (last <= start) continue;
        if ((first < start || last > end) && last - first > longest_covering_deletion) return {};
        excerpt.letters += target.slice(done, first);
        excerpt.letters.append(letters, inserted);
        excerpt.longest_gap = std::max(excerpt.longest_gap, std::abs(inserted - (last - first)));
        excerpt.edited_bases += std::max(inserted, last - first);
        done = last;
    }
    excerpt.letters += target.slice(done, end);
    return excerpt;
}

}  // namespace

bool KeptReads::is_wanted(const KeptRead& read, const Counts& counts) const {
    const auto is_shallow = [&](Position offset) {
        return read.priority * counts.at(read.start + offset).count() <= most_depth_;
    };
    // The step grows so that a deletion across a genome takes no longer than a read.
    const Position step = std::max<Position>(depth_step, read.length / 256);
    for (Position offset = 0; offset < read.length; offset += step) {
        if (is_shallow(offset)) return true;
    }
    return is_shallow(read.length - 1);
}

void KeptReads::offer(KeptRead read, const std::vector<WeighedEdit>& edits, const Counts& counts) {
    const uint64_t mixed = ++offered_ * golden_multiplier;
    read.priority = float((mixed ^ mixed >> 31) * golden_multiplier >> 40) / float(1 << 24);
    if (!is_wanted(read, counts)) return;
    Position position = read.start;
    for (const Edit& edit : edits) {
        append(read.script, edit.start - position);
        append(read.script, edit.end - edit.start);
        append(read.script, edit.letters.size());
        read.script += edit.letters;
        position = edit.end;
    }
    read.script.shrink_to_fit();
    script_bytes_ += read.script.size();
    reads_.push_back(std::move(read));
    if (bytes() < thinned_bytes_ + thinned_bytes_ / 4) return;
    erase_if(reads_, [&](const KeptRead& each) { return !is_wanted(each, counts); });
    script_bytes_ = 0;
    for (const KeptRead& each : reads_) script_bytes_ += each.script.size();
    thinned_bytes_ = std::max(thinned_bytes_, bytes());
}

void KeptReads::sort() {
    const auto key = [](const KeptRead& read) {
        return std::tuple{length_class(read), read.start, read.priority, read.length};
    };
    std::sort(reads_.begin(), reads_.end(), by_key(key));
}

KeptReads::Sample KeptReads::spanning(Position start, Position end, const Target& target,
                                      const Counts& counts) const {
    const double depth = std::max(counts.at(start).count(), counts.at(end - 1).count());
    Sample sample{{}, std::max(depth / most_depth_, 1.0)};
    const auto search = [&](int own_class, Position low, Position high) {
        const auto is_before = [&](const KeptRead& read) {
            return std::pair{length_class(read), Position(read.start)} <
                   std::pair{own_class, high - (Position{1} << own_class)};
        };
        for (auto read = std::partition_point(reads_.begin(), reads_.end(), is_before);
             read != reads_.end() && length_class(*read) == own_class && read->start <= low;
             ++read) {
            if (read->start + Position(read->length) < high) continue;
            if (read->priority * depth > most_depth_) continue;
            if (auto found = excerpt_of(*read, low, high, target)) {
                sample.excerpts.push_back(std::move(*found));
            }
        }
    };
    if (reads_.empty()) return sample;
    for (int own = length_class(reads_.front()); own <= length_class(reads_.back()); ++own) {
        search(own, start, end);
        if (target.is_circle) search(own, start + target.length(), end + target.length());
    }
    return sample;
}

}  // namespace aligncli::pileup
