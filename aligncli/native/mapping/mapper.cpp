// Aligns the chains of both strands, best first, and hands the pieces to `Layout`.
#include "mapping/mapper.hpp"

#include "mapping/layout.hpp"
#include "mapping/tuning.hpp"

namespace aligncli::mapping {
namespace {

struct Candidate {
    SequencePair sequences;
    Chain chain;

    Span query_span() const {
        return sequences.forward(chain.matches.front().start.row, chain.matches.back().end().row);
    }
};

// Whether a chain aligns some base to the same place as a piece does, modulo a circle's length.
bool is_part_of(const Candidate& candidate, const DraftPiece& piece) {
    if (candidate.sequences.target_number != piece.sequences.target_number) return false;
    if (candidate.sequences.is_minus != piece.sequences.is_minus) return false;
    const auto& matches = candidate.chain.matches;
    return std::any_of(matches.begin(), matches.end(), [&](const ExactMatch& match) {
        const size_t first = std::max(match.start.row, piece.start().row),
                     last = std::min(match.end().row, piece.end().row), row = (first + last) / 2;
        if (first >= last) return false;
        const DraftPiece pair = piece.part(&Cell::row, row, row + 1);
        const Score diagonal = pair.start().diagonal();
        return !pair.empty() && (diagonal - match.diagonal()) % Score(piece.sequences.length) == 0;
    });
}

// Whether a record runs from the end of a linear target into its start.
bool crosses_origin(const DraftPiece& earlier, const DraftPiece& later) {
    const SequencePair& sequences = earlier.sequences;
    if (sequences.is_circle() || sequences.target_number != later.sequences.target_number ||
        sequences.is_minus != later.sequences.is_minus) {
        return false;
    }
    const DraftPiece &first = sequences.is_minus ? later : earlier,
                     &second = sequences.is_minus ? earlier : later;
    return sequences.length - first.end().column + second.start().column <= origin_reach;
}

// Places one record after another, and keeps its memory between them.
class RecordMapper {
  public:
    RecordMapper(const Mapper& mapper, bool are_reads)
        : mapper_(mapper),
          reference_(mapper.reference()),
          are_reads_(are_reads),
          filler_(mapper.scoring(), uncounted_) {}

    Placement place(Letters record, Span good) {
        Placement placement{good, {}};
        take(record.part(good.first, good.second - good.first));
        if (auto piece = as_plain_read()) {
            placement.pieces.push_back(std::move(*piece));
        } else {
            chain();
            if (const auto turn = first_turn_of_multimer()) {
                placement = {{good.first + turn->first, good.first + turn->second}, {}, true};
                take(plus_.part(turn->first, turn->second - turn->first));
                chain();
            }
            placement.pieces = pieces();
        }
        for (Piece& piece : placement.pieces) {
            const auto [start, end] = placement.good;
            const size_t before = piece.is_minus ? record.size() - end : start;
            piece.path.start.row += before, piece.path.end.row += before;
        }
        return placement;
    }

  private:
    SequencePair pair_with(size_t target, bool is_minus) const {
        return {is_minus ? Letters(minus_) : plus_,
                reference_.letters(target),
                target,
                reference_.length(target),
                is_minus,
                &mapper_.scoring()};
    }

    void take(Letters query) {
        plus_ = query;
        mapper_.reverse_complement(query, minus_);
    }

    // Finds the exact matches that have a minimizer in the query's first `bases`.
    void seed(size_t bases) {
        reference_.find_matches(plus_, 0, bases, matches_[0]);
        reference_.find_matches(minus_, minus_.size() - bases, bases, matches_[1]);
    }

    // Fast path for a short read: if its first seeds lie on one diagonal, and it has so few
    // mismatches there that no indel or clip could score more, it needs no chaining or DP.
    std::optional<Piece> as_plain_read() {
        if (plus_.size() > longest_plain_read) return {};
        seed(std::min(plus_.size(), plain_read_seeded));
        if (matches_[0].empty() == matches_[1].empty()) return {};
        const bool is_minus = matches_[0].empty();
        const ExactMatch& first = matches_[is_minus][0];
        for (const ExactMatch& match : matches_[is_minus]) {
            if (match.target != first.target || match.diagonal() != first.diagonal()) return {};
        }
        const SequencePair sequences = pair_with(first.target, is_minus);
        const size_t size = plus_.size();
        if (first.diagonal() < 0 || first.diagonal() + size > sequences.target.size()) return {};
        const Letters facing = sequences.target.part(first.diagonal(), size);
        const size_t column = first.diagonal() % sequences.length;
        Trail trail({size, column + size});
        for (size_t mismatches = 0; trail.row();) {
            size_t row = trail.row();
            while (row && sequences.query[row - 1] == facing[row - 1]) --row;
            trail.step_back(Step::match, trail.row() - row);
            if (!row) break;
            const bool is_near_end = std::min(row, size + 1 - row) <= plain_read_margin;
            if (++mismatches > (is_near_end ? 1 : most_plain_read_mismatches)) return {};
            if (is_near_end) mismatches = most_plain_read_mismatches;
            trail.step_back(Step::mismatch);
        }
        const Path path = trail.path();
        const Score least =
            significant_score(*sequences.scoring, double(size) * reference_.total_length(),
                              distant_surplus + 2 * path.mismatches);
        if (Score(path.matches) * sequences.scoring->best_pair() < least) return {};
        return Piece{first.target, is_minus, false, path};
    }

    // Lists the chains, best first. Ties go to the target nearest in length, so a plasmid beats its
    // host. For reads a hash breaks them, which spreads reads over the copies of a repeat.
    void chain() {
        seed(plus_.size());
        candidates_.clear();
        for (const bool is_minus : {false, true}) {
            for (Chain& chain : chains_of(matches_[is_minus])) {
                candidates_.push_back(
                    {pair_with(chain.matches[0].target, is_minus), std::move(chain)});
            }
        }
        const auto rank = [&](const Candidate& each) {
            const Score length_difference =
                std::abs(Score(each.sequences.length) - Score(plus_.size()));
            return std::pair{-each.chain.score, are_reads_ ? 0 : length_difference};
        };
        stable_sort_by(candidates_, rank);
        if (!are_reads_ || candidates_.size() < 2) return;
        const auto is_tied = [&](const Candidate& each) {
            return rank(each) == rank(candidates_[0]);
        };
        const size_t tied = std::count_if(candidates_.begin(), candidates_.end(), is_tied);
        uint64_t hash = 0;
        for (Letter letter : plus_.part(0, 64)) hash = (hash + letter + 1) * golden_multiplier;
        std::swap(candidates_[0], candidates_[(hash >> 32) % tied]);
    }

    // For a concatemer, the span of its first copy of the target. Only that is piled up.
    std::optional<Span> first_turn_of_multimer() const {
        if (!are_reads_ || candidates_.empty()) return {};
        const SequencePair& best = candidates_[0].sequences;
        if (plus_.size() < multimer_turns * best.length) return {};
        std::vector<Span> spans;
        for (const Candidate& each : candidates_) {
            if (each.sequences.target_number == best.target_number &&
                each.sequences.is_minus == best.is_minus &&
                each.chain.score >= least_multimer_chain) {
                spans.push_back(each.query_span());
            }
        }
        std::sort(spans.begin(), spans.end());
        size_t covered = 0, reached = 0;
        for (const auto& [start, end] : spans) {
            covered += std::max(end, reached) - std::max(start, reached);
            reached = std::max(end, reached);
        }
        if (covered < multimer_turns * best.length) return {};
        return Span{spans[0].first, spans[0].first + size_t(kept_turns * best.length)};
    }

    std::vector<DraftPiece> aligned_chains() {
        std::vector<DraftPiece> found;
        is_matched_.assign(plus_.size(), 0);
        for (const auto& [sequences, chain] : candidates_) {
            size_t fresh = 0;
            for (const ExactMatch& match : chain.matches) {
                const auto [first, last] = sequences.forward(match.start.row, match.end().row);
                fresh += std::count(is_matched_.begin() + first, is_matched_.begin() + last, 0);
            }
            if (fresh < least_new_matches) continue;
            for (DraftPiece& piece : filler_.align(sequences, chain)) {
                piece.each_matched([&](size_t start, size_t end) {
                    const auto [first, last] = piece.sequences.forward(start, end);
                    std::fill(is_matched_.begin() + first, is_matched_.begin() + last, 1);
                });
                found.push_back(std::move(piece));
            }
        }
        return found;
    }

    // Treats a linear target as a circle: holds it three times, with the chains in the middle copy.
    void take_for_circle(size_t target) {
        for (auto& [sequences, chain] : candidates_) {
            if (sequences.target_number != target) continue;
            sequences.target = reference_.turns(target);
            for (ExactMatch& match : chain.matches) match.start.column += sequences.length;
        }
    }

    std::vector<Piece> pieces() {
        Layout layout(reference_, filler_);
        std::vector<DraftPiece> laid = layout.arrange(aligned_chains());
        if (const auto pair = std::adjacent_find(laid.begin(), laid.end(), crosses_origin);
            pair != laid.end()) {
            take_for_circle(pair->sequences.target_number);
            laid = layout.arrange(aligned_chains());
        }
        std::vector<Piece> found;
        if (is_of_another_molecule(laid)) return found;
        for (DraftPiece& piece : laid) {
            const bool has_rival = is_repeat(piece);
            piece.shift(
                -Score(piece.start().column / piece.sequences.length * piece.sequences.length));
            found.push_back(
                {piece.sequences.target_number, piece.sequences.is_minus, has_rival, piece.path()});
        }
        return found;
    }

    // A read that aligns only a short middle part, with long clips on both sides, is from another
    // molecule, such as a host that shares a gene with the plasmid.
    bool is_of_another_molecule(const std::vector<DraftPiece>& laid) const {
        if (!are_reads_ || laid.size() != 1) return false;
        const DraftPiece& only = laid[0];
        const size_t clipped = std::min(only.start().row, plus_.size() - only.end().row);
        return clipped >= least_foreign_flank &&
               only.columns() < most_foreign_share * std::min(plus_.size(), only.sequences.length);
    }

    bool is_repeat(const DraftPiece& piece) {
        const auto [start, end] = piece.query_span();
        size_t anchored = 0;  // bases in exact matches that are long enough to be anchors
        piece.each_matched([&](size_t first, size_t last) {
            anchored += last - first >= reference_.seed_size() ? last - first : 0;
        });
        const double least = rival_share * double(anchored);
        for (const Candidate& each : candidates_) {
            if (double(each.chain.score) < least) break;
            if (const auto span = each.query_span(); span.second <= start || end <= span.first)
                continue;
            size_t shared = 0, reached = 0;
            const auto [low, high] = each.sequences.forward(start, end);
            for (const ExactMatch& match : each.chain.matches) {
                const size_t first = std::max({match.start.row, low, reached});
                reached = std::min(match.end().row, high);
                shared += reached - std::min(first, reached);
            }
            if (!shared || double(shared) < least || is_part_of(each, piece)) continue;
            Score score = 0;
            for (const DraftPiece& secondary : filler_.align(each.sequences, each.chain)) {
                score += secondary.score_within(start, end);
            }
            if (double(score + rival_margin) >= tie_share * double(piece.score())) return true;
        }
        return false;
    }

    const Mapper& mapper_;
    const Reference& reference_;
    bool are_reads_;
    Monitor uncounted_;  // the kernels count cells, and progress is in bases
    Filler filler_;
    Letters plus_;
    std::vector<Letter> minus_;
    std::array<std::vector<ExactMatch>, 2> matches_;  // by strand
    std::vector<Candidate> candidates_;
    std::vector<uint8_t> is_matched_;
};

}  // namespace

Mapper::Mapper(const Sequences& targets, const std::vector<bool>& circles, const Scoring& scoring,
               Letters complements)
    : reference_(targets, circles),
      scoring_(scoring),
      complements_(complements.begin(), complements.end()) {
    scoring.require_letters_of(targets);
    const auto is_letter = [&](Letter letter) { return letter < scoring.alphabet_size(); };
    if (scoring.has_profiles() || complements.size() != scoring.alphabet_size() ||
        !std::all_of(complements.begin(), complements.end(), is_letter)) {
        throw std::invalid_argument("each letter needs a complement");
    }
}

void Mapper::reverse_complement(Letters letters, std::vector<Letter>& flipped) const {
    flipped.resize(letters.size());
    std::transform(letters.begin(), letters.end(), flipped.rbegin(),
                   [opposite = complements_.data()](Letter letter) { return opposite[letter]; });
}

void Mapper::require_usable(const Sequences& records, Letters qualities) const {
    scoring_.require_letters_of(records);
    size_t total = 0;
    for (size_t number = 0; number < records.size(); ++number) total += records[number].size();
    if (!qualities.empty() && qualities.size() != total) {
        throw std::invalid_argument("each letter needs a quality, or none");
    }
}

void Mapper::require_fit(const Sequences& records, Letters qualities,
                         const Placements& placements) const {
    require_usable(records, qualities);
    bool fits = records.size() == placements.all.size();
    for (size_t number = 0; fits && number < records.size(); ++number) {
        const auto [start, end] = placements.all[number].good;
        fits = start <= end && end <= records[number].size();
        for (const auto& [target, is_minus, is_repeat, path] : placements.all[number].pieces) {
            fits = fits && target < reference_.size() && path.start.row < path.end.row &&
                   path.end.row <= records[number].size() &&
                   path.start.column < std::min(path.end.column, reference_.length(target)) &&
                   path.end.column <= Reference::held_turns * reference_.length(target);
        }
    }
    if (!fits) throw std::invalid_argument("a placement does not fit its record or its target");
}

Placements Mapper::place(const Sequences& records, Letters qualities, Trimming trimming,
                         Monitor& monitor) const {
    require_usable(records, qualities);
    RecordMapper record_mapper(*this, !qualities.empty() && !trimming.are_traces);
    Placements placed;
    placed.all.reserve(records.size());
    for (size_t number = 0, offset = 0; number < records.size(); ++number) {
        const Letters record = records[number];
        const Letters own = qualities.empty() ? qualities : qualities.part(offset, record.size());
        placed.all.push_back(record_mapper.place(record, trimming.good_part(record, own)));
        offset += record.size();
        monitor.advance(record.size());
    }
    return placed;
}

}  // namespace aligncli::mapping
