"""The Python names that the manual shows stay. Their defaults may change, with a changelog."""

import inspect

import pytest

import aligncli

SETTINGS = "alphabet threads max_memory"
PAIRS = f"{SETTINGS} strand"
SEARCHES = (
    f"{SETTINGS} strand translate genetic_code min_identity min_query_cover "
    "min_target_cover max_targets self_hits misses circular best_per_locus"
)
# The parameters that may be given by position, then the keywords.
SIGNATURES = {
    "Scoring": (
        "",
        "match mismatch transition matrix gap gap_open "
        "gap_extend gap_log gap_table preset ambiguous",
    ),
    "Global": ("scoring", f"{PAIRS} free_ends"),
    "Local": ("scoring", f"{PAIRS} top min_score"),
    "EditDistance": (
        "",
        f"{PAIRS} insert delete replace costs hamming max_distance ambiguous",
    ),
    "Lcs": ("", f"{PAIRS} substring"),
    "Msa": (
        "scoring",
        f"{SETTINGS} method tree reference keep_length codon genetic_code adjust_direction",
    ),
    "Search": (
        "scoring",
        f"{SEARCHES} method word_size masking evalue min_score "
        "max_hits composition top profile iterations "
        "inclusion_evalue",
    ),
    "Occurrences": (
        "edits",
        f"{SEARCHES} hamming all_ends best ambiguous_text",
    ),
    "Compare": (
        "",
        f"{SETTINGS} reference annotation circular samples min_quality genetic_code summary "
        "sample_pattern min_frequency",
    ),
    "View": ("", "regions range max_gaps min_confidence variable consensus"),
    "Score": ("scoring", "reference free_ends"),
    "Index": ("", "check similarity_only"),
    "Dotplot": ("scoring", "word_size global_path local_path"),
    "Tourist": ("", ""),
    "Suffixes": ("", "tree"),
    "Bwt": ("", "inverse"),
    "Output": (
        "path",
        "format columns header width color steps tree_out "
        "distances_out identities_out insertions_out alignment_out snps_out hits_out "
        "guide_tree_out consensus_out confidence_out",
    ),
    "Search.run": ("self queries database", ""),
    "Global.run": ("self queries targets", ""),
    "Msa.align": ("self sequences", ""),
    "Search.find": ("self queries database", ""),
    "Occurrences.find": ("self queries database", ""),
    "Alignment.to_biopython": ("self", ""),
    "MultipleAlignment.to_biopython": ("self", ""),
}
for job in "Global", "Local", "EditDistance", "Lcs":
    SIGNATURES[f"{job}.align"] = SIGNATURES[f"{job}.optima"] = ("self query target", "")
    SIGNATURES[f"{job}.align_many"] = ("self queries targets", "zipped")


@pytest.mark.parametrize("name", SIGNATURES)
def test_signature(name):
    owner, _, method = name.partition(".")
    function = getattr(aligncli, owner)
    parameters = inspect.signature(getattr(function, method) if method else function).parameters
    positional = [each.name for each in parameters.values() if each.kind != each.KEYWORD_ONLY]
    assert positional == SIGNATURES[name][0].split()
    assert set(parameters) >= set(SIGNATURES[name][1].split())


def test_names():
    released = {name.partition(".")[0] for name in SIGNATURES} | {"DataError", "Note", "UsageError"}
    assert released <= set(aligncli.__all__)
    assert all(isinstance(getattr(aligncli, name), type) for name in aligncli.__all__)
    assert issubclass(aligncli.Note, Warning)


def test_an_alignment():
    found = aligncli.Local(strand="both").align("CTGTAATCG", "TTGATTACAGG")
    expected = {
        "score": 16,
        "strand": "-",
        "query_span": (0, 8),
        "target_span": (2, 10),
        "query_row": "GATTACAG",
        "target_row": "GATTACAG",
        "cigar": "8=",
        "transcript": "MMMMMMMM",
        "subsequence": "GATTACAG",
        "identity": 100,
        "matches": 8,
        "mismatches": 0,
        "ambiguous": 0,
        "evalue": None,
        "bitscore": None,
        "count": None,
        "query_frame": 0,
        "target_frame": 0,
        "query_cover": pytest.approx(800 / 9),
        "target_cover": pytest.approx(800 / 11),
        "is_miss": False,
    }
    assert {name: getattr(found, name) for name in expected} == expected
    assert (found.query.name, found.target.name) == ("query", "target")


def test_a_multiple_alignment():
    found = aligncli.Msa().align(["GATTACA", "GATTCA"])
    assert (found.names, found.rows) == (["seq1", "seq2"], ["GATTACA", "GATT-CA"])
