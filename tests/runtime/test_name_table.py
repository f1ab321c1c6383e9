from contextlib import closing
from random import Random

from aligncli.runtime import name_table


def test_it_answers_as_a_dict_does_when_most_names_are_in_the_file(monkeypatch):
    monkeypatch.setattr(name_table, "_MOST_NAMES_IN_MEMORY", 7)
    random, expected = Random(1), {}
    names = [f"{stem}{number}" for stem in ("", "0", "é", "\udc80", "a\0") for number in range(30)]
    with closing(name_table.NameTable()) as table:
        for number in range(500):
            name = random.choice(names)
            assert table.get(name) == expected.get(name)
            assert table.among(names[::9]) == expected.keys() & names[::9]
            table.update({name: number})
            expected[name] = number
            assert len(table._recent) <= 7
