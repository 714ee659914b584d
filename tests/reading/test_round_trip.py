import csv
import io
import random

import pandas as pd
import pytest

from fairness_core import InputError
from tests.reading.helpers import book_of, read, rows_of, saved

HEADER = ["project", "party", "base", "gain", "cost", "size", "divisible", "status"]
NAMES = ["007", "NA", "Café", "a,b", "a;b", '6" pipe', "<b>x</b>", "Total station", "cost", "1.5"]
FORMULAS = ["=1+1", "-5", "@home", "+one"]


def random_rows(rng, names=NAMES):
    """The first row fills every optional column, so that `to_frame` keeps them all."""
    parties = {name: (rng.randint(-80, 80) / 8, rng.randint(2, 5000)) for name in ("N", "Süd")}
    rows = []
    for name in rng.sample(names, rng.randint(2, len(names))):
        party = rng.choice(list(parties))
        base, size = parties[party]
        gain, cost = rng.randint(-999, 99_999) / 1000, rng.randint(0, 10**8) / 100
        divisible = not rows or rng.random() < 0.5
        status = rng.choice(["required", "excluded", ""] if rows else ["required"])
        rows.append([name, party, base, gain, cost, size, divisible, status])
    return rows


def as_an_analyst_saves_it(rows, rng):
    decimal, thousands = rng.choice([(".", ""), (".", ","), (",", "."), (",", "\u00a0"), (",", "")])
    negative, money = rng.choice(["-{}", "({})"]), rng.choice(["{}", "${}", "{} €"])

    def typed(value, places):
        digits = f"{abs(value):,.{places}f}".translate({44: thousands, 46: decimal})
        return negative.format(digits) if value < 0 else digits

    order = rng.sample(range(len(HEADER)), len(HEADER))
    lines = [[rng.choice([str.upper, str.title, " {} ".format])(label) for label in HEADER]]
    for name, party, base, gain, cost, size, divisible, status in rows:
        amounts = [typed(base, 4), typed(gain, 3), money.format(typed(cost, 2)), str(size)]
        lines.append([name, party, *amounts, "yes" if divisible else "no", status])
        lines += [[""] * len(HEADER)] * rng.choice([0, 0, 1])
    if rng.random() < 0.5:
        lines.append(["Total", "", "", "", typed(sum(row[4] for row in rows), 2), "", "", ""])

    text = io.StringIO()
    writer = csv.writer(
        text,
        delimiter=rng.choice(",;\t"),
        lineterminator=rng.choice(["\n", "\r\n", "\r"]),
        quoting=rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    )
    writer.writerows(rng.choice([[], [["Capital plan; draft, 2025"], []]]))
    writer.writerows([line[position] for position in order] for line in lines)
    writer.writerows(rng.choice([[], [["Source: finance office"]]]))
    return text.getvalue().encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))


def test_a_table_survives_any_way_of_saving_it():
    for seed in range(120):
        rng = random.Random(seed)
        rows = random_rows(rng)
        assert rows_of(read(as_an_analyst_saves_it(rows, rng))) == rows, f"seed {seed}"


@pytest.mark.parametrize("seed", range(8))
def test_a_table_survives_a_workbook_a_frame_and_a_download(seed):
    rows = random_rows(random.Random(seed))
    assert rows_of(read(saved(book_of(Plan=[HEADER, *rows])))) == rows

    rows = random_rows(random.Random(seed), NAMES + FORMULAS)
    frame = pd.DataFrame(rows, columns=HEADER)
    assert rows_of(read(frame)) == rows
    frame["project"] = [f"'{name}" if name in FORMULAS else name for name in frame["project"]]
    assert rows_of(read(frame.to_csv(index=False))) == rows


def test_a_damaged_file_gives_a_table_or_a_message():
    rng = random.Random(0)
    outcomes = set()
    for _ in range(300):
        data = bytearray(as_an_analyst_saves_it(random_rows(rng), rng))
        for _ in range(rng.randint(0, 4)):
            data[rng.randrange(len(data))] = rng.choice(b'",;\n\t.-(e0\x00\xff')
        try:
            outcomes.add(type(read(bytes(data[: rng.randint(0, 2 * len(data))]))).__name__)
        except InputError as error:
            outcomes.add(type(error).__name__)
    assert outcomes == {"Problem", "ReadError", "TableError", "DecisionNeeded"}
