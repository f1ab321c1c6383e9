// Each lane adds up one output in the order of its inputs, so the width changes no result.
#include "context/network.hpp"

#include <array>
#include <cmath>

#include "simd/vector.hpp"

namespace aligncli::context {
namespace {

constexpr std::array<size_t, 8> dilations{1, 2, 3, 4, 7, 11, 16, 1};
constexpr size_t width = Network::width, margin = 16;
// A tile of sums stays in the registers.
constexpr size_t tile_rows = 4, tile_vectors = simd::vector_bytes == 64 ? 4 : 2;

// Adds to each row of `sums` the same row of `inputs` times a square matrix.
void add_product(const float* inputs, const float* matrix, size_t rows, float* sums) {
    constexpr size_t lanes = simd::lane_count<float>;
    for (size_t first = 0; first < rows; first += tile_rows) {
        for (size_t output = 0; output < width; output += tile_vectors * lanes) {
            const auto sum_at = [&](size_t row, size_t part) {
                return sums + (first + row) * width + output + part * lanes;
            };
            simd::Vector<float> tile[tile_rows][tile_vectors]{};
            for (size_t input = 0; input < width; ++input) {
                for (size_t part = 0; part < tile_vectors; ++part) {
                    const auto weights = simd::load(matrix + input * width + output + part * lanes);
                    for (size_t row = 0; row < tile_rows; ++row) {
                        tile[row][part] += weights * inputs[(first + row) * width + input];
                    }
                }
            }
            for (size_t row = 0; row < tile_rows; ++row) {
                for (size_t part = 0; part < tile_vectors; ++part) {
                    simd::store(sum_at(row, part), simd::load(sum_at(row, part)) + tile[row][part]);
                }
            }
        }
    }
}

void add_row(const float* row, float* sums) {
    for (size_t at = 0; at < width; ++at) sums[at] += row[at];
}

}  // namespace

Network::Network(const std::vector<float>& weights) {
    size_t taken = 0;
    const auto take_rows = [&](size_t rows, size_t outputs) {
        if (weights.size() - taken < rows * outputs)
            throw std::invalid_argument("there are too few weights");
        std::vector<float> padded(rows * width);
        for (size_t row = 0; row < rows; ++row, taken += outputs) {
            std::copy_n(weights.begin() + taken, outputs, padded.begin() + row * width);
        }
        return padded;
    };
    const auto take_layer = [&](size_t inputs, size_t outputs) {
        layers_.push_back({take_rows(inputs, outputs), take_rows(1, outputs)});
    };
    take_layer(window * residues, width);
    for (size_t block = 0; block < dilations.size(); ++block) {
        take_layer(3 * width, width);
        take_layer(width, width);
    }
    take_layer(width, vector_size + residues);
    if (taken != weights.size()) throw std::invalid_argument("there are too many weights");
}

std::vector<float> Network::outputs(Letters letters) const {
    const size_t length = letters.size(), rows = (length + tile_rows - 1) / tile_rows * tile_rows;
    // The convolutions read zeros beyond the ends.
    std::vector<float> padded((rows + 2 * margin) * width), hidden(rows * width);
    float* const state = &padded[margin * width];
    const auto add_biases = [&](const Layer& layer, float* sums) {
        for (size_t row = 0; row < length; ++row) add_row(layer.biases.data(), sums + row * width);
    };
    auto layer = layers_.begin();
    add_biases(*layer, state);
    for (size_t row = 0; row < length; ++row) {
        for (size_t offset = 0; offset < window; ++offset) {
            const size_t place = row + offset - window / 2;
            if (place >= length || letters[place] >= residues) continue;
            add_row(&layer->weights[(offset * residues + letters[place]) * width],
                    state + row * width);
        }
    }
    for (const size_t dilation : dilations) {
        const Layer &convolution = *++layer, &mixer = *++layer;
        std::fill(hidden.begin(), hidden.end(), 0);
        add_biases(convolution, hidden.data());
        for (size_t tap = 0; tap < 3; ++tap) {
            add_product(state - dilation * width + tap * dilation * width,
                        &convolution.weights[tap * width * width], rows, hidden.data());
        }
        for (float& each : hidden) each = std::max(each, 0.f);
        std::fill(hidden.begin() + length * width, hidden.end(), 0);
        add_biases(mixer, state);
        add_product(hidden.data(), mixer.weights.data(), rows, state);
    }
    std::fill(hidden.begin(), hidden.end(), 0);
    add_biases(*++layer, hidden.data());
    add_product(state, layer->weights.data(), rows, hidden.data());
    return hidden;
}

std::vector<int8_t> Network::vectors(Letters letters, float length) const {
    if (!(length >= 0 && length <= INT8_MAX))
        throw std::invalid_argument("a vector must fit in bytes");
    const std::vector<float> all = outputs(letters);
    std::vector<int8_t> found(letters.size() * vector_size);
    for (size_t place = 0; place < letters.size(); ++place) {
        const float* const own = &all[place * width];
        float squares = 0;
        for (size_t at = 0; at < vector_size; ++at) squares += own[at] * own[at];
        if (letters[place] >= residues || !std::isnormal(squares)) continue;
        const float factor = length / std::sqrt(squares);
        for (size_t at = 0; at < vector_size; ++at) {
            found[place * vector_size + at] = int8_t(std::nearbyint(own[at] * factor));
        }
    }
    return found;
}

std::vector<float> Network::logits(Letters letters) const {
    const std::vector<float> all = outputs(letters);
    std::vector<float> found;
    for (size_t place = 0; place < letters.size(); ++place) {
        const float* const own = &all[place * width + vector_size];
        found.insert(found.end(), own, own + residues);
    }
    return found;
}

}  // namespace aligncli::context
