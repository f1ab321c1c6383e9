// The FM-index of one stretch of the text. docs/methods/index-file.md gives the layout.
#pragma once

#include <array>

#include "core/arithmetic.hpp"
#include "core/monitor.hpp"
#include "index/pages.hpp"

namespace aligncli {

constexpr unsigned symbol_count = 7;
constexpr unsigned text_start = symbol_count;  // the symbol before the first letter

// 64 rows of the BWT in one cache line.
struct RankBlock {
    static constexpr size_t rows = 64;

    uint64_t planes[3];  // the three bits of each row's symbol
    uint64_t sampled;
    uint32_t symbols_before[symbol_count];
    uint32_t samples_before;

    unsigned symbol(size_t row) const {
        return (planes[0] >> row & 1) | (planes[1] >> row & 1) << 1 | (planes[2] >> row & 1) << 2;
    }

    size_t symbols_above(unsigned symbol, size_t row) const {
        uint64_t equal = lowest_bits(row);
        for (int bit = 0; bit < 3; ++bit) equal &= planes[bit] ^ (uint64_t{symbol >> bit & 1} - 1);
        return symbols_before[symbol] + count_bits(equal);
    }

    size_t samples_above(size_t row) const {
        return samples_before + count_bits(sampled & lowest_bits(row));
    }
};
static_assert(sizeof(RankBlock) == 64);

inline size_t block_count(size_t length) {
    return (length + 1) / RankBlock::rows + 1;
}

inline size_t sample_count(size_t length, size_t sample_step) {
    return length / sample_step + 1;
}

// Fills zeroed `blocks` and `samples` from the symbols and their sorted, non-empty suffixes.
void build_partition(Letters symbols, const int32_t* suffixes, size_t sample_step,
                     RankBlock* blocks, uint32_t* samples, Monitor& monitor);

// The sorted suffixes that start with some string.
struct SuffixRange {
    size_t first, end;

    size_t size() const { return end - first; }
};

// Searches one stretch of the text backwards, and locates what it finds.
class Partition {
  public:
    Partition(const Pages& pages, size_t start, size_t length, size_t blocks_offset,
              size_t samples_offset, size_t sample_step);

    SuffixRange all_rows() const { return {0, length_ + 1}; }

    // The rows of the same string with `symbol` put in front.
    SuffixRange extend(SuffixRange rows, unsigned symbol) const {
        const SuffixRange extended{preceded(rows.first, symbol), preceded(rows.end, symbol)};
        if (extended.first > extended.end) throw DamagedIndex("its counts are out of order");
        return extended;
    }

    __attribute__((always_inline)) void prefetch(SuffixRange rows) const {
        pages_->prefetch(block_offset(rows.first));
        pages_->prefetch(block_offset(rows.end));
    }

    bool is_sampled(size_t row) const { return block_of(row).sampled >> row % RankBlock::rows & 1; }

    // Where the suffix of a row starts in the whole text.
    size_t locate(size_t row) const;

  private:
    size_t block_offset(size_t row) const {
        return blocks_offset_ + row / RankBlock::rows * sizeof(RankBlock);
    }

    const RankBlock& block_of(size_t row) const {
        return *reinterpret_cast<const RankBlock*>(pages_->page_from(block_offset(row)));
    }

    size_t preceded(size_t row, unsigned symbol) const {
        return first_rows_[symbol] + block_of(row).symbols_above(symbol, row % RankBlock::rows);
    }

    const Pages* pages_;
    size_t start_, length_, blocks_offset_, samples_offset_, sample_step_;
    std::array<size_t, symbol_count> first_rows_{};
};

}  // namespace aligncli
