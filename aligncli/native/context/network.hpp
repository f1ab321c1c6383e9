// The built-in model of a residue's context. docs/methods/context.md describes it.
#pragma once

#include "core/sequences.hpp"

namespace aligncli::context {

// A window of letters, residual blocks of dilated convolutions, and a linear head.
class Network {
  public:
    static constexpr size_t residues = 20, width = 64, window = 9, vector_size = 16;

    // The floats of each layer in turn: its weights by input, and then its biases.
    explicit Network(const std::vector<float>& weights);

    // For each place, a vector of the given length as signed bytes. Letters from `residues` on are
    // unknown, and get a vector of zeros.
    std::vector<int8_t> vectors(Letters letters, float length) const;
    // For each place, the logit of each residue standing there in a homologue.
    std::vector<float> logits(Letters letters) const;

  private:
    struct Layer {
        std::vector<float> weights, biases;  // each row has `width` outputs
    };

    std::vector<float> outputs(Letters letters) const;

    std::vector<Layer> layers_;
};

}  // namespace aligncli::context
