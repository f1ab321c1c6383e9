// Builds the FM-index of a partition, and locates its suffixes in the text.
#include "index/partition.hpp"

namespace aligncli {

void build_partition(Letters symbols, const int32_t* suffixes, size_t sample_step,
                     RankBlock* blocks, uint32_t* samples, Monitor& monitor) {
    constexpr size_t lookahead = 32;
    const size_t length = symbols.size();
    std::array<uint32_t, symbol_count + 1> counts{};
    uint32_t sampled = 0;
    for (size_t row = 0; row <= length + 1; ++row) {
        RankBlock& block = blocks[row / RankBlock::rows];
        const size_t place = row % RankBlock::rows;
        if (place == 0) {
            std::copy_n(counts.begin(), symbol_count, block.symbols_before);
            block.samples_before = sampled;
            if (row % 65536 == 0) monitor.advance(0);
        }
        if (row > length) break;
        if (row + lookahead < length)
            __builtin_prefetch(symbols.begin() + suffixes[row + lookahead]);
        // Row 0 is the empty suffix.
        const auto position = uint32_t(row ? suffixes[row - 1] : length);
        if (position > length || (position && symbols[position - 1] >= symbol_count)) {
            throw std::invalid_argument("a suffix or a symbol is out of range");
        }
        const unsigned symbol = position ? symbols[position - 1] : text_start;
        ++counts[symbol];
        for (int bit = 0; bit < 3; ++bit) block.planes[bit] |= uint64_t{symbol >> bit & 1} << place;
        if (position % uint32_t(sample_step) == 0) {
            if (sampled == sample_count(length, sample_step)) {
                throw std::invalid_argument("a suffix is repeated");
            }
            block.sampled |= uint64_t{1} << place;
            samples[sampled++] = position;
        }
    }
}

Partition::Partition(const Pages& pages, size_t start, size_t length, size_t blocks_offset,
                     size_t samples_offset, size_t sample_step)
    : pages_(&pages),
      start_(start),
      length_(length),
      blocks_offset_(blocks_offset),
      samples_offset_(samples_offset),
      sample_step_(sample_step) {
    if (blocks_offset % sizeof(RankBlock))
        throw std::invalid_argument("the blocks are not aligned");
    size_t row = 1;
    for (unsigned symbol = 0; symbol < symbol_count; ++symbol) {
        first_rows_[symbol] = row;
        row = preceded(length + 1, symbol);
    }
    if (row != length + 1) throw DamagedIndex("its counts do not add up");
}

size_t Partition::locate(size_t row) const {
    for (size_t steps = 0; steps < sample_step_; ++steps) {
        const RankBlock& block = block_of(row);
        const size_t place = row % RankBlock::rows;
        if (block.sampled >> place & 1) {
            const size_t offset = samples_offset_ + block.samples_above(place) * sizeof(uint32_t);
            return start_ + pages_->number<uint32_t>(offset) + steps;
        }
        const unsigned symbol = block.symbol(place);
        if (symbol == text_start) break;
        row = first_rows_[symbol] + block.symbols_above(symbol, place);
    }
    throw DamagedIndex("a suffix has no sample");
}

}  // namespace aligncli
