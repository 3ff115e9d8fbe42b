"""A decision follows its row through changes to the table, and never passes to another row."""

import hashlib
import random

import pytest

from fedlink.files import FileOptions
from fedlink.review.refinding import End, Found, find_rows
from fedlink.review.rows import Rows
from tests.support.members import HEADER, MEMBERS, with_ids, write_table

ODILE, PIET, YOUNG_PIET, IMKE = range(4)


@pytest.fixture
def follow(tmp_path):
    """The places of the earlier table's rows in the later one; None where a row is not found."""

    def run(before, after, decided=None, cells=True, name="later.csv"):
        old = Rows(write_table(tmp_path / "club.csv", *before), FileOptions())
        decided = range(len(old.iris)) if decided is None else decided
        ends = [End(old.iris[row], old.saved(row, True) if cells else None) for row in decided]
        new = Rows(write_table(tmp_path / name, *after), FileOptions())
        found = find_rows(new, new.prefix, ends)
        return [found[end].row if isinstance(found[end], Found) else None for end in ends]

    return run


PLAIN = MEMBERS, HEADER
IN_PLACE = list(range(len(MEMBERS)))


def edited(row, column, text, rows=MEMBERS):
    return [
        [text if (at, j) == (row, column) else cell for j, cell in enumerate(own)]
        for at, own in enumerate(rows)
    ]


def without(row, rows=MEMBERS):
    return rows[:row] + rows[row + 1 :]


@pytest.mark.parametrize("cells", [True, False], ids=["version 2", "version 1"])
@pytest.mark.parametrize(
    "after",
    [
        PLAIN,
        ([[*row, f"note {at}"] for at, row in enumerate(MEMBERS)], [*HEADER, "title"]),
        ([["paid" * (at % 4 == 0), *row] for at, row in enumerate(MEMBERS)], ["fee", *HEADER]),
        (
            [["x", *row[:2], f"y{at}", row[2], "z", "w"] for at, row in enumerate(MEMBERS)],
            [*"a", *HEADER[:2], "b", "born", *"cd"],
        ),
        ([row[::-1] for row in MEMBERS], HEADER[::-1]),
        (MEMBERS, ["Member", "Home", "Year"]),
        with_ids(),
    ],
    ids=[
        "renamed",
        "a column",
        "a sparse column",
        "four columns",
        "columns moved",
        "new headers",
        "ids added",
    ],
)
def test_rows_are_found_in_a_renamed_and_reordered_table(follow, after, cells):
    assert follow(PLAIN, (after[0][::-1], after[1]), cells=cells) == IN_PLACE[::-1]


@pytest.mark.parametrize("ids", [None, "m{}", "{}"])
@pytest.mark.parametrize(
    ("row", "column", "text"),
    [
        (ODILE, 0, "Odile Brankovarr"),
        (ODILE, 0, "BRANKOVAR, Odile"),
        (ODILE, 0, "Odile M. Brankovar"),
        (ODILE, 1, "Lowfen"),
        (ODILE, 1, ""),
        (ODILE, 2, "1894"),
        (PIET, 1, "Lowfen"),
        (PIET, 2, "1949"),
    ],
)
def test_an_edit_is_followed_along_with_every_other_change(follow, row, column, text, ids):
    before, (rows, header) = (
        with_ids(own, ids) if ids else (own, HEADER) for own in (MEMBERS, edited(row, column, text))
    )
    after = [[*own, "paid"] for own in rows[::-1]], [*header, "fee"]
    assert follow(before, after) == IN_PLACE[::-1]


@pytest.mark.parametrize("cells", [True, False], ids=["version 2", "version 1"])
def test_a_deleted_row_is_not_taken_for_its_namesake(follow, cells):
    assert follow(PLAIN, (without(PIET), HEADER), [PIET], cells) == [None]


def test_a_deleted_row_is_not_taken_for_its_edited_namesake(follow):
    assert follow(PLAIN, (without(PIET, edited(YOUNG_PIET, 2, "1976")), HEADER), [PIET]) == [None]


@pytest.mark.parametrize("name", ["Mark Brankovar", "Somebody Else", "Odile Brankovar 2"])
def test_another_name_is_another_row(follow, name):
    assert follow(PLAIN, (edited(ODILE, 0, name), HEADER), [ODILE]) == [None]


def test_two_rows_that_could_be_the_edited_one_get_nothing(follow):
    after = [*edited(ODILE, 2, "1932"), ["Odile Brankovar", "Tarnmouth", "1960"]]
    assert follow(PLAIN, (after, HEADER), [ODILE]) == [None]


def test_rows_that_only_a_removed_column_told_apart_get_nothing(follow):
    after = [row[:2] for row in without(PIET)], HEADER[:2]
    assert follow(PLAIN, after, [PIET, IMKE]) == [None, IMKE - 1]


@pytest.mark.parametrize("cells", [True, False], ids=["version 2", "version 1"])
def test_copies_of_a_row_are_followed_until_a_new_column_parts_them(follow, cells):
    twice = [*MEMBERS, MEMBERS[ODILE]]
    same, parted = (
        [[*row, fee(at)] for at, row in enumerate(twice)] for fee in (lambda _: "paid", "no. {}".format)
    )
    decided = [ODILE, len(MEMBERS), IMKE]
    assert follow((twice, HEADER), (same, [*HEADER, "fee"]), decided, cells) == decided
    assert follow((twice, HEADER), (parted, [*HEADER, "fee"]), decided, cells) == [None, None, IMKE]


def test_codes_that_are_equal_as_numbers_keep_their_rows_apart(follow):
    coins = [["Silver penny", "2004.1"], ["Silver penny", "2004.10"], ["Groat", "2004.3"]]
    header = ["name", "number"]
    assert follow((coins, header), (coins[::-1], header)) == [2, 1, 0]
    assert follow((coins, header), (coins[1:], header), [0, 2]) == [None, 1]


def test_dates_may_be_saved_in_another_format(follow):
    before, after = (
        [[*row[:2], form.format(row[2])] for row in MEMBERS] for form in ("{}-03-21", "21/03/{}")
    )
    assert follow(with_ids(before, "{}"), with_ids(after[::-1], "{}")) == IN_PLACE[::-1]


def test_serial_numbers_that_were_given_out_anew_mislead_nobody(follow):
    after = with_ids(without(PIET), "{}")
    assert follow(with_ids(pattern="{}"), after, name="club.csv") == [0, None, *IN_PLACE[1:-1]]


def test_an_id_holds_through_a_change_of_name(follow):
    assert follow(with_ids(), with_ids(edited(ODILE, 0, "Odile Pemberton")), [ODILE]) == [ODILE]


def test_a_serial_number_and_a_name_of_its_own_hold_whatever_else_is_edited(follow):
    after = edited(ODILE, 1, "Lowfen", edited(ODILE, 2, "1850"))
    assert follow(with_ids(pattern="{}"), with_ids(after, "{}"), [ODILE]) == [ODILE]


def test_another_table_with_the_same_ids_gets_nothing(follow):
    books = [[f"m{number}", f"Volume {number}", "Quarto"] for number in range(1, 13)], ["id", "title", "size"]
    assert set(follow(with_ids(), books)) == {None}


@pytest.mark.parametrize(
    ("written", "then"),
    [
        ("2004.{}0", "2004.{}"),
        ("1931.5.{}", "1931-05-0{}"),
        ("33.{} S", "33.{}"),
    ],
)
def test_a_digest_is_found_although_a_column_is_read_otherwise_today(tmp_path, written, then):
    table = [[row[0], written.format(at), "paid"] for at, row in enumerate(MEMBERS[3:], 1)]
    rows = Rows(
        write_table(tmp_path / "a.csv", table, ["name", "code", "fee"]), FileOptions(date_order="dmy")
    )
    digest = hashlib.sha256(f"{then.format(2)}\t{table[1][0]}".encode()).hexdigest()[:16]
    end = End(f"https://fedlink.invalid/file/a/{digest}")
    assert find_rows(rows, rows.prefix, [end]) == {end: Found(1)}


def changed_at_random(seed):
    """A table full of namesakes, and the same after a week's work, with each row's earlier place."""
    draw = random.Random(seed)
    given, family = (sorted({row[0].split()[part] for row in MEMBERS}) for part in (0, 1))
    towns = sorted({row[1] for row in MEMBERS})
    people = {
        (
            f"{draw.choice(given)} {draw.choice(family[:4])}",
            draw.choice(towns),
            str(draw.randrange(1900, 1990)),
        )
        for _ in range(40)
    }
    before, after = [list(row) for row in sorted(people)], []
    for place, (name, town, born) in enumerate(before):
        change = draw.randrange(12)
        if change:
            name, town = name + "e" * (change == 1), draw.choice(towns) if change == 2 else town
            after.append((place, [name, town, str(int(born) + (change == 3)), f"no. {draw.random():.5f}"]))
    draw.shuffle(after)
    return before, after


@pytest.mark.parametrize("cells", [True, False], ids=["version 2", "version 1"])
def test_random_changes_lose_few_rows_and_confuse_none(follow, cells):
    followed = kept = 0
    for seed in range(15):
        before, after = changed_at_random(seed)
        found = follow((before, HEADER), ([row for _, row in after], [*HEADER, "receipt"]), cells=cells)
        for place, row in enumerate(found):
            assert row is None or after[row][0] == place or after[row][1][:3] == before[place]
        followed, kept = followed + len(found) - found.count(None), kept + len(after)
    assert followed / kept > (0.9 if cells else 0.7)
