"""Whatever Python passes, the compiled module answers or raises. `make sanitize` runs this too."""

from array import array
from collections import Counter
from contextlib import suppress
from random import Random

from native.cases import tiled_alignments

from aligncli import native
from aligncli.engines.pairwise.scored import local_scores

REFUSALS = ValueError, TypeError, IndexError, OverflowError, MemoryError


class Arguments:
    """Mostly sensible values, so that calls get past the first check."""

    def __init__(self, seed):
        self.random = Random(seed)

    def pick(self, usual, *odd):
        return self.random.choice(odd) if self.random.random() < 0.06 else usual

    def size(self, most=6):
        return self.pick(self.random.randint(0, most), 2**31, 2**63, 2**64 - 1)

    def number(self, low=0):
        return self.pick(self.random.randint(low, 9), -1, 127, 128, 2**15, 2**31, 2**57, 2**63 - 1)

    def real(self):
        return self.pick(self.random.random() + 1e-3, 0, -1, 1e38, float("nan"), float("inf"))

    def row(self, length, gaps=0):
        codes = [0, 1, 2, 3] * 5 + [255] * gaps + self.pick([], [4], [255])
        return bytes(self.random.choices(codes, k=self.pick(length, 0, length + 1)))

    def sequences(self, count=3):
        rows = [self.row(self.random.choice([1, 5, 40])) for _ in range(self.pick(count, 0, 1))]
        return native.Sequences(b"".join(rows), list(map(len, rows)))

    def pairs(self):
        return native.Pairs(self.sequences(), self.sequences(), [(self.size(2), 0, self.size(3))])

    def scoring(self):
        table = [self.pick(self.random.randint(-5, 5), *[-1] * 9, self.number()) for _ in range(16)]
        return native.Scoring(table, self.pick(4, 0, 3), self.number(3), self.number() // 3)

    def mode(self):
        return self.random.choice(list(native.Mode))

    def profile(self):
        width = self.random.randint(0, 20)
        return native.ColumnCounts([self.row(width, 5) for _ in "ab"], [self.real(), self.real()])


def tiled(given, monitor):
    limits = native.TileLimits()
    for name in "column_bytes", "tile_bytes", "checkpoint_bytes", "anchor_spacing":
        setattr(limits, name, given.size(1 if name == "anchor_spacing" else 300))
    threshold = given.pick(native.NO_BOUND, -(2**63), 0, 2**63 - 1)
    tiled_alignments(given.pairs(), given.scoring(), given.mode(), monitor, limits, threshold)


def lanes(given, monitor):
    native.edit_distances(given.pairs(), given.size(), [(0, 1), (255, 3)], monitor)
    local_scores(given.pairs(), given.scoring(), monitor)


def batches(given, monitor):
    targets, limits = given.sequences(70), native.TileLimits()
    pairs = native.Pairs(given.sequences(), targets, [(given.size(2), 0, given.pick(70, 71))])
    native.align_batch(
        pairs,
        given.scoring(),
        given.mode(),
        given.pick(True, False),
        monitor,
        limits,
        native.NO_BOUND,
    )


def general(given, monitor):
    shape = given.random.choice(list(native.GapShape))
    lengths = [given.random.randint(0, 9) for _ in range(given.random.choice([0, 0, 45]))]
    letters = [[given.number() for _ in range(given.pick(4, 1))] for _ in "qt"]
    gaps = native.GapCosts(shape, [*lengths, given.number(), given.number(8)], *letters)
    memory, box_side = given.size(5000), given.size(3)
    aligner = native.GeneralAligner(given.scoring(), gaps, given.mode(), memory, box_side)
    aligner.alignments(given.pairs(), monitor)
    aligner.optima(given.pairs(), given.random.random() < 0.5, given.size(10**7), monitor)
    aligner.waterman_eggert(given.pairs(), given.size() % 7, given.number(), monitor)


def lattice(given, monitor):
    moves = [(given.size(0), move, given.size(0), given.number()) for move in (1, 2, given.size(3))]
    native.best_moves(given.sequences(2), given.scoring(), moves, monitor)


def prefixes(given, monitor):
    suffixes = array("i", [given.pick(given.random.randrange(5), -1, 5) for _ in range(5)])
    native.fill_lcp_array(bytearray(given.row(5)), suffixes, array("i", [0] * 5), monitor)


def trees(given, monitor):
    matrix = native.DistanceMatrix()
    matrix.add(native.DistanceRows([[given.real()] * given.pick(row, 1) for row in range(5)]))
    given.random.choice([matrix.upgma, matrix.neighbour_joining])(monitor)
    native.distance_rows(
        given.sequences(), given.row(1), given.size(1), given.size(3), True, monitor
    )


def phylogenies(given, monitor):
    length, count = given.random.choice([0, 3, 70]), given.random.randint(0, 9)
    rows = [given.row(length, 3) for _ in range(count)]
    weights = array("I", [given.pick(given.random.randint(0, 3), 2**20) for _ in range(length)])
    slopes = [[given.real() - 0.5 for _ in range(16)] for _ in range(given.pick(16, 15))]
    model = given.random.choice([None, (sorted(given.real() for _ in range(16)), slopes)])
    method = model, given.pick(0, given.real()), given.real(), given.real(), given.size(12)
    packed = native.Sequences(b"".join(rows), list(map(len, rows)))
    native.phylogeny(packed, given.pick(4, 0, 33), weights, given.size(length), method, monitor)


def profiles(given, monitor):
    table = [[given.real()] * 4] * given.pick(4, 2)
    costs = native.ProfileCosts(table, given.real(), given.real(), given.real(), 1)
    one, other = given.profile(), given.profile()
    band = sorted((given.size(2), other.width) for _ in range(given.pick(0, one.width + 1)))
    boxes = native.unsettled_boxes(one.consensus(b""), other.consensus(b"\3"), b"\0", monitor)
    boxes = given.pick(boxes, [(0, given.size(0), given.size(one.width), other.width, band)])
    left, right = native.align_profiles(one, other, costs, boxes, given.size(99), monitor)
    native.merge_profiles(one, given.pick(left, right), other, right).consensus(given.row(1))


def columns(given, monitor):
    native.consensus([given.row(9, 5) for _ in range(given.pick(3, 0))], given.row(1))
    native.unrelated_stretches(given.row(300, 2), given.row(300, 2))


def strands(given, monitor):
    native.reversed_pairs(given.pairs(), given.pick(True, False), monitor, native.TileLimits())
    known = [(given.size(3), given.size(3), given.pick("1=", "99=", "x"))]
    pairs = native.Pairs(given.sequences(), given.sequences(), [(0, 0, 1)])
    wanted = [(given.size(), given.number(), known)] * given.pick(1, 0)
    native.tiled_waterman_eggert(
        pairs, given.scoring(), monitor, native.TileLimits(), wanted, 10**8
    )


def relatives(given, monitor):
    index = native.RelativeIndex(given.sequences(), given.row(1), given.size(3), given.size(3))
    index.closest(given.row(5), given.size(3))


def mapping(given, monitor):
    targets, scoring = given.sequences(), given.scoring()
    circles = [given.pick(False, True) for _ in range(given.pick(3, 3, 2))]
    mapper = native.Mapper(targets, circles, scoring, given.pick(b"\3\2\1\0", given.row(4)))
    trimming, records = (
        native.Trimming(given.size(30) % 99, False, 4),
        given.pick(targets, given.sequences()),
    )
    placements = mapper.place(records, given.pick(b"", b"I" * 46), trimming, monitor)
    path = *(given.size(9) for _ in range(4)), given.pick("2=1I2X", "9D", "3N"), 1, 1, 1, 1
    forged = [((0, given.size(1)), [(given.size(2), True, False, path)], False)] * 3
    pileup = native.Pileup(mapper, given.row(4), given.pick(False, True))
    for _ in range(6):
        pileup.add(records, b"", given.pick(placements, native.Placements(forged)))
    pileup.findings(given.size(30) % 99, given.real(), given.pick("ACGT", ""), monitor)
    pileup.depths(given.size(2), given.size())


def clusters(given, monitor):
    traits = [0] * given.pick(16, 15), given.pick([3, 2, 1, 0], [], [9] * 4), given.pick(-1, 3)
    least = given.pick(70, 0, given.real()), given.pick(50, 0, given.real())
    seeds, limits = (given.size(4) + 1, given.pick(4, 0, 3), 1 + given.real()), native.TileLimits()
    ends = [given.size(9) for _ in range(9)]
    kernel = native.Clusterer(
        given.sequences(9), ends, given.scoring(), traits, least, seeds, limits, monitor
    )
    kernel.choose(given.size(9), given.size(), monitor)
    kernel.compare(given.size(), given.size(9), given.size(), monitor)


def unknown_letters(given, monitor):
    rows, marks = (given.row(12), given.row(12)), given.pick(bytes([0, 0, 0, 1] * 64), b"")
    native.columns_in_doubt(
        given.pick("2=1I3X2D1=", "3N", "x"), given.size(), given.size(), *rows, marks
    )


def profile_search(given, monitor):
    pairs, rows = given.pairs(), given.random.randbytes(32 * given.pick(200, 0, 1))
    scoring = given.scoring().with_profiles(given.pick(pairs.queries, given.sequences()), rows)
    local_scores(pairs, scoring, monitor)
    native.screened_local_scores(pairs, scoring, given.real(), given.real(), monitor)
    limits = native.TileLimits()
    tiled_alignments(pairs, scoring, native.Mode.LOCAL, monitor, limits)
    band = given.size(2), given.pick(-3, -(2**63), 50), given.pick(3, 2**63 - 1, -50)
    native.forward_scores(rows, given.sequences(), [band], given.real(), monitor)


def consistency(given, monitor):
    gaps = [(given.real(), given.real()) for _ in "sl"]
    model = native.PairModel(
        [given.real()] * 16, 4, *gaps, given.real(), given.real(), [given.real()], [given.real()]
    )
    model.set_vectors([given.real()] * 16, [(given.row(4), given.row(given.pick(8, 5)))])
    posteriors = native.Posteriors(given.sequences())
    posteriors.compute(model, given.size(2), given.real() / 9, monitor)
    posteriors.misaligned_shares(given.size(2), given.row(1))
    backbone = native.Backbone([given.row(4), given.row(4)], [given.real()] * given.pick(2, 1))
    backbone.profile(model, given.row(4), given.real(), [given.size(2)], given.real() / 9, monitor)
    groups = [native.LinkedGroup(posteriors, given.size(2), given.real()) for _ in "lr"]
    weights = [given.real() for _ in range(given.pick(3, 2))]
    native.LinkedGroup(posteriors, *groups, weights, given.real(), monitor).realign([0], monitor)


def occurrences(given, monitor):
    partners = [[given.size(3)] for _ in range(given.pick(4, 1))]
    matching = native.Matching(bytes(range(4)).ljust(256, b"\0"), partners, given.row(4))
    text = native.Text(given.row(90), [0, given.size(90), given.pick(90, 91)], [given.size(1)])
    rules = (given.size(), *(given.random.random() < 0.5 for _ in range(3)))
    native.occurrences(given.sequences(), (True, True), text, None, matching, rules, 10**9, monitor)


def seeds(given, monitor):
    queries, numbers = given.sequences(), [given.number(1) for _ in range(given.pick(3, 1))]
    native.mask_low_complexity(
        queries, given.pick(4, 0), given.size(3), given.size(30), given.real(), given.size()
    )
    with suppress(ValueError):
        native.has_long_tandem_repeat(queries, given.size(40), given.pick(True, False))
    drops = tuple(given.number(1) for _ in range(3))
    masked = given.pick(queries, given.sequences())
    size = given.pick(4, 0, 40)
    kernel = native.SeededSearch(queries, masked, given.scoring(), size, None, drops, numbers)
    targets = given.sequences()
    hsps = kernel.hsps(targets, [(0, 0, given.size(30))], 10**9, monitor)
    kernel.extend(given.pick(targets, given.sequences()), [hsps], numbers, monitor)
    native.translate(targets, [(bytes(given.pick(4096, 5)), given.pick(True, False))])


def spaced_seeds(given, monitor):
    queries, targets = given.sequences(), given.sequences()
    numbers, letters = [given.number(1) for _ in range(given.pick(3, 1))], given.pick(4, 3, 5)
    rule = native.SpacedSeeds(
        given.pick([0, 1, 3], [], [3, 0], [0, 40]),
        given.pick(2, 0, 1, 2**40),
        [given.pick(code % 2, 2, 255) for code in range(letters)],
        [[given.number(-3) for _ in range(given.pick(2, 1))] for _ in range(given.pick(4, 3))],
        given.number(),
        given.number(),
        given.size(),
        given.number(),
        list(given.random.randbytes(letters)),
        [given.number() for _ in range(letters)],
        given.number(),
        given.real(),
        given.real(),
        given.number(),
    )
    scoring = given.pick(native.Scoring([2, -1, -1, -1, -1] * 3 + [2], 4, 3, 1), given.scoring())
    kernel = native.SeededSearch(
        queries, queries, scoring, given.pick(4, 9), rule, (3, 5, 9), numbers
    )
    hsps = kernel.hsps(targets, None, 10**9, monitor)
    owners = [given.pick(0, 1, 2**63) for _ in numbers]
    others = given.pick(targets, given.sequences())
    chaining = given.random.random() < 0.5, given.real(), given.size()
    native.gene_candidates(kernel, others, [hsps], *chaining, monitor)
    pairs = native.RankedPairs(kernel, others, [hsps], owners, numbers, given.size())
    taken, _ = pairs.take([given.size(2)], [given.number()], monitor)
    pairs.extend(taken, numbers, given.size(), given.size(), monitor)
    kernel.extend(targets, [taken], numbers, monitor)


def splicing(given, monitor):
    flanks = [(given.pick(2, -1, 2**62), given.size(15) % 2**32, given.number())]
    rule = native.SiteRule([given.number(), *[3] * 15], [True] * 16, given.number(), flanks)
    pairs, model = given.pairs(), native.SpliceModel(rule, rule, given.size(20))
    strands = [(pairs, given.pick([False], [], [True])), (given.pick(pairs, given.pairs()), [True])]
    rest = given.mode(), given.random.random() < 0.3, monitor
    native.spliced_cdnas(given.pick(strands, []), given.scoring(), model, *rest)


def splicing_proteins(given, monitor):
    rule = native.SiteRule([given.number(), *[3] * 15], [True] * 16, given.number(), [])
    residues = [given.random.randrange(4) for _ in range(given.pick(4095, 9))] + [given.pick(0, 4)]
    costs = given.number(), given.number(), given.number(), given.number(), given.real()
    codons = native.CodonModel(residues, [[0, 3, 2]], 1, 3, *costs, given.random.random() < 0.7)
    strands, model = given.pick([given.pairs()], []), native.SpliceModel(rule, rule, given.size(20))
    rest = given.mode(), given.random.random() < 0.3, monitor
    native.spliced_proteins(strands, given.scoring(), model, codons, *rest)


def test_no_call_crashes(kernel_set):
    calls = [
        tiled,
        lanes,
        batches,
        general,
        lattice,
        prefixes,
        trees,
        profiles,
        columns,
        phylogenies,
        strands,
        relatives,
        mapping,
        clusters,
        unknown_letters,
        profile_search,
        consistency,
        occurrences,
        seeds,
        spaced_seeds,
        splicing,
        splicing_proteins,
    ]
    outcomes = Counter()
    for seed in range(400):
        for call in calls:
            try:
                call(Arguments(seed), native.Monitor())
            except REFUSALS:
                outcomes[call.__name__, "refused"] += 1
            else:
                outcomes[call.__name__, "answered"] += 1
    assert len(outcomes) == 2 * len(calls), outcomes
