// The places at which records leave the reference's order, and where they go on.
#pragma once

#include <map>

#include "pileup/consensus.hpp"

namespace aligncli::pileup {

struct Breakpoint {
    size_t target;
    Position position;
    bool keeps_left;  // whether the sample has the bases before it, and not those after

    auto key() const { return std::tie(target, keeps_left, position); }
    bool operator<(const Breakpoint& other) const { return key() < other.key(); }
};

// The sample reads up to the first breakpoint, then the letters, and then on from the second.
struct Junction {
    Breakpoint first, second;
    Bases letters;
    uint32_t reads = 1, repeats = 0;
    Position overlap = 0;  // the bases that fit both sides, by which the first could move right
};

class Junctions {
  public:
    // `complements` has one for each letter. Both must outlive this. The records' errors may move
    // a breakpoint by `most_offset`.
    Junctions(const std::vector<Target>& targets, Letters complements, Position most_offset)
        : targets_(targets), complements_(complements), most_offset_(most_offset) {}

    // Both of its sides hold any overlap.
    void add(Junction junction);

    // One for each event that at least so many reads show, in its commonest form.
    std::vector<Junction> pooled(uint32_t least_reads, Polisher& polisher) const;

  private:
    struct Seen {
        uint32_t reads = 0, repeats = 0;
        Position overlap = 0;
        std::vector<Bases> examples;
    };

    Letter letter_at(Breakpoint side, Position depth, bool is_entered) const;
    Position homology(Breakpoint first, Breakpoint second, bool is_left) const;
    void align_left(Junction& junction) const;

    const std::vector<Target>& targets_;
    Letters complements_;
    Position most_offset_;
    std::map<std::pair<Breakpoint, Breakpoint>, Seen> seen_;
};

}  // namespace aligncli::pileup
