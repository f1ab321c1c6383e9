// No alignment within the band has fewer edits than Myers's recurrence finds there.
#include "clustering/screen.hpp"

#include <cmath>

#include "clustering/tuning.hpp"

namespace aligncli::clustering {
namespace {

using Word = MyersWord<uint64_t>;

constexpr ptrdiff_t word_rows = Word::rows, columns_per_check = 32;

}  // namespace

void OverlapScreen::assign(Letters query) {
    query_ = query;
    for (key_shift_ = 26; key_shift_ > 1 && 1u << (32 - key_shift_) < 8 * query.size();) {
        --key_shift_;
    }
    latest_.assign(size_t{1} << (32 - key_shift_), 0);
    kmers_.resize(query.size());
    seeds_.each(query, [&](uint32_t hash, size_t start) {
        kmers_[start] = {hash, std::exchange(latest_[hash >> key_shift_], Place(start + 1))};
    });

    words_ = divide_up(query.size(), word_rows);
    own_letters_.assign(letters_ * words_, 0);
    for (size_t row = 0; row < query.size(); ++row) {
        own_letters_[query[row] * words_ + row / word_rows] |= uint64_t{1} << row % word_rows;
    }
    equal_.assign(letters_ * words_, 0);
    for (size_t own = 0; own < letters_; ++own) {
        for (size_t other = 0; other < letters_; ++other) {
            for (size_t word = 0; matches_[own * letters_ + other] && word < words_; ++word) {
                equal_[other * words_ + word] |= own_letters_[own * words_ + word];
            }
        }
    }
}

std::optional<OverlapScreen::DiagonalRange> OverlapScreen::voted_band(Letters target) {
    const auto rows = ptrdiff_t(query_.size()), columns = ptrdiff_t(target.size());
    if (votes_.size() < size_t(rows + columns)) votes_.resize(rows + columns);
    voted_.clear();
    seeds_.each(target, [&](uint32_t hash, size_t start) {
        Place after = latest_[hash >> key_shift_];
        for (size_t copy = 0; after && copy < tuning::most_copies; ++copy) {
            const Kmer kmer = kmers_[after - 1];
            const auto diagonal = Place(rows + start + 1 - after);
            if (kmer.hash == hash && votes_[diagonal]++ == 0) voted_.push_back(diagonal);
            after = kmer.earlier;
        }
    });
    // Gaps may lead a path to diagonals that are too short for the cover, but hardly to half of it.
    const auto overlap = ptrdiff_t(cover_ * std::min(rows, columns) / 2);
    const auto has_room = [&](ptrdiff_t shifted) {
        return overlap <= shifted && shifted <= rows + columns - overlap;
    };
    Place most_votes = 0;
    for (Place each : voted_) most_votes = std::max(most_votes, has_room(each) * votes_[each]);
    // So few k-mers are most likely chance, unless there is nothing better.
    const Place enough = std::clamp<Place>(most_votes / 2, 1, tuning::sure_votes);
    DiagonalRange band{columns, -rows};
    band_votes_ = 0;
    for (Place each : voted_) {
        const Place votes = std::exchange(votes_[each], 0);
        if (votes < enough || !has_room(each)) continue;
        band_votes_ += votes;
        band = {std::min(band.low, each - rows), std::max(band.high, each - rows)};
    }
    if (!most_votes) return std::nullopt;
    const ptrdiff_t margin = std::min(tuning::band_margin, std::min(rows, columns) / 8);
    return DiagonalRange{std::max(band.low - margin, 1 - rows),
                         std::min(band.high + margin, columns - 1)};
}

// Paths start and end for free where the band meets the edges of the table. Counting stops once it
// is above `limit`.
size_t OverlapScreen::fewest_edits(Letters target, DiagonalRange band, size_t limit) {
    const auto rows = ptrdiff_t(query_.size()), columns = ptrdiff_t(target.size());
    column_.assign(words_, Word{});
    for (ptrdiff_t row = 0; row < -band.low; row += word_rows) {
        column_[row / word_rows].pv = ~lowest_bits(-band.low - row);
    }
    ptrdiff_t first_word = 0, above = 0;  // and the edits in the row above that word
    const auto edits_in = [&](ptrdiff_t last_row) {
        ptrdiff_t edits = above;
        for (ptrdiff_t row = first_word * word_rows; row < last_row; row += word_rows) {
            edits += column_[row / word_rows].growth(0, lowest_bits(last_row - row));
        }
        return edits;
    };
    auto fewest = ptrdiff_t(limit + 1);
    const ptrdiff_t last = std::min(columns, rows + band.high);
    for (ptrdiff_t column = std::max<ptrdiff_t>(band.low, 0) + 1; column <= last; ++column) {
        while ((first_word + 1) * word_rows < column - band.high) {
            above += column_[first_word++].growth(0, ~uint64_t{0});
        }
        const auto end_word = ptrdiff_t(divide_up(std::min(column - band.low, rows), word_rows));
        const uint64_t* const equal = &equal_[target[column - 1] * words_];
        Word::Carry carry = column <= band.high ? Word::Carry::free_start() : Word::Carry{};
        above += column > band.high;
        for (ptrdiff_t word = first_word; word < end_word; ++word) {
            column_[word].advance(equal[word], carry);
        }
        if (column - band.low >= rows) {
            fewest = std::min(fewest, edits_in(rows));
        } else if (column % columns_per_check == 0) {
            ptrdiff_t least = above, edits = above;
            for (ptrdiff_t word = first_word; word < end_word; ++word) {
                least = std::min(least, edits - count_bits(column_[word].mv));
                edits += column_[word].growth(0, ~uint64_t{0});
            }
            if (least >= fewest) return fewest;
        }
    }
    if (last < columns) return fewest;
    for (ptrdiff_t row = columns - band.high; row <= std::min(columns - band.low, rows); ++row) {
        fewest = std::min(fewest, edits_in(row));
    }
    return fewest;
}

double OverlapScreen::sure_highest_identity(Letters target, double least) {
    const auto rows = ptrdiff_t(query_.size()), columns = ptrdiff_t(target.size());
    const ptrdiff_t shorter = std::min(rows, columns);
    if (!shorter) return 0;
    // A path stays on diagonals that are long enough for all its matches.
    const auto matches = std::max(ptrdiff_t(cover_ * shorter * least / 100), ptrdiff_t{1});
    const auto limit = size_t(shorter * (100 - least) / least + 1e-6);
    const size_t edits = fewest_edits(target, {matches - rows, columns - matches}, limit);
    return edits > limit ? 0 : 100.0 * shorter / (shorter + edits);
}

double OverlapScreen::highest_identity(Letters target, double least) {
    const std::optional<DiagonalRange> band = voted_band(target);
    if (!band) return 0;
    const auto rows = ptrdiff_t(query_.size()), columns = ptrdiff_t(target.size());
    const ptrdiff_t overlap = std::min({rows, columns, columns - band->low, rows + band->high});
    const ptrdiff_t width = band->high - band->low;
    if (overlap + width < cover_ * std::min(rows, columns)) return 0;
    if (width > tuning::widest_band) {
        // Counting would take too long, so the k-mers must show that an alignment is worth it.
        const double likely = cover_ * overlap * std::pow(least / 100, seeds_.size);
        return band_votes_ >= tuning::least_vote_share * likely ? 100 : 0;
    }
    // Gaps add columns to the overlap, but hardly more than the band is wide.
    const auto limit = size_t((overlap + width) * (100 - least) / 100 + 1e-6);
    const auto edits = ptrdiff_t(fewest_edits(target, *band, limit));
    const ptrdiff_t length = overlap + std::min(edits, width);
    return size_t(edits) > limit ? 0 : 100.0 * (length - edits) / length;
}

}  // namespace aligncli::clustering
