// The records that are searched, joined end to end, in memory or in an index file.
#pragma once

#include "index/pages.hpp"

namespace aligncli {

// Positions of the text at which the last letter of an occurrence may stand.
struct Span {
    size_t first, end;
};
using Spans = std::vector<Span>;  // sorted by `first`

inline void sort_spans(Spans& spans) {
    std::sort(spans.begin(), spans.end(), by_key(&Span::first));
}

// Gives the letters and the bounds of the records, wherever they are stored.
class Text {
  public:
    // `starts` has one more entry than there are records. `circles` lists some of them, in order.
    Text(Letters letters, std::vector<size_t> starts, std::vector<size_t> circles)
        : letters_(letters), starts_(std::move(starts)), circles_(std::move(circles)) {
        if (!has_order() || size() != letters.size()) {
            throw std::invalid_argument("the records do not tile the letters");
        }
    }

    Text(const Pages& pages, size_t letters_offset, size_t starts_offset, size_t records,
         std::vector<size_t> circles)
        : pages_(&pages), offset_(letters_offset), circles_(std::move(circles)) {
        for (size_t record = 0; record <= records; ++record) {
            starts_.push_back(pages.number<uint64_t>(starts_offset + record * sizeof(uint64_t)));
        }
        if (!has_order()) throw DamagedIndex("its records are out of order");
    }

    size_t size() const { return starts_.back(); }
    size_t records() const { return starts_.size() - 1; }
    size_t start(size_t record) const { return starts_[record]; }
    size_t length(size_t record) const { return starts_[record + 1] - starts_[record]; }

    const std::vector<size_t>& circles() const { return circles_; }
    bool is_circle(size_t record) const {
        return std::binary_search(circles_.begin(), circles_.end(), record);
    }

    size_t record_at(size_t position) const {
        return std::upper_bound(starts_.begin(), starts_.end(), position) - starts_.begin() - 1;
    }

    Letters part(size_t start, size_t count) const {
        return pages_ ? pages_->read(offset_ + start, count) : letters_.part(start, count);
    }

  private:
    bool has_order() const {
        return !starts_.empty() && starts_[0] == 0 &&
               std::is_sorted(starts_.begin(), starts_.end()) &&
               std::is_sorted(circles_.begin(), circles_.end()) &&
               (circles_.empty() || circles_.back() < records());
    }

    Letters letters_;
    const Pages* pages_ = nullptr;
    size_t offset_ = 0;
    std::vector<size_t> starts_, circles_;
};

}  // namespace aligncli
