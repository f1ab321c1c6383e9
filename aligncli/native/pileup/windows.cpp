// Pools the long gaps by place and approximate size, and joins the windows that overlap.
#include "pileup/windows.hpp"

#include "pileup/tuning.hpp"

namespace aligncli::pileup {
namespace {

using Span = std::pair<Position, Position>;

// The ranges in which some like gaps start, and in which they end or could slide to.
struct Pool {
    Span starts, ends;
    double reads;
    size_t forms;
    Position shift;  // of the commonest form
};

Pool pool_of(const Allele& gap, const Target& target) {
    const Position slide = target.room_to_slide(gap);
    return {
        {gap.start, gap.start + slide}, {gap.end, gap.end + slide}, gap.reads(), 1, gap.shift()};
}

void widen(Span& span, Span other) {
    span = {std::min(span.first, other.first), std::max(span.second, other.second)};
}

// The commonest form of an event takes in the others. A repeat lets them lie as far off as it goes.
std::vector<Pool> pools_of(std::vector<const Allele*> gaps, const Target& target,
                           const Judge& judge) {
    std::vector<size_t> ranked = counting(0, gaps.size());
    stable_sort_by(ranked, [&](size_t at) { return gaps[at]->reads(); }, std::greater());
    std::vector<bool> is_pooled(gaps.size());
    std::vector<Pool> pools;
    for (size_t index : ranked) {
        if (is_pooled[index]) continue;
        is_pooled[index] = true;
        const Allele& first = *gaps[index];
        Pool pool = pool_of(first, target);
        const bool is_far = first.end - first.start > longest_realigned_deletion;
        const Position reach =
            place_slack + (is_far ? pool.starts.second - first.start : first.size());
        const auto slack = is_far ? place_slack : size_slack + Position(size_share * first.size());
        const auto is_before = [&](const Allele* gap) { return gap->start < first.start - reach; };
        for (size_t at = std::partition_point(gaps.begin(), gaps.end(), is_before) - gaps.begin();
             at < gaps.size() && gaps[at]->start <= first.start + reach; ++at) {
            if (is_pooled[at] || std::abs(gaps[at]->shift() - first.shift()) > slack) continue;
            is_pooled[at] = true;
            const Pool other = pool_of(*gaps[at], target);
            widen(pool.starts, other.starts), widen(pool.ends, other.ends);
            pool.reads += other.reads, ++pool.forms;
        }
        const double least = std::max(2.0, judge.min_frequency / 2 * first.total());
        if (pool.reads >= least && (judge.errors || pool.forms > 1)) pools.push_back(pool);
    }
    return pools;
}

// Reads align a replaced stretch in many ways, so that each of its SNVs has only some of them.
std::vector<Span> dense_snvs(const std::vector<Allele>& alleles, const Target& target,
                             const Judge& judge) {
    std::vector<Span> spans;
    Span run;
    size_t count = 0;
    for (const Allele& each : alleles) {
        if (!judge.errors || each.is_gap() || each.reads() < 2 ||
            judge.chance_of(each, target) >= notable_chance)
            continue;
        if (!count || each.start > run.second + window_flank) run.first = each.start, count = 0;
        run.second = each.end;
        if (++count == least_dense_snvs) spans.push_back(run), count = 0;
    }
    return spans;
}

}  // namespace

std::vector<Window> windows_around(const std::vector<Allele>& alleles,
                                   const std::vector<TandemRepeat>& repeats, const Target& target,
                                   const Judge& judge) {
    std::vector<const Allele*> long_gaps;
    std::vector<Pool> pools;
    for (const Allele& each : alleles) {
        if (!each.is_gap()) continue;
        if (each.size() >= long_gap) {
            long_gaps.push_back(&each);
        } else if (judge.errors && each.reads() > 1 &&
                   (each.reads() >= frequent_gap * each.total() ||
                    judge.chance_of(each, target) < notable_chance)) {
            pools.push_back(pool_of(each, target));
        }
    }
    for (const Pool& pool : pools_of(std::move(long_gaps), target, judge)) pools.push_back(pool);

    const auto is_far = [](const Pool& pool) {
        return pool.ends.first - pool.starts.second > longest_realigned_deletion;
    };
    std::vector<Span> spans = dense_snvs(alleles, target, judge), joined;
    for (const TandemRepeat& repeat : repeats) {
        if (repeat.period < long_gap) spans.emplace_back(repeat.start, repeat.end);
    }
    for (const Pool& pool : pools) {
        if (is_far(pool)) spans.push_back(pool.ends);
        spans.emplace_back(pool.starts.first, (is_far(pool) ? pool.starts : pool.ends).second);
    }
    std::sort(spans.begin(), spans.end());
    for (auto [start, end] : spans) {
        start -= window_flank, end += window_flank;
        if (!target.is_circle)
            start = std::max<Position>(start, 0), end = std::min(end, target.length());
        if (joined.empty() || start > joined.back().second) joined.emplace_back(start, end);
        joined.back().second = std::max(joined.back().second, end);
    }

    const auto index_at = [&](Position position) {
        const auto is_before = [&](Span span) { return span.second < position; };
        return size_t(std::partition_point(joined.begin(), joined.end(), is_before) -
                      joined.begin());
    };
    std::vector<Window> windows;
    std::vector<bool> is_linked(joined.size());
    for (const Pool& pool : pools) {
        if (!is_far(pool)) continue;
        const size_t left = index_at(pool.starts.first), right = index_at(pool.ends.first);
        if (left == right) continue;
        is_linked[left] = is_linked[right] = true;
        windows.push_back(
            {joined[left].first, joined[right].second, joined[left].second, joined[right].first});
    }
    // A long insertion has its own window, even at the end of a long deletion.
    for (const Pool& pool : pools) {
        if (pool.shift > longest_realigned_deletion) is_linked[index_at(pool.starts.first)] = false;
    }
    for (size_t index = 0; index < joined.size(); ++index) {
        if (!is_linked[index]) windows.push_back({joined[index].first, joined[index].second, 0, 0});
    }
    const auto key = [](const Window& window) { return std::pair{window.start, window.end}; };
    std::sort(windows.begin(), windows.end(), by_key(key));
    const auto are_same = by_key(key, std::equal_to());
    windows.erase(std::unique(windows.begin(), windows.end(), are_same), windows.end());
    return windows;
}

}  // namespace aligncli::pileup
