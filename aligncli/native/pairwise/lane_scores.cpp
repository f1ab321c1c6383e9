// Lays out the letters of a group, and scores them in the quickest way that the scoring allows.
#include "pairwise/lane_scores.hpp"

#include <numeric>

#include "core/arithmetic.hpp"

namespace aligncli {
namespace {

// For `shared_bases`, the low four bits stand for a letter's bases, and a plain letter has them in
// the high bits too. So two letters share no bit in a mismatch, and a high bit in a match.
constexpr Letter base_count = 4;
constexpr uint8_t low_bits = 15;

}  // namespace

LaneScores::LaneScores(const Scoring& scoring, Mode mode)
    : scoring_(scoring),
      raise_(mode == Mode::local ? 0 : 2 * scoring.open()),
      beyond_ends_(std::min<Score>(scoring.worst_pair(), 0)) {
    // Compared letters score the padding as a mismatch, which in local mode must not be positive.
    const bool may_compare = mode != Mode::local || scoring.worst_pair() <= 0;
    const bool is_equality =
        scoring.is_match_mismatch() && scoring.alphabet_size() <= query_padding;
    method_ = for_own_queries_ = may_compare && is_equality    ? Method::equality
                                 : may_compare && find_bases() ? Method::shared_bases
                                                               : Method::own_profiles;
    std::iota(in_order_.begin(), in_order_.end(), 0);
    if (!has_small_alphabet(scoring)) return;
    for (Letter one = 0; one < scoring.alphabet_size(); ++one) {
        by_query_letter_.push_back(
            table_of([&](Letter other) { return scoring.pair(one, other); }));
        by_target_letter_.push_back(
            table_of([&](Letter other) { return scoring.pair(other, one); }));
    }
    by_target_letter_.push_back(table_of([&](Letter) { return beyond_ends_; }));
}

template <class ScoreOf>
LaneScores::Lookup LaneScores::table_of(ScoreOf score_of) const {
    Lookup table;
    table.fill(raised(beyond_ends_));
    for (Letter letter = 0; letter < scoring_.alphabet_size(); ++letter) {
        table[letter] = raised(score_of(letter));
    }
    return table;
}

// Gives each letter a mask of its bases. Returns whether the masks reproduce the whole matrix.
bool LaneScores::find_bases() {
    const size_t size = scoring_.alphabet_size();
    if (size <= base_count || size > padding || !scoring_.is_perfect(0, 0)) return false;
    const Score match = scoring_.best_pair(), mismatch = scoring_.worst_pair();
    const Score neutral = scoring_.pair(base_count, base_count);
    for (Letter letter = 0; letter < size; ++letter) {
        int bases = 0;
        for (Letter base = 0; base < base_count; ++base) {
            if (scoring_.pair(letter, base) > mismatch) bases |= 1 << base;
        }
        bases_[letter] = int8_t(letter < base_count ? bases | bases << 4 : bases);
    }
    for (Letter query = 0; query < size; ++query) {
        for (Letter target = 0; target < size; ++target) {
            const auto shared = uint8_t(bases_[query] & bases_[target]);
            const Score score = shared > low_bits ? match : shared ? neutral : mismatch;
            if (scoring_.pair(query, target) != score) return false;
        }
    }
    return true;
}

std::optional<size_t> LaneScores::bytes_for_own_queries(size_t rows) const {
    if (compares_letters()) return 0;
    if (!has_small_alphabet(scoring_) || scoring_.has_profiles()) return std::nullopt;
    return byte_lanes * by_target_letter_.size() * (rows + 2 * byte_lanes);
}

void LaneScores::lay_out(const LaneGroup& group, size_t lane_bytes) {
    lane_bytes_ = lane_bytes;
    method_ = for_own_queries_;
    if (has_small_alphabet(scoring_) && group.shares_query()) {
        method_ = scoring_.has_profiles() ? Method::shared_profile : Method::shared_matrix;
        shared_query_ = group.pairs[0]->query;
    }
    const bool is_equality = method_ == Method::equality;
    const Letter filler = method_ == Method::own_profiles ? Letter(scoring_.alphabet_size())
                          : is_equality                   ? target_padding
                                                          : padding;
    transpose(group, &LanePair::target, group.last.column + strip_columns, filler, targets_);
    if (method_ == Method::shared_matrix) {
        uint32_t seen = 0;
        for (Letter letter : shared_query_) seen |= uint32_t{1} << letter;
        its_letters_.clear();
        for (; seen; seen &= seen - 1) its_letters_.push_back(Letter(__builtin_ctz(seen)));
    } else if (method_ == Method::shared_profile) {
        its_profile_.clear();
        for (const Letter& place : shared_query_) {
            its_profile_.push_back(
                table_of([&](Letter target) { return scoring_.pair_at(&place, target); }));
        }
    } else if (method_ == Method::own_profiles) {
        score_own_queries(group);
    } else {
        transpose(group, &LanePair::query, group.last.row, is_equality ? query_padding : padding,
                  queries_);
    }
}

void LaneScores::transpose(const LaneGroup& group, Letters LanePair::* side, size_t length,
                           Letter filler, std::vector<Bytes>& letters) {
    const size_t stride = round_up(length, simd::section_bytes);
    padded_.assign(byte_lanes * stride, filler);
    for (size_t lane = 0; lane < group.pairs.size(); ++lane) {
        const Letters own = group.pairs[lane]->*side;
        std::copy(own.begin(), own.end(), &padded_[((lane + 1) * lane_bytes_ - 1) * stride]);
    }
    if (letters.size() < stride) letters.resize(stride);
    const Letter* const padded = padded_.data();
    for (size_t first = 0; first < length; first += simd::section_bytes) {
        const simd::Transposed places =
            simd::transposed([&](size_t byte) { return padded + byte * stride + first; });
        std::memcpy(&letters[first], places.data(), sizeof places);
    }
    for (size_t place = 0; method_ == Method::shared_bases && place < length; ++place) {
        letters[place] = Bytes(simd::lookup(bases_.data(), simd::Bytes(letters[place])));
    }
}

void LaneScores::score_own_queries(const LaneGroup& group) {
    // A strip may start in any row, and is gathered a whole section at a time.
    profile_rows_ = round_up(group.last.row + simd::section_bytes, byte_lanes);
    const size_t lane_size = by_target_letter_.size() * profile_rows_;
    if (own_profiles_.size() < byte_lanes * lane_size) own_profiles_.resize(byte_lanes * lane_size);
    for (size_t lane = 0; lane < group.pairs.size(); ++lane) {
        const Letters query = group.pairs[lane]->query;
        padded_.assign(profile_rows_, padding);
        std::copy(query.begin(), query.end(), padded_.begin());
        const Letter* const letters = padded_.data();
        int8_t* scores = &own_profiles_[((lane + 1) * lane_bytes_ - 1) * lane_size];
        for (const Lookup table : by_target_letter_) {
            for (size_t row = 0, end = profile_rows_; row < end; row += byte_lanes) {
                simd::store(scores,
                            simd::lookup(table.data(), simd::Bytes(simd::load(letters + row))));
                scores += byte_lanes;
            }
        }
    }
}

ScoredRows LaneScores::of(size_t column, RowRange rows) {
    if (method_ == Method::shared_matrix) {
        for (Letter letter : its_letters_)
            look_up(by_query_letter_[letter], column, buffer_[letter]);
        return {buffer_.data(), shared_query_.begin() + rows.top, rows};
    }
    rows.bottom = std::min(rows.bottom, rows.top + buffered_rows);
    const auto match = uint8_t(raised(scoring_.best_pair()));
    const auto mismatch = uint8_t(raised(scoring_.worst_pair()));
    if (method_ == Method::equality) {
        const Bytes lead = simd::broadcast(uint8_t(match - mismatch));
        compare(column, rows, [=](Bytes query, Bytes target) {
            return (Bytes(query == target) & lead) + mismatch;
        });
    } else if (method_ == Method::shared_bases) {
        const auto neutral = uint8_t(raised(scoring_.pair(base_count, base_count)));
        const simd::ThreeSteps steps(mismatch, neutral, match);
        compare(column, rows, [=](Bytes query, Bytes target) {
            // N & N sets all four low bits. Cap that, so that only a true match gets the top score.
            const Bytes highest = Bytes(query <= low_bits) + low_bits;
            return steps.at(simd::min(query & target, highest));
        });
    } else if (method_ == Method::shared_profile) {
        for (size_t row = 0; row < rows.size(); ++row) {
            look_up(its_profile_[rows.top + row], column, buffer_[row]);
        }
    } else {
        gather(column, rows);
    }
    return {buffer_.data(), in_order_.data(), rows};
}

template <class ScoreOf>
void LaneScores::compare(size_t column, RowRange rows, ScoreOf score_of) {
    RowScores targets;
    std::copy_n(&targets_[column], strip_columns, targets.begin());
    const Bytes* const queries = &queries_[rows.top];
    for (size_t row = 0; row < rows.size(); ++row) {
        const Bytes query = queries[row];
#pragma GCC unroll 4
        for (size_t place = 0; place < strip_columns; ++place) {
            buffer_[row][place] = score_of(query, targets[place]);
        }
    }
}

void LaneScores::look_up(const Lookup& table, size_t column, RowScores& scores) const {
    const Lookup own = table;  // stays in registers, while a store of bytes might change the other
    const Bytes* const targets = &targets_[column];
#pragma GCC unroll 4
    for (size_t place = 0; place < strip_columns; ++place) {
        scores[place] = Bytes(simd::lookup(own.data(), simd::Bytes(targets[place])));
    }
}

// Each lane's target letter selects a row of its query profile. Those rows are then transposed.
void LaneScores::gather(size_t column, RowRange rows) {
    for (size_t place = 0; place < strip_columns; ++place) {
        std::array<const int8_t*, byte_lanes> lines;
        for (size_t byte = 0; byte < byte_lanes; ++byte) {
            const size_t line = byte * by_target_letter_.size() + targets_[column + place][byte];
            lines[byte] = &own_profiles_[line * profile_rows_ + rows.top];
        }
        for (size_t first = 0; first < rows.size(); first += simd::section_bytes) {
            const simd::Transposed scores =
                simd::transposed([&](size_t byte) { return lines[byte] + first; });
#pragma GCC unroll 16
            for (size_t row = 0; row < scores.size(); ++row) {
                buffer_[first + row][place] = Bytes(scores[row]);
            }
        }
    }
}

}  // namespace aligncli
