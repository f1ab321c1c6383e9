// The factor that two residues' vectors bring to their odds, with one target in each lane.
//
// Products of bytes are exact, and their sum is taken as the top 16 bits of a float. That gives two
// to its power, interpolated in a straight line between whole powers, for the price of a shift.
#pragma once

#include "consistency/pair_model.hpp"
#include "simd/vector.hpp"

namespace aligncli::consistency {

class VectorOdds {
  public:
    // A lane without vectors gets factors of 1.
    void compute(const Vectors& query, const std::vector<const Vectors*>& targets, size_t size,
                 size_t width) {
        const size_t rows = query.size() / size, count = targets.size();
        tiles_ = (width * count + lanes - 1) / lanes;
        std::vector<Lanes> columns(tiles_ * size);
        for (size_t lane = 0; lane < count; ++lane) {
            for (size_t column = 0; targets[lane] && column < targets[lane]->size() / size;
                 ++column) {
                const size_t place = column * count + lane;
                for (size_t at = 0; at < size; ++at) {
                    columns[place / lanes * size + at][place % lanes] =
                        (*targets[lane])[column * size + at];
                }
            }
        }
        factors_.resize(std::max(factors_.size(), (rows + tile_rows) * tiles_ * lanes));
        std::vector<Lanes> spread(size * tile_rows);
        for (size_t first = 0; first < rows; first += tile_rows) {
            for (size_t row = 0; row < std::min(tile_rows, rows - first); ++row) {
                for (size_t at = 0; at < size; ++at) {
                    spread[at * tile_rows + row] =
                        simd::broadcast<uint16_t>(query[(first + row) * size + at]);
                }
            }
            for (size_t tile = 0; tile < tiles_; ++tile) {
                Lanes sums[tile_rows]{};
                for (size_t at = 0; at < size; ++at) {
                    for (size_t row = 0; row < tile_rows; ++row) {
                        sums[row] += columns[tile * size + at] * spread[at * tile_rows + row];
                    }
                }
                for (size_t row = 0; row < tile_rows; ++row) {
                    const auto bits = Lanes(simd::Vector<int16_t>(sums[row]) >> spare_bits);
                    simd::store(&factors_[((first + row) * tiles_ + tile) * lanes], bits + one);
                }
            }
        }
    }

    // By column, and then by lane.
    const uint16_t* of_row(size_t row) const { return &factors_[row * tiles_ * lanes]; }

  private:
    using Lanes = simd::Vector<uint16_t>;  // which wrap round as signed ones would
    static constexpr size_t lanes = simd::lane_count<uint16_t>, tile_rows = 4;
    // The top of a float has seven bits below its exponent.
    static constexpr uint16_t one = 127 << 7, spare_bits = 4;
    static_assert(product_per_bit == 1 << (7 + spare_bits));

    size_t tiles_ = 0;
    std::vector<uint16_t> factors_;
};

}  // namespace aligncli::consistency
