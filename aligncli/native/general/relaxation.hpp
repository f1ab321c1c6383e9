// An affine scoring under which no path scores less than it truly does, for the tiled kernel.
#pragma once

#include <optional>

#include "general/problem.hpp"

namespace aligncli::general {

struct Relaxation {
    Scoring scoring;
    Score unit;  // one point of that scoring, in true points
    // A gap that is cut in two is opened twice. This makes up for it.
    Score allowance;
};

// There is none for profiles, or for scores that are too large for narrow lanes.
std::optional<Relaxation> relax(const Problem& problem);

// The score of a path under the problem's own costs.
Score true_score(const Problem& problem, const Path& path);

}  // namespace aligncli::general
