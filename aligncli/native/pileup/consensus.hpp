// The sequence that some noisy copies agree on.
#pragma once

#include "pairwise/tiled.hpp"
#include "pileup/target.hpp"

namespace aligncli::pileup {

class Polisher {
  public:
    Polisher(size_t alphabet_size, Monitor& monitor);

    // Aligns the copies to a draft and takes the majority of each column, until nothing changes.
    Bases consensus(Bases draft, const std::vector<const Bases*>& copies);

  private:
    Bases polished(const Bases& draft, const std::vector<const Bases*>& copies);

    Scoring scoring_;
    TiledAligner aligner_;
};

}  // namespace aligncli::pileup
