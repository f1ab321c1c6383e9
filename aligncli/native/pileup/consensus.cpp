// Gaps lie leftmost in every copy, so that the copies' votes on a repeat meet in one column.
#include "pileup/consensus.hpp"

#include <map>

#include "core/cigar.hpp"
#include "pileup/tuning.hpp"

namespace aligncli::pileup {
namespace {

// The errors of reads are short gaps as often as substitutions.
Scoring scoring_of_reads(size_t size) {
    constexpr Score match = 2, mismatch = -3, gap_open = 4, gap_extend = 2;
    std::vector<Score> table(size * size, mismatch);
    for (size_t letter = 0; letter < size; ++letter) table[letter * (size + 1)] = match;
    return {table, size, gap_open, gap_extend};
}

// The commonest of the median length, where the copies without any count as empty.
Bases usual_insertion(std::vector<Bases>& insertions, size_t copies) {
    if (2 * insertions.size() <= copies) return {};
    stable_sort_by(insertions, [](const Bases& each) { return each.size(); });
    const size_t length = insertions[(copies - 1) / 2 - (copies - insertions.size())].size();
    std::map<Bases, size_t> counts;
    for (const Bases& each : insertions) counts[each] += each.size() == length;
    const auto has_fewer = by_key([](const auto& each) { return each.second; });
    return std::max_element(counts.begin(), counts.end(), has_fewer)->first;
}

}  // namespace

Polisher::Polisher(size_t alphabet_size, Monitor& monitor)
    : scoring_(scoring_of_reads(alphabet_size)), aligner_(scoring_, Mode::global, monitor) {}

Bases Polisher::consensus(Bases draft, const std::vector<const Bases*>& copies) {
    std::vector<const Bases*> chosen(std::min(copies.size(), most_polishing_reads));
    for (size_t at = 0; at < chosen.size(); ++at) {
        chosen[at] = copies[at * copies.size() / chosen.size()];
    }
    for (size_t round = 0; round < polishing_rounds; ++round) {
        Bases better = polished(draft, chosen);
        if (better == draft) break;
        draft = std::move(better);
    }
    return draft;
}

Bases Polisher::polished(const Bases& draft, const std::vector<const Bases*>& copies) {
    const size_t letters = scoring_.alphabet_size();
    std::vector<uint16_t> votes(draft.size() * letters), deleted(draft.size());
    std::vector<std::vector<Bases>> insertions(draft.size() + 1);
    for (const Bases* copy : copies) {
        size_t row = 0, column = 0;
        const Path path = aligner_.align(letters_of(*copy), letters_of(draft)).path;
        for (const auto [step, length] : runs_of(path.cigar)) {
            if (step == Step::down) {
                insertions[column].push_back(copy->substr(row, length));
                row += length;
            }
            for (size_t at = 0; step != Step::down && at < length; ++at, ++column) {
                ++(step == Step::right ? deleted[column]
                                       : votes[column * letters + (*copy)[row++]]);
            }
        }
    }
    Bases better;
    for (size_t column = 0; column < draft.size(); ++column) {
        better += usual_insertion(insertions[column], copies.size());
        if (2 * deleted[column] > copies.size()) continue;
        const uint16_t *own = &votes[column * letters],
                       *best = std::max_element(own, own + letters);
        better += *best > own[size_t(draft[column])] ? char(best - own) : draft[column];
    }
    return better + usual_insertion(insertions.back(), copies.size());
}

}  // namespace aligncli::pileup
