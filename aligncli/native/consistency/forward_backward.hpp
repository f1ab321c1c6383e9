// The forward and backward passes for one query, with one target in each lane.
//
// Weights outgrow any float, so a lane's forward row is scaled down by a power of two when it nears
// the top of the range. The backward pass takes the same steps from a start of 1 / total, which
// makes forward * backward the posterior. It then has to end on 1; if it does not, paths that
// matter were lost to underflow. No lane sees another, so the width changes no result.
#pragma once

#include <algorithm>
#include <array>
#include <bitset>
#include <cmath>
#include <memory>

#include "consistency/pair_model.hpp"
#include "consistency/sparse.hpp"
#include "consistency/vector_odds.hpp"
#include "consistency/wide_real.hpp"
#include "core/monitor.hpp"
#include "core/sequences.hpp"
#include "kmers/kmers.hpp"
#include "simd/vector.hpp"

namespace aligncli::consistency {

// The usual arithmetic: floats, with one target in each lane.
struct FloatLanes {
    using Real = float;
    using Lanes = simd::Vector<float>;
    static constexpr size_t count = simd::lane_count<float>;
    static Real get(const Lanes& lanes, size_t lane) { return lanes[lane]; }
    static void set(Lanes& lanes, size_t lane, Real value) { lanes[lane] = value; }
    static unsigned above(Lanes lanes, Real limit) { return simd::lanes_above(lanes, limit); }
    static Lanes from_top_bits(const uint16_t* bits) {
        return Lanes(simd::load_widened(bits) << 16);
    }
};

// One target at a time: slow, but with the range for any pair.
struct WideLane {
    using Real = WideReal;
    using Lanes = WideReal;
    static constexpr size_t count = 1;
    static Real get(Lanes lanes, size_t) { return lanes; }
    static void set(Lanes& lanes, size_t, Real value) { lanes = value; }
    static unsigned above(Lanes lanes, Real limit) { return lanes > limit; }
    static Lanes from_top_bits(const uint16_t* bits) {
        return std::ldexp(1 + (*bits & 127) / 128.f, (*bits >> 7) - 127);
    }
};

// Computes the posterior match probabilities of one query, in the arithmetic of `Kind`.
template <class Kind>
class ForwardBackward {
    using Real = typename Kind::Real;
    using Lanes = typename Kind::Lanes;

  public:
    // No target may be longer than `longest`, and no sequence may be empty.
    ForwardBackward(const PairModel& model, Letters query, size_t longest, float least,
                    Monitor& monitor)
        : model_(model),
          query_(query),
          least_(least),
          monitor_(monitor),
          forward_(new Lanes[query.size() * longest]),
          scales_(query.size()),
          query_openings_(model.opening.of(query)),
          query_matchings_(model.matching.of(query)),
          query_vectors_(model.vectors_of(query)) {
        each_hashed_kmer(query, kmer_size, [&](uint64_t hash, size_t) { kmers_.set(hash >> 48); });
    }

    void run(const std::vector<Letters>& targets) {
        lay_out(targets);
        checks_ =
            has_vectors_ ? backward<true>(forward<true>()) : backward<false>(forward<false>());
    }

    bool is_sound(size_t lane) const {
        return std::abs(double(Kind::get(checks_, lane)) - 1) < 0.002;
    }
    const SparseMatches& matches(size_t lane) const { return matches_[lane]; }

  private:
    // What a row hands to the next: the weight for a match to build on, and the two kinds of gap.
    struct Cell {
        Lanes all, short_gap, long_gap;
    };

    static Lanes every(Real value) { return Lanes{} + value; }

    bool is_near_copy(Letters target) const {
        size_t shared = 0;
        each_hashed_kmer(target, kmer_size,
                         [&](uint64_t hash, size_t) { shared += kmers_[hash >> 48]; });
        return float(shared) >=
               model_.near_copy_share * float(std::min(query_.size(), target.size()));
    }

    // A factor of the query, in the lanes that heed it.
    Lanes heeded(float factor) const { return every(factor) * heeds_context_ + ignores_context_; }

    template <bool HasVectors>
    static Lanes with_vectors(Lanes odds, const uint16_t* factors, size_t column) {
        if constexpr (HasVectors) odds *= Kind::from_top_bits(factors + column * Kind::count);
        return odds;
    }

    void lay_out(const std::vector<Letters>& targets) {
        width_ = 0;
        for (Letters target : targets) width_ = std::max(width_, target.size());
        // Odds of zero keep every path out of the columns past a target's end.
        odds_.assign(model_.alphabet_size * width_, Lanes{});
        openings_.assign(width_, Lanes{});
        const Context none;
        std::vector<const Vectors*> vectors(Kind::count);
        has_vectors_ = false;
        std::array<bool, 256> is_in_query{};
        for (Letter letter : query_) is_in_query[letter] = true;
        end_gaps_ = std::vector<Lanes>(std::max(query_.size(), width_) + 1);
        for (size_t lane = 0; lane < Kind::count; ++lane) {
            const Letters target = lane < targets.size() ? targets[lane] : Letters();
            lengths_[lane] = target.size();
            const size_t shorter = std::min(query_.size(), target.size());
            for (size_t gap = 0; gap < end_gaps_.size(); ++gap) {
                Kind::set(end_gaps_[gap], lane, model_.end_gap_weight(gap, shorter));
            }
            matches_[lane].clear();
            const bool is_plain = is_near_copy(target);
            if (query_vectors_ && !is_plain) vectors[lane] = model_.vectors_of(target);
            has_vectors_ |= vectors[lane] != nullptr;
            const std::vector<float>& table =
                vectors[lane] ? model_.odds_beside_vectors : model_.odds;
            Kind::set(heeds_context_, lane, is_plain ? 0.f : 1.f);
            Kind::set(ignores_context_, lane, is_plain ? 1.f : 0.f);
            const std::vector<float> opening = (is_plain ? none : model_.opening).of(target),
                                     matching = (is_plain ? none : model_.matching).of(target);
            for (size_t column = 0; column < target.size(); ++column) {
                Kind::set(openings_[column], lane, opening[column]);
            }
            for (size_t letter = 0; letter < model_.alphabet_size; ++letter) {
                if (!is_in_query[letter]) continue;
                const float* odds = &table[letter * model_.alphabet_size];
                for (size_t column = 0; column < target.size(); ++column) {
                    const float own = odds[target[column]] * matching[column];
                    Kind::set(odds_[letter * width_ + column], lane, own);
                }
            }
        }
        if (has_vectors_)
            vector_odds_.compute(*query_vectors_, vectors, model_.vector_size, width_);
    }

    // The weight of ending at a match in this row: one in the target's last column, or any in the
    // query's last row.
    template <class Visit>
    void for_each_ending(size_t row, Visit visit) const {
        const bool is_last = row + 1 == query_.size();
        for (size_t lane = 0; lane < Kind::count; ++lane) {
            const size_t length = lengths_[lane];
            if (length == 0) continue;
            for (size_t column = is_last ? 0 : length - 1; column < length; ++column) {
                const size_t left_over = (query_.size() - 1 - row) + (length - 1 - column);
                visit(lane, column, Kind::get(end_gaps_[left_over], lane));
            }
        }
    }

    void scale_cells(Lanes scale) {
        if (!Kind::above(every(1) / scale, 1)) return;
        for (Cell& cell : cells_) {
            cell = {cell.all * scale, cell.short_gap * scale, cell.long_gap * scale};
        }
    }

    // The total weight of all alignments, on the scale after the last row.
    template <bool HasVectors>
    Lanes forward() {
        const Real ceiling = 0x1p90f;
        const Lanes short_extend = every(model_.short_gap.extend);
        const Lanes long_extend = every(model_.long_gap.extend);
        Lanes start = every(1), total = every(model_.apart);
        cells_.assign(width_, Cell{});
        for (size_t column = 0; column < width_; ++column)
            cells_[column].all = end_gaps_[column + 1];
        for (size_t row = 0; row < query_.size(); ++row) {
            const Lanes *odds = &odds_[query_[row] * width_], *openings = openings_.data();
            const Lanes matching = heeded(query_matchings_[row]);
            const Lanes short_open = every(model_.short_gap.open) * heeded(query_openings_[row]);
            const Lanes long_open = every(model_.long_gap.open) * heeded(query_openings_[row]);
            const uint16_t* factors = HasVectors ? vector_odds_.of_row(row) : nullptr;
            Lanes* matches = &forward_[row * width_];
            Lanes diagonal = start * end_gaps_[row], short_gap{}, long_gap{}, largest{};
            Cell* cell = cells_.data();
            for (size_t column = 0, width = width_; column < width; ++column, ++cell) {
                const Cell above = *cell;
                const Lanes match =
                                with_vectors<HasVectors>(odds[column] * matching, factors, column) *
                                diagonal,
                            opened = match * openings[column];
                const Lanes short_opened = opened * short_open, long_opened = opened * long_open;
                matches[column] = match;
                largest = simd::max(largest, match);
                diagonal = above.all;
                cell->all = match + (above.short_gap + above.long_gap) + (short_gap + long_gap);
                cell->short_gap = above.short_gap * short_extend + short_opened;
                cell->long_gap = above.long_gap * long_extend + long_opened;
                short_gap = short_gap * short_extend + short_opened;
                long_gap = long_gap * long_extend + long_opened;
            }
            for_each_ending(row, [&](size_t lane, size_t column, Real weight) {
                const Real ending = weight * Kind::get(matches[column], lane);
                Kind::set(total, lane, Kind::get(total, lane) + ending);
            });
            const Lanes scale = largest > ceiling ? every(0x1p-32f) : every(1);
            scale_cells(scale);
            scales_[row] = scale;
            start *= scale;
            total *= scale;
            monitor_.advance(0);
        }
        return total;
    }

    // Keeps the likely matches, and returns the probability of all alignments together.
    template <bool HasVectors>
    Lanes backward(Lanes total) {
        const Lanes short_extend = every(model_.short_gap.extend);
        const Lanes long_extend = every(model_.long_gap.extend);
        Lanes end = every(1) / total, check{};
        cells_.assign(width_, Cell{});
        endings_.assign(width_, Lanes{});
        found_.resize(width_ + 1);
        for (size_t row = query_.size(); row-- > 0;) {
            scale_cells(scales_[row]);
            end *= scales_[row];
            check *= scales_[row];
            if (row + 2 == query_.size()) endings_.assign(width_, Lanes{});
            for_each_ending(row, [&](size_t lane, size_t column, Real weight) {
                Kind::set(endings_[column], lane, weight * Kind::get(end, lane));
            });
            const Lanes *odds = &odds_[query_[row] * width_], *openings = openings_.data();
            const Lanes matching = heeded(query_matchings_[row]);
            const Lanes short_open = every(model_.short_gap.open) * heeded(query_openings_[row]);
            const Lanes long_open = every(model_.long_gap.open) * heeded(query_openings_[row]);
            const Lanes* endings = endings_.data();
            const uint16_t* factors = HasVectors ? vector_odds_.of_row(row) : nullptr;
            Lanes* matches = &forward_[row * width_];
            Lanes diagonal{}, short_gap{}, long_gap{};
            Cell* cells = cells_.data();
            Found* found = found_.data();
            const Real least = least_;
            for (size_t column = width_; column-- > 0;) {
                const Cell below = cells[column];
                const Lanes rest =
                    (diagonal + endings[column]) + ((below.short_gap + short_gap) * short_open +
                                                    (below.long_gap + long_gap) * long_open) *
                                                       openings[column];
                cells[column] = {
                    rest * with_vectors<HasVectors>(odds[column] * matching, factors, column),
                    below.short_gap * short_extend + diagonal,
                    below.long_gap * long_extend + diagonal};
                short_gap = short_gap * short_extend + diagonal;
                long_gap = long_gap * long_extend + diagonal;
                diagonal = below.all;
                matches[column] *= rest;
                const unsigned lanes = Kind::above(matches[column], least);
                *found = {unsigned(column), lanes};
                found += lanes != 0;
            }
            keep(row, matches, found);
            // An alignment starts in the first column or the first row.
            for (size_t column = 0; column < (row == 0 ? width_ : 1); ++column) {
                check += cells[column].all * end_gaps_[row + column];
            }
            monitor_.advance(0);
        }
        return check + end * Real(model_.apart);
    }

    struct Found {
        unsigned column, lanes;
    };

    void keep(size_t row, const Lanes* posteriors, const Found* end) {
        for (const Found* found = found_.data(); found != end; ++found) {
            for (unsigned lanes = found->lanes; lanes != 0; lanes &= lanes - 1) {
                const size_t lane = __builtin_ctz(lanes);
                const float posterior =
                    std::min(double(Kind::get(posteriors[found->column], lane)), 1.0);
                matches_[lane].add(row, found->column,
                                   int(posterior * SparseMatches::certain + 0.5f));
            }
        }
    }

    const PairModel& model_;
    Letters query_;
    float least_;
    Monitor& monitor_;
    std::unique_ptr<Lanes[]> forward_;
    std::vector<Lanes> scales_, odds_, openings_, endings_;
    std::vector<float> query_openings_, query_matchings_;
    const Vectors* query_vectors_;
    VectorOdds vector_odds_;
    bool has_vectors_ = false;                   // in any lane
    Lanes heeds_context_{}, ignores_context_{};  // each 1 or 0
    static constexpr size_t kmer_size = 4;
    std::bitset<1 << 16> kmers_;   // of the query, by the top of their hashes
    std::vector<Lanes> end_gaps_;  // by length
    std::vector<Cell> cells_;
    std::vector<Found> found_;
    size_t width_ = 0;
    std::array<size_t, Kind::count> lengths_{};
    std::array<SparseMatches, Kind::count> matches_;
    Lanes checks_{};
};

}  // namespace aligncli::consistency
