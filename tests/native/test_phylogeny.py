"""The distances and the trees of the kernels, against plain calculations."""

import io
import math
from itertools import combinations
from random import Random

import numpy as np
import pytest
from Bio import Phylo
from oracle import AMINO_ACIDS, random_sequence

from aligncli import View
from aligncli.core.alphabets import PROTEIN
from aligncli.engines.msa.phylogeny import lg_model

pytestmark = [pytest.mark.usefixtures("kernel_set"), pytest.mark.filterwarnings("ignore")]


def changed(random, row, count, letters):
    own = list(row)
    for place in random.choices(range(len(row)), k=count):
        own[place] = random.choice(letters)
    return "".join(own)


def tree_of(rows, **options):
    text = View(**options).run({str(at): row for at, row in enumerate(rows)}).tree()
    return Phylo.read(io.StringIO(text), "newick")


def log_likelihood(one, other, distance):
    rates, _ = lg_model()
    chances = np.linalg.matrix_power(np.eye(20) + rates * distance / 2**20, 2**20)
    codes = (
        map(PROTEIN.letters.index, pair)
        for pair in zip(one, other, strict=True)
        if not {*pair} & {*"X-"}
    )
    return sum(math.log(chances[tuple(pair)]) for pair in codes)


def test_the_model_has_its_published_figures():
    rates, frequencies = lg_model()
    isoleucine, valine, alanine, arginine = map(PROTEIN.letters.index, "IVAR")
    exchanges = rates / frequencies
    ratio = exchanges[isoleucine, valine] / exchanges[alanine, arginine]
    assert ratio == pytest.approx(10.649107 / 0.425093)
    assert frequencies[PROTEIN.letters.index("W")] == pytest.approx(0.012066, abs=1e-6)


@pytest.mark.parametrize("changes", [2, 3, 8, 20, 100, 300, 500, 800])
def test_a_protein_distance_is_the_likeliest(changes):
    random = Random(changes)
    one = random_sequence(random, 301, AMINO_ACIDS)
    other = changed(random, changed(random, one, changes, AMINO_ACIDS), 20, "X-")
    one = changed(random, one, 20, "X-")
    distance = tree_of([one, other]).distance("0", "1")
    best = log_likelihood(one, other, distance)
    assert all(best > log_likelihood(one, other, distance * factor) for factor in (0.98, 1.02))


def neighbours_of(tree):
    neighbours = {node: set() for node in tree.find_clades()}
    for node in neighbours:
        for child in node:
            neighbours[node].add(child)
            neighbours[child].add(node)
    return neighbours


def steps_from(neighbours, start):
    steps, waiting = {start: 0}, [start]
    for node in waiting:
        for other in neighbours[node] - steps.keys():
            steps[other] = steps[node] + 1
            waiting.append(other)
    return steps


def balanced_length(neighbours, distances):
    """Pauplin's formula."""
    leaves = [node for node in neighbours if node.name]
    steps = {leaf: steps_from(neighbours, leaf) for leaf in leaves}
    pairs = combinations(leaves, 2)
    return sum(distances[a.name, b.name] * 2.0 ** (1 - steps[a][b]) for a, b in pairs)


def regrafted(neighbours):
    """Every tree that one move of a subtree gives."""

    def relink(links, old, new):
        for one, other in old:
            links[one], links[other] = links[one] - {other}, links[other] - {one}
        for one, other in new:
            links[one], links[other] = links[one] | {other}, links[other] | {one}
        return links

    for joint in (node for node in neighbours if not node.name):
        for subtree in neighbours[joint]:
            left, right = neighbours[joint] - {subtree}
            rest = relink(dict(neighbours), [(joint, left), (joint, right)], [(left, right)])
            for one in steps_from(rest, left):
                for other in rest[one]:
                    yield relink(dict(rest), [(one, other)], [(one, joint), (joint, other)])


def family(random, count, length, changes):
    rows = [random_sequence(random, length)]
    while len(rows) < count:
        parent = rows.pop(random.randrange(len(rows)))
        rows += [changed(random, parent, random.randint(*changes), "ACGT") for _ in "ab"]
    return rows


@pytest.mark.parametrize("seed", range(12))
def test_no_move_of_a_subtree_shortens_the_tree(seed):
    rows = family(Random(seed), 10, 90, (3, 20))
    distances = {
        (str(a), str(b)): -0.75 * math.log(1 - sum(map(str.__ne__, one, other)) / 90 / 0.75)
        for a, one in enumerate(rows)
        for b, other in enumerate(rows)
    }
    tree = tree_of(rows)
    length = balanced_length(neighbours := neighbours_of(tree), distances)
    assert min(balanced_length(each, distances) for each in regrafted(neighbours)) > length - 1e-5
    if all(node.branch_length for node in neighbours if node != tree.root):  # none was negative
        assert tree.total_branch_length() == pytest.approx(length, rel=1e-4)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("most_refined", [0, 100])
def test_the_labelled_splits_of_close_rows_are_those_of_their_snps(seed, most_refined, monkeypatch):
    monkeypatch.setattr("aligncli.engines.msa.phylogeny.MOST_REFINED", most_refined)
    random = Random(seed)
    ancestor, free = random_sequence(random, 5000), random.sample(range(5000), 200)
    snps = [set()]
    while len(snps) < 14:
        parent = snps.pop(random.randrange(len(snps)))
        snps += [parent | {free.pop() for _ in range(random.choice([0, 0, 1, 4]))} for _ in "ab"]
    rows = [
        "".join("CA"[base == "C"] if at in own else base for at, base in enumerate(ancestor))
        for own in snps
    ]
    everyone = frozenset(map(str, range(14)))

    def inner(sides):
        turned = {everyone - side if "0" in side else frozenset(side) for side in sides}
        return {side for side in turned if 1 < len(side) < 13}

    carriers = (
        {str(row) for row, own in enumerate(snps) if at in own} for at in set().union(*snps)
    )
    expected = inner(carriers)
    for root in None, "midpoint", "5":
        labelled = (
            node
            for node in tree_of(rows, bootstrap=20, root=root).get_nonterminals()
            if node.confidence is not None
        )
        assert inner({leaf.name for leaf in node.get_terminals()} for node in labelled) == expected


def changes_needed(neighbours, rows):
    """Fitch's count."""

    def below(node, parent):
        if node.name:
            return [{letter} for letter in rows[int(node.name)]], 0
        (one, its), (other, theirs) = (below(each, node) for each in neighbours[node] - {parent})
        pairs = list(zip(one, other, strict=True))
        return [a & b or a | b for a, b in pairs], its + theirs + sum(not a & b for a, b in pairs)

    leaf = next(node for node in neighbours if node.name)
    sets, count = below(*neighbours[leaf], leaf)
    return count + sum(
        letter not in own for letter, own in zip(rows[int(leaf.name)], sets, strict=True)
    )


@pytest.mark.parametrize("seed", range(6))
def test_no_swap_of_neighbours_saves_a_change_among_conflicting_snps(seed):
    random = Random(seed)
    rows = [random_sequence(random, 30, "AC") for _ in range(40)]
    neighbours = neighbours_of(tree_of(rows))
    assert sorted(int(node.name) for node in neighbours if node.name) == list(range(40))
    least = changes_needed(neighbours, rows)
    for one in (node for node in neighbours if not node.name):
        for other in (node for node in neighbours[one] if not node.name):
            mine, _ = neighbours[one] - {other}
            for theirs in neighbours[other] - {one}:
                swapped = {node: neighbours[node] ^ {mine, theirs} for node in (one, other)}
                swapped |= {node: neighbours[node] ^ {one, other} for node in (mine, theirs)}
                assert changes_needed(neighbours | swapped, rows) >= least
