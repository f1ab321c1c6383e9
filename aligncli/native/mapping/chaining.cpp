// Chains exact matches. A match may follow the latest match on each diagonal within the bandwidth.
#include "mapping/chaining.hpp"

#include <map>
#include <optional>

#include "kmers/chainer.hpp"
#include "mapping/tuning.hpp"

namespace aligncli::mapping {
namespace {

// What a match adds to a chain that ends in `earlier`, if it can follow that.
std::optional<Score> gain_after(const ExactMatch& earlier, const ExactMatch& match) {
    const Score between = earlier.distance_to(match), gap = earlier.gap_to(match);
    const auto shorter = Score(std::min(earlier.length, match.length));
    if (between > longest_chain_step || -between >= shorter) return {};
    const Score step_cost = between < 0 ? -between : between / unmatched_per_point;
    return match.score - step_cost - (gap ? chain_gap_open + gap / 2 : 0);
}

}  // namespace

std::vector<Chain> chains_of(std::vector<ExactMatch> matches) {
    const auto key = [](const ExactMatch& each) {
        return std::tie(each.start.row, each.target, each.start.column);
    };
    std::sort(matches.begin(), matches.end(), by_key(key));
    Chainer<Score> chainer(matches.size());
    std::map<std::pair<size_t, Score>, size_t> latest;  // by target and diagonal
    for (size_t index = 0; index < matches.size(); ++index) {
        const ExactMatch& match = matches[index];
        chainer.add(match.score);
        const std::pair last{match.target, match.diagonal() + chain_bandwidth};
        for (auto near = latest.lower_bound({match.target, match.diagonal() - chain_bandwidth});
             near != latest.end() && near->first <= last; ++near) {
            const auto gain = gain_after(matches[near->second], match);
            if (gain) chainer.link(near->second, *gain);
        }
        latest[{match.target, match.diagonal()}] = index;
    }

    std::vector<size_t> ends = counting(0, matches.size());
    stable_sort_by(ends, [&](size_t end) { return chainer.score(end); }, std::greater());
    std::vector<Chain> chains;
    for (size_t end : ends) {
        const std::vector<size_t> taken = chainer.take(end);
        if (taken.empty()) continue;
        // It loses the score of the matches that a better chain has taken.
        const Score lost = chainer.score(taken[0]) - matches[taken[0]].score;
        chains.push_back({{}, chainer.score(end) - lost});
        for (size_t index : taken) chains.back().matches.push_back(matches[index]);
    }
    return chains;
}

}  // namespace aligncli::mapping
