"""The HTML reports, read back with a parser."""

import random
import re
from dataclasses import dataclass, field
from html.parser import HTMLParser

import pytest
from Bio.Seq import reverse_complement
from command_line import DATA, aligncli, table, write_fasta

from aligncli.formats.writers.pages import hits, pairs
from aligncli.formats.writers.pages.report import Allowance

HBB, GLOBINS = DATA / "hbb_human.fa", DATA / "globins.fa"
PRIMERS, GENES = DATA / "primers.fa", DATA / "16s.fa"


@dataclass
class Element:
    tag: str
    attributes: dict
    children: list = field(default_factory=list)

    @property
    def text(self):
        return "".join(each if isinstance(each, str) else each.text for each in self.children)

    def walk(self):
        for child in self.children:
            if isinstance(child, Element):
                yield child
                yield from child.walk()

    def all(self, name):
        """The elements below with this tag, or with this class if it starts with a dot."""
        return [e for e in self.walk() if name in (e.tag, f".{e.attributes.get('class')}")]

    def texts(self, name):
        return [each.text for each in self.all(name)]

    def rows(self):
        headings = self.texts("th")
        return [dict(zip(headings, row.texts("td"), strict=True)) for row in self.all("tr")[1:]]


class Parser(HTMLParser):
    def __init__(self):
        super().__init__()
        self.open = [Element("", {})]

    def handle_starttag(self, tag, attributes):
        if tag == self.open[-1].tag == "td":  # the one end tag that pages leave out
            self.open.pop()
        element = Element(tag, dict(attributes))
        self.open[-1].children.append(element)
        if tag not in ("meta", "link"):
            self.open.append(element)

    def handle_endtag(self, tag):
        while (closed := self.open.pop().tag) != tag:
            assert closed == "td"

    def handle_data(self, data):
        self.open[-1].children.append(data)


def report(*arguments):
    """The page of a run, once it is known to be well formed and to link only within itself."""
    status, out, err = aligncli(*arguments, "-f html")
    assert status == 0, err
    parser = Parser()
    parser.feed(out)
    [page] = parser.open
    attributes = [each.attributes for each in page.walk()]
    places = [f"#{each['id']}" for each in attributes if "id" in each]
    assert len(places) == len(set(places))
    assert {each["href"] for each in attributes if "href" in each} <= set(places)
    assert not re.search(r"https?:|url\(|@import| src=|\x1b", out)
    assert len(page.all("script")) == 1
    return page


def dna(length, seed=1):
    return "".join(random.Random(seed).choices("ACGT", k=length))


def extent(bar):
    return [float(each) for each in re.findall(r"([\d.]+)%", bar.attributes["style"])]


def lines_of(page):
    return [line.split() for block in page.all(".rows") for line in block.text.splitlines() if line]


def test_a_pair_has_the_rows_of_plain_output_and_the_differences_of_the_column():
    arguments = "global", HBB, DATA / "hba_macfa.fa", "--width 50"
    page = report(*arguments, "--color always --no-header")
    plain = [line.split() for line in aligncli(*arguments).out.splitlines()]
    assert [line[1:] for line in lines_of(page) if line[0] in ("Query", "Target")] == [
        line[1:] for line in plain if line and line[0] in ("HBB_HUMAN", "HBA_MACFA")
    ]
    assert [[",".join(page.texts("li"))]] == table(*arguments, columns="differences")


def test_axes_follow_regions_gaps_and_the_minus_strand(tmp_path):
    target = dna(1000)
    query = "A" * 10 + reverse_complement(target[100:250] + target[270:600])
    path = write_fasta(tmp_path / "in.fa", {"q": query, "t": target})
    page = report("global", path, "--query-region q:11-490 --target-region t:101-600 --strand both")
    on_target, on_query = (axis.texts("i") for axis in page.all(".axis"))
    assert on_target == ["101", "200", "300", "400", "500", "600"]
    assert on_query == ["490", "391", "311", "211", "111", "11"]


def test_the_overview_dips_at_a_difference_and_is_grey_where_letters_are_unknown():
    target = "ACGTTGCATC" * 10
    query = target[:35] + "A" + target[36:70] + "N" * 10 + target[80:]
    page = report("global -l", query, target)
    _, same, unknown = (path.attributes["d"] for path in page.all("path"))
    assert re.findall(r"V(\d+)h10", same) == ["0", "0", "0", "100", "0", "0", "0", "100", "0", "0"]
    assert page.all(".scale")[0].texts("i") == ["100%", "90%"]
    assert unknown == "M70 0h10V100H70z"
    assert page.texts("li") == ["G36A"]


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ("local -l AAAA CCCC", "Alignmentempty"),
        ("global -l A A", "No differences"),
        ("editdist -l ACGT ''", "0insACGT"),
        ("editdist -l '' ACGT", "1_4del"),
        ("editdist -l AAAA CCCC --max-distance 1", "no pair to report"),
        ("editdist -l vintner writers --all", "Optima3"),
        ("local -l ACGTACGT ACGT --top 2", "2 alignments"),
        ("lcs -l vintner writers", "Subsequenceiter"),
        ("search -k 0 -l AAAA CGCG --misses", "No hit was found"),
    ],
)
def test_small_cases(arguments, said):
    assert said in report(arguments).text


@pytest.mark.parametrize("command", ["global", "search", "search -k 1"])
def test_headers_stay_text(command, tmp_path):
    name, description = "</script><img>\"'&amp;", "<!-- </title></svg>"
    path = write_fasta(tmp_path / "in.fa", {f"{name} {description}": dna(40), "other": dna(40)})
    page = report(command, path, path)
    assert not page.all("img")
    assert page.all("table")[0].rows()[0]["query"] == name
    assert page.texts("dd")[0] == f"{name} (40 nt) {description}"
    if command != "global":
        assert name in page.all("figure")[0].all("a")[0].attributes["title"]


def test_letters_stay_text():
    page = report("editdist -l", ["</pre>&lt;\x01é日", "</pre>&lt;\x01e"])
    assert lines_of(page)[0] == ["Query", "1", "</pre>&lt;␁é日", "13"]
    assert not report("editdist -l", ["a<img>b", "ab"]).all("img")


def test_a_long_pair_shows_its_differences_and_counts_the_rest(tmp_path):
    target = dna(6000)
    query = target[:1000] + "N" * 500 + target[1000:5900] + target[5901:]
    page = report("editdist", write_fasta(tmp_path / "in.fa", [query, target]))
    insertion, deletion = page.texts("li")
    assert re.fullmatch(r"1000insN{30}… \(500 nt\)", insertion)
    assert deletion.endswith("del")
    [rows] = page.all(".rows")
    assert "… 480 columns of a gap in the target …" in rows.texts("p")
    counted = sum(int(remark.split()[1].replace(",", "")) for remark in rows.texts("p"))
    shown = sum(len(line[2]) for line in lines_of(page) if line[0] == "Query")
    assert (shown, counted) == (120, 6500 - 120)


def test_pairs_say_what_is_left_out(monkeypatch):
    limits = {"_MOST_SECTIONS": 2, "_MOST_ROWS": 5, "_MOST_DIFFERENCE_TEXT": 300}
    for name, limit in (limits | {"MOST_ALIGNMENT_TEXT": 2000}).items():
        monkeypatch.setattr(pairs, name, limit)
    page = report("global", HBB, GLOBINS)
    assert page.all("header")[0].texts(".notice") == [
        "Rows of the table: 5 of 45 shown, 40 left out. -f tsv has them all.",
        "Alignments below the table: 2 of 45 shown, 43 left out. -f plain has them all.",
    ]
    listing, *sections = page.all("section")
    assert (len(listing.rows()), len(sections)) == (5, 2)
    expected = table("global", HBB, GLOBINS, columns="differences,length")
    for section, (differences, length) in zip(sections, expected, strict=False):
        names, shown = differences.split(","), section.texts("li")
        columns = sum(len(line[2]) for line in lines_of(section) if line[0] == "Query")
        assert shown == names[: len(shown)]
        assert [notice.partition(" shown")[0] for notice in section.texts(".notice")] == [
            f"Differences: {len(shown)} of {len(names)}",
            f"Columns: {columns} of {length}",
        ]


@pytest.mark.parametrize("options", ["", "--iterations 2", "--gap 3.5 --max-hits 9"])
def test_a_search_has_the_table_of_tsv_and_a_bar_for_each_hit(options):
    page = report("search", HBB, GLOBINS, options)
    header, *rows = aligncli("search -f tsv", HBB, GLOBINS, options).rows
    shown = page.all("table")[0].rows()
    assert [[row[name] for name in header[1:]] for row in shown] == [row[1:] for row in rows]
    bars, folds = page.all("figure")[0].all("a"), page.all("details")
    for bar, row, fold in zip(bars, shown, folds, strict=True):
        start, end = int(row["qstart"]) - 1, int(row["qend"])
        assert extent(bar) == pytest.approx([start / 1.46, (end - start) / 1.46], abs=0.01)
        assert bar.attributes["href"] == "#" + fold.all("div")[0].attributes["id"]
        is_strong = float(row.get("bitscore", row["score"])) >= 200
        assert (bar.attributes["class"] == "shade0") == is_strong


def test_a_translated_region_is_drawn_in_bases():
    mrna = DATA / "bat5_cdna.fa"
    page = report("search --translate --max-hits 1 --query-region BAT5_mRNA:301-600", mrna, mrna)
    ticks = page.all(".axis")[0].texts("i")
    assert (ticks[0], ticks[-1]) == ("301", "600")
    assert extent(page.all("figure")[0].all("a")[0]) == pytest.approx([0, 100], abs=1)
    assert {"qframe", "tframe"} <= set(page.texts("th"))


def test_an_occurrence_across_the_origin_has_a_bar_at_each_end():
    page = report("search -k 0 --circular -l GATTACA", "TACA" + "C" * 93 + "GAT")
    assert sorted(map(extent, page.all(".track")[0].all("a"))) == [[0, 4], [97, 3]]
    assert not page.all(".notice")


def test_a_search_says_what_is_left_out(monkeypatch):
    limits = {"_MOST_SECTIONS": 2, "_MOST_QUERIES_LISTED": 4, "_MOST_ROWS": 10}
    for name, limit in (limits | {"_MOST_BARS": 14, "_MOST_ALIGNMENTS": 3}).items():
        monkeypatch.setattr(hits, name, limit)
    page = report("search -k 2", PRIMERS, GENES)
    assert [each.partition(" shown")[0] for each in page.texts(".notice")] == [
        "Queries in the contents: 4 of 7",
        "Queries with a section: 2 of 7",
        "Hits in the tables: 10 of 84",
        "Alignments: 6 of 84",
        *["Hits in the picture: 7 of 12", "Hits in the table: 5 of 12", "Alignments: 3 of 12"] * 2,
    ]
    assert [len(each.rows()) for each in page.all("table")] == [4, 5, 5]
    assert (len(page.all("details")), len(page.all(".track"))) == (6, 14)


def test_the_largest_list_gives_way():
    allowance = Allowance(10, len)
    kept = [allowance.keep(items) for items in ("a" * 50, "b", "c" * 50, "")]
    assert list(map(len, kept)) == [5, 1, 4, 0]


@pytest.mark.parametrize("command", ["global", "search"])
def test_threads_do_not_change_the_page(command, tmp_path):
    path = tmp_path / "page.html"
    assert aligncli(command, HBB, GLOBINS, "-j 3 -o", path) == (0, "", "")
    assert path.read_text("utf-8") == aligncli(command, HBB, GLOBINS, "-j 1 -f html").out


@pytest.mark.parametrize("option", ["--shard 1/2", "--table", "--steps"])
def test_options_that_a_page_cannot_serve(option):
    status, out, err = aligncli("editdist -l AC AG -f html", option)
    assert (status, out) == (2, "")
    assert "html" in err
