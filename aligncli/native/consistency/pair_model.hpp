// A pair hidden Markov model, as weights: an alignment's weight is the product of its parts.
#pragma once

#include <algorithm>
#include <cstddef>
#include <map>
#include <stdexcept>
#include <utility>
#include <vector>

#include "core/sequences.hpp"

namespace aligncli::consistency {

// A gap of n letters between two matches weighs open * extend^(n - 1).
struct GapWeights {
    float open, extend;
};

// A short vector for each residue in turn, from a model of its context. The product of two adds a
// bit to their odds for each `product_per_bit`.
using Vectors = std::vector<int8_t>;
constexpr int product_per_bit = 2048;

// A factor for each place in a sequence, from the letters around it.
class Context {
  public:
    // For each offset from the place, the middle one being 0, a factor for each letter there.
    using Factors = std::vector<std::vector<float>>;

    Context() = default;
    Context(Factors factors, size_t letters) : factors_(std::move(factors)) {
        for (const std::vector<float>& row : factors_) {
            const auto is_sound = [](float each) { return each >= 1 / limit && each <= limit; };
            if (row.size() != letters || !std::all_of(row.begin(), row.end(), is_sound)) {
                throw std::invalid_argument("each letter needs a factor near 1");
            }
        }
    }

    std::vector<float> of(Letters letters) const {
        std::vector<float> products(letters.size(), 1);
        for (size_t offset = 0, reach = factors_.size() / 2; offset < factors_.size(); ++offset) {
            for (size_t place = 0; place < letters.size(); ++place) {
                const size_t other = place + offset - reach;
                if (other < letters.size()) products[place] *= factors_[offset][letters[other]];
            }
        }
        for (float& each : products) each = std::clamp(each, 1 / limit, limit);
        return products;
    }

  private:
    static constexpr float limit = 3.5f;
    Factors factors_;
};

// The weights of letter pairs and of gaps.
// An inner gap is of the short or of the long kind. A gap at an end weighs `short_end_gaps`, for
// lengths from 1 up, but never less than `end_gap`.
// `apart` is the weight of having no match at all, as two fragments may. A fragment seldom ends
// where its partner does, so `fragment_end_gaps` has other end weights, for lengths from 0 up.
struct PairModel {
    PairModel(std::vector<float> pair_odds, size_t letters, GapWeights short_kind,
              GapWeights long_kind, float end_weight, float apart_weight,
              std::vector<float> fragment_end_weights, std::vector<float> short_end_weights)
        : odds(std::move(pair_odds)),
          alphabet_size(letters),
          short_gap(short_kind),
          long_gap(long_kind),
          end_gap(end_weight),
          apart(apart_weight),
          fragment_end_gaps(std::move(fragment_end_weights)),
          short_end_gaps(std::move(short_end_weights)) {
        require_sound(odds);
        if (!(apart >= 0 && apart <= 1e6f)) throw std::invalid_argument("a weight is out of range");
        std::vector<float> gaps = fragment_end_gaps;
        gaps.insert(gaps.end(), short_end_gaps.begin(), short_end_gaps.end());
        gaps.insert(gaps.end(),
                    {short_gap.open, short_gap.extend, long_gap.open, long_gap.extend, end_gap});
        for (float each : gaps) {
            if (!(each > 0 && each <= 1)) throw std::invalid_argument("a weight is out of range");
        }
    }

    void require_sound(const std::vector<float>& table) const {
        if (alphabet_size > 256 || table.size() != alphabet_size * alphabet_size) {
            throw std::invalid_argument("there must be odds for each pair of letters");
        }
        for (float each : table) {
            if (!(each > 0 && each <= 4096)) throw std::invalid_argument("odds are out of range");
        }
    }

    void add_vectors(Letters sequence, Vectors own) {
        if (vectors.empty()) vector_size = own.size() / std::max<size_t>(sequence.size(), 1);
        if (!vector_size || own.size() != vector_size * sequence.size()) {
            throw std::invalid_argument("each letter needs a vector, and all of one size");
        }
        vectors[{sequence.begin(), sequence.end()}] = std::move(own);
    }

    const Vectors* vectors_of(Letters sequence) const {
        const auto found = vectors.find({sequence.begin(), sequence.end()});
        return found == vectors.end() ? nullptr : &found->second;
    }

    // The weight of an end gap of `length` letters, in a pair whose shorter sequence has `shorter`.
    float end_gap_weight(size_t length, size_t shorter) const {
        if (length == 0) return 1;
        const float least =
            shorter < fragment_end_gaps.size() ? fragment_end_gaps[shorter] : end_gap;
        return length > short_end_gaps.size() ? least : std::max(least, short_end_gaps[length - 1]);
    }

    std::vector<float> odds;  // by query letter, then by target letter
    size_t alphabet_size;
    GapWeights short_gap, long_gap;
    float end_gap, apart;
    std::vector<float> fragment_end_gaps, short_end_gaps;
    // Both letters of a match bring a factor to its odds, and to the weight of an inner gap after
    // it.
    Context opening, matching;
    // Two sequences that have vectors take the factor of those too, and other odds for their
    // letters.
    std::map<std::vector<Letter>, Vectors> vectors;
    size_t vector_size = 0;
    std::vector<float> odds_beside_vectors;
    // Not so in near copies, whose letters alone say where a gap lies. They share this much of the
    // shorter one's 4-mers.
    float near_copy_share = 2;
};

}  // namespace aligncli::consistency
