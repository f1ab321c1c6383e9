// Fills the lattice of several sequences and traces its best path.
#include "lattice/lattice.hpp"

namespace aligncli::lattice {
namespace {

constexpr size_t most_sequences = 15;
constexpr size_t most_transitions = UINT16_MAX;
constexpr size_t most_entries = size_t{1} << 40;
constexpr Score unreached = -4 * score_limit;

// The DP table of several sequences, with one dimension for each.
class Lattice {
  public:
    Lattice(const Sequences& sequences, const Scoring& scoring,
            const std::vector<Transition>& transitions)
        : sequences_(sequences), scoring_(scoring), transitions_(transitions) {
        if (sequences.size() > most_sequences || transitions.size() > most_transitions) {
            throw std::invalid_argument("too many sequences or transitions");
        }
        scoring.require_letters_of(sequences);
        size_t letters = 0;
        distances_ = {0};
        for (size_t index = 0; index < sequences.size(); ++index) {
            // A move that has this sequence goes back one stride further than one that has not.
            for (size_t move = 0, moves = distances_.size(); move < moves; ++move) {
                distances_.push_back(distances_[move] + cells_);
            }
            if (cells_ > most_entries / (sequences[index].size() + 1)) throw std::bad_alloc();
            cells_ *= sequences[index].size() + 1;
            letters += sequences[index].size();
        }
        point_ = letters * sequences.size() + 1;
        scoring.require_no_overflow(letters * sequences.size() * point_);
        for (const auto& [from, move, to, cost] : transitions) {
            if (move == 0 || move >= distances_.size() || std::max(from, to) >= most_transitions ||
                cost < 0 || cost > score_limit / Score(letters + 1) / point_) {
                throw std::invalid_argument("a transition is out of range");
            }
            states_ = std::max({states_, from + 1, to + 1});
        }
    }

    std::vector<size_t> solve(Monitor& monitor) {
        // Scores are needed only as far back as the longest move, so they lie in a ring.
        const size_t ring = distances_.back() + 1;
        std::vector<uint16_t> choices(cells_ * states_);
        std::vector<Score> scores(ring * states_, unreached), gains(distances_.size());
        std::vector<const Score*> sources(distances_.size());
        std::vector<size_t> place(sequences_.size());
        scores[0] = 0;
        for (size_t cell = 1; cell < cells_; ++cell) {
            const size_t possible = advance(place);
            score_columns(place, possible, gains);
            const size_t slot = cell % ring;
            for (size_t move = 1; move < distances_.size(); ++move) {
                const size_t back = distances_[move];
                sources[move] =
                    &scores[(slot >= back ? slot - back : slot + ring - back) * states_];
            }
            Score* const here = &scores[slot * states_];
            std::fill_n(here, states_, unreached);
            for (size_t index = 0; index < transitions_.size(); ++index) {
                const auto& [from, move, to, cost] = transitions_[index];
                if ((move & ~possible) || sources[move][from] == unreached) continue;
                const Score score = sources[move][from] + gains[move] - cost * point_;
                if (score <= here[to]) continue;
                here[to] = score;
                choices[cell * states_ + to] = uint16_t(index);
            }
            if (cell % 1024 == 0) monitor.advance(1024);
        }
        const Score* const last = &scores[(cells_ - 1) % ring * states_];
        const size_t state = std::max_element(last, last + states_) - last;
        if (last[state] == unreached) throw std::invalid_argument("no path reaches the end");
        return walk_back(choices, state);
    }

  private:
    // Steps to the next cell. Returns a bit for each sequence that has a letter before it.
    size_t advance(std::vector<size_t>& place) const {
        for (size_t index = 0; ++place[index] > sequences_[index].size(); ++index) place[index] = 0;
        size_t possible = 0;
        for (size_t index = 0; index < place.size(); ++index) {
            possible |= size_t{place[index] > 0} << index;
        }
        return possible;
    }

    // Each move's letter pairs: those of the move without its last sequence, and the new ones.
    // A gap between two letters of its row costs one, which only breaks ties.
    void score_columns(const std::vector<size_t>& place, size_t possible,
                       std::vector<Score>& gains) const {
        const auto letter = [&](size_t index) { return sequences_[index][place[index] - 1]; };
        size_t inside = 0;
        for (size_t index = 0; index < place.size(); ++index) {
            inside |= size_t{place[index] > 0 && place[index] < sequences_[index].size()} << index;
        }
        gains[0] = -__builtin_popcountll(inside);
        for (size_t move = 1; move < gains.size(); ++move) {
            if (move & ~possible) continue;
            const size_t last = 63 - __builtin_clzll(move), others = move ^ (size_t{1} << last);
            gains[move] = gains[others] + Score(inside >> last & 1);
            for (size_t rest = others; rest; rest &= rest - 1) {
                gains[move] += point_ * scoring_.pair(letter(__builtin_ctzll(rest)), letter(last));
            }
        }
    }

    std::vector<size_t> walk_back(const std::vector<uint16_t>& choices, size_t state) const {
        std::vector<size_t> moves;
        for (size_t cell = cells_ - 1; cell > 0; cell -= distances_[moves.back()]) {
            const Transition& taken = transitions_[choices[cell * states_ + state]];
            state = std::get<0>(taken);
            moves.push_back(std::get<1>(taken));
        }
        return {moves.rbegin(), moves.rend()};
    }

    const Sequences& sequences_;
    const Scoring& scoring_;
    const std::vector<Transition>& transitions_;
    size_t cells_ = 1, states_ = 1;
    Score point_ = 1;  // one unit of the score, which outweighs all the gaps that break ties
    std::vector<size_t> distances_;  // in cells, for each move
};

}  // namespace

std::vector<size_t> best_moves(const Sequences& sequences, const Scoring& scoring,
                               const std::vector<Transition>& transitions, Monitor& monitor) {
    return Lattice(sequences, scoring, transitions).solve(monitor);
}

}  // namespace aligncli::lattice
