// Runs the forward and backward passes over the pairs of one query.
#include "consistency/posteriors.hpp"

#include "consistency/forward_backward.hpp"

namespace aligncli::consistency {
namespace {

// Most cells far from the alignment underflow, and x86 is very slow at denormal numbers.
class FlushToZero {
#if defined(__SSE2__)
  public:
    FlushToZero() { _mm_setcsr(saved_ | _MM_FLUSH_ZERO_ON); }
    ~FlushToZero() { _mm_setcsr(saved_); }

  private:
    unsigned saved_ = _mm_getcsr();
#endif
};

}  // namespace

void require_fit(Letters sequence, const PairModel& model) {
    if (sequence.empty() || sequence.size() > SparseMatches::longest_sequence) {
        throw std::invalid_argument("a sequence is empty or too long");
    }
    if (*std::max_element(sequence.begin(), sequence.end()) >= model.alphabet_size) {
        throw std::invalid_argument("a letter is outside the model");
    }
}

std::vector<SparseMatches> likely_matches(const PairModel& model, Letters query,
                                          const std::vector<Letters>& targets, float least,
                                          Monitor& monitor) {
    if (!(least > 0)) throw std::invalid_argument("the least probability must be positive");
    [[maybe_unused]] const FlushToZero flush;
    std::vector<SparseMatches> pairs(targets.size());
    std::vector<size_t> unsound;
    {
        size_t longest = 0;
        for (Letters target : targets) longest = std::max(longest, target.size());
        ForwardBackward<FloatLanes> passes(model, query, longest, least, monitor);
        // The batch that is left over falls to the shortest targets.
        for (size_t end = targets.size(), first; end > 0; end = first) {
            first = end - std::min(end, FloatLanes::count);
            passes.run({targets.begin() + first, targets.begin() + end});
            for (size_t target = first; target < end; ++target) {
                if (passes.is_sound(target - first)) {
                    pairs[target] = passes.matches(target - first);
                    monitor.advance(query.size() * targets[target].size());
                } else {
                    unsound.push_back(target);
                }
            }
        }
    }
    for (size_t target : unsound) {
        ForwardBackward<WideLane> passes(model, query, targets[target].size(), least, monitor);
        passes.run({targets[target]});
        pairs[target] = passes.matches(0);
        monitor.advance(query.size() * targets[target].size());
    }
    return pairs;
}

std::vector<uint8_t> column_posteriors(const PairModel& model, const AlignedLetters& query,
                                       const std::vector<AlignedLetters>& targets, size_t width,
                                       float least, Monitor& monitor) {
    const auto checked = [&](const AlignedLetters& each) {
        require_fit(each.letters, model);
        if (each.columns.size() != each.letters.size()) {
            throw std::invalid_argument("each letter needs a column");
        }
        return each.letters;
    };
    std::vector<Letters> letters;
    for (const AlignedLetters& target : targets) letters.push_back(checked(target));
    const std::vector<SparseMatches> pairs =
        likely_matches(model, checked(query), letters, least, monitor);
    std::vector<uint8_t> shares(targets.size() * width);
    for (size_t index = 0; index < targets.size(); ++index) {
        pairs[index].for_each([&](size_t at, size_t to, int share) {
            const size_t column = query.columns[at];
            if (column < width && column == targets[index].columns[to]) {
                shares[index * width + column] = share;
            }
        });
    }
    return shares;
}

Posteriors::Posteriors(const Sequences& sequences) : sequences_(sequences) {
    for (size_t index = 0; index < sequences.size(); ++index) {
        const size_t length = sequences[index].size();
        if (length == 0 || length > SparseMatches::longest_sequence) {
            throw std::invalid_argument("a sequence is empty or too long");
        }
        pairs_.emplace_back(index);
    }
}

void Posteriors::compute(const PairModel& model, size_t query, float least, Monitor& monitor) {
    if (query >= sequences_.size()) throw std::invalid_argument("there is no such sequence");
    if (sequences_.alphabet_size() > model.alphabet_size) {
        throw std::invalid_argument("a letter is outside the model");
    }
    std::vector<Letters> targets;
    for (size_t target = 0; target < query; ++target) targets.push_back(sequences_[target]);
    pairs_[query] = likely_matches(model, sequences_[query], targets, least, monitor);
}

std::vector<double> Posteriors::misaligned_shares(size_t query, Letters unknown) const {
    const auto is_unknown = [&](Letter letter) { return !unknown.empty() && letter == unknown[0]; };
    std::vector<double> shares;
    for (const SparseMatches& matches : pairs_.at(query)) {
        const Letters letters = sequences_[query], target = sequences_[shares.size()];
        std::vector<uint8_t> is_left_out(target.size());
        std::transform(target.begin(), target.end(), is_left_out.begin(), is_unknown);
        std::vector<uint32_t> right(target.size());
        matches.for_each([&](size_t at, size_t to, int share) {
            right[to] += share * share;
            is_left_out[to] |= is_unknown(letters[at]);
        });
        uint64_t sum = 0, most = 0;
        for (size_t to = 0; to < target.size(); ++to) {
            if (is_left_out[to]) continue;
            sum += right[to];
            most += SparseMatches::certain * SparseMatches::certain;
        }
        shares.push_back(1 - double(sum) / std::max<uint64_t>(most, 1));
    }
    return shares;
}

}  // namespace aligncli::consistency
