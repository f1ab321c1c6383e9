// Tells a tandem repeat by its long words, each of which comes back again and again.
#include "similarity/protein_repeats.hpp"

#include <cstring>
#include <unordered_map>

namespace aligncli::similarity {
namespace {

using Word = uint64_t;  // eight letters, which seldom recur by chance

constexpr size_t most_copies = 64;
constexpr size_t longest_period = 1024;  // copies further apart are dispersed, and all count
constexpr size_t widest_flaw = 64;       // between surplus words, as where a copy has mutated

// The copies of a word that have followed each other closely.
struct Chain {
    size_t copies = 0, latest = 0;
};

}  // namespace

std::vector<bool> surplus_repeat_letters(Letters protein) {
    std::vector<bool> is_surplus(protein.size());
    std::unordered_map<Word, Chain> chains(protein.size());
    size_t surplus_end = 0;
    for (size_t place = 0; place + sizeof(Word) <= protein.size(); ++place) {
        Word word;
        std::memcpy(&word, protein.begin() + place, sizeof word);
        Chain& chain = chains[word];
        chain = {place - chain.latest <= longest_period ? chain.copies + 1 : 1, place};
        if (chain.copies <= most_copies) continue;
        const bool goes_on = surplus_end > 0 && place - surplus_end <= widest_flaw;
        const size_t start = goes_on ? surplus_end : place;
        surplus_end = place + 1;
        std::fill(is_surplus.begin() + start, is_surplus.begin() + surplus_end, true);
    }
    return is_surplus;
}

}  // namespace aligncli::similarity
