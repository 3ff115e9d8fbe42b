import random
from pathlib import Path

import openpyxl
import pytest

from fedlink.api.source_table import SourceTable
from fedlink.files import FileOptions
from fedlink.files.tables.sheet import opened
from fedlink.sheets.splitting import Splitter
from fedlink.sheets.values import ValueReader
from tests.support.tables import save
from tests.support.worlds import World


def values_of(path, column, linked=(), **options):
    table = SourceTable(Path(path), FileOptions(**options))
    reader = ValueReader(table.sheet, table.name, opened(table.origin), table.options)
    return reader.values_of(column, linked=[column, *linked])


def things(text, column="Artist", **options):
    Path("sheet.csv").write_text(text)
    return [line.cells[1:] for line in values_of("sheet.csv", column, **options).table.grid.lines[1:]]


@pytest.mark.parametrize(
    ("cell", "values"),
    [
        ("Ada Hale; Tom Lind", ["Ada Hale", "Tom Lind"]),
        ("Ada Hale|Tom Lind", ["Ada Hale", "Tom Lind"]),
        ("Hale, Ada", ["Hale, Ada"]),
        ("Ada Hale (British; 1801–1870)", ["Ada Hale (British; 1801–1870)"]),
        ("Black &amp; Sons", ["Black &amp; Sons"]),
        ("Trinidad and Tobago", ["Trinidad and Tobago"]),
        ("Natural History and Science Museum", ["Natural History and Science Museum"]),
        ("Biel/Bienne", ["Biel/Bienne"]),
        ("Lyon and Turin", ["Lyon", "Turin"]),
        ("Lyon\nTurin", ["Lyon", "Turin"]),
        ("Lyon\nFrance", ["Lyon France"]),
    ],
)
def test_a_cell_is_split_only_where_that_is_sure(cell, values):
    assert Splitter([cell, "Lyon", "Turin", "Trinidad"], of_persons=False).values(cell) == values


def test_whole_names_of_persons_are_split_and_a_firm_is_not():
    splitter = Splitter([], of_persons=True)
    assert splitter.values("Ada Hale and Tom Lind") == ["Ada Hale", "Tom Lind"]
    assert splitter.values("Currier & Ives") == ["Currier & Ives"]


def test_a_value_is_one_thing_in_any_case_and_with_gaps():
    sheet = "Title,Artist,Artist dates\nA,ADA HALE,1801-1870\nB,Ada  Hale,\nC,Ada Hale.,1801–1870\nD,n/a,\n"
    assert things(sheet) == [["Ada Hale", "1801-1870"]]


def test_namesakes_are_told_apart_by_what_describes_them_and_one_without_stays_apart():
    sheet = "Title,Artist,Artist dates\nA,Ada Hale,1801-1870\nB,Ada Hale,1920-1999\nC,Ada Hale,\n"
    assert [dates for _, dates in things(sheet)] == ["", "1801-1870", "1920-1999"]


def test_each_value_of_a_cell_gets_its_own_part_of_the_other_cells_or_none():
    sheet = "Title,Artist,Artist dates\nA,Ada Hale; Tom Lind,; 1790-1850\nB,Eve Orr; Max Ure,1801-1870\n"
    assert things(sheet) == [["Ada Hale", ""], ["Eve Orr", ""], ["Max Ure", ""], ["Tom Lind", "1790-1850"]]


@pytest.mark.parametrize(
    ("header", "cells", "column", "describing"),
    [
        ("Maker,Born,Died,Year", "{name},18{n}1,19{n}2,19{n}0", "Maker", ["Born", "Died"]),
        ("Maker,Year,Born", "{name},19{n}0,18{n}1", "Maker", []),
        ("Maker,Year,makerNationality", "{name},19{n}0,Danish", "Maker", ["makerNationality"]),
        ("Country,Town,Collected", "Peru,{name},19{n}0", "Town", ["Country"]),
        ("Species,Notes,Species author", "{name},note {n},L.", "Species", ["Species author"]),
    ],
)
def test_without_repeats_a_column_describes_by_its_header_or_its_place(header, cells, column, describing):
    world = World()
    Path("sheet.csv").write_text(
        "\n".join([header, *(cells.format(name=world.word(), n=n) for n in range(8))])
    )
    assert values_of("sheet.csv", column).describing == describing


def test_with_repeats_a_column_describes_if_it_depends_on_the_value():
    world, draw = World(), random.Random(1)
    makers = [(world.word(), world.word(), str(draw.randrange(1700, 1900))) for _ in range(12)]
    rows = [
        {"a": world.word(), "maker": name, "b": str(draw.randrange(1800, 1990)), "c": school, "d": year}
        | {"maker's role": draw.choice(["drew", "cut", "printed"]), "department": "Prints"}
        for name, school, year in makers * 5
    ]
    assert values_of(save("sheet.csv", rows), "maker").describing == ["c", "d"]
    assert values_of("sheet.csv", "maker", columns={"c": "ignore"}).describing == ["d"]


def test_what_belongs_to_another_linked_column_describes_only_that():
    linked = ["Artist", "Place made"]
    assert values_of("works.csv", "Artist", linked).describing == ["Artist's dates"]
    assert values_of("works.csv", "Place made", linked).describing == ["Country"]


def test_the_values_do_not_depend_on_the_order_of_the_rows():
    header, *rows = Path("works.csv").read_text().splitlines()
    before = values_of("works.csv", "Artist")
    Path("works.csv").write_text("\n".join([header, *reversed(rows)]))
    after = values_of("works.csv", "Artist")
    assert (after.mentions, after.table.digest) == (before.mentions, before.table.digest)


def test_a_workbooks_merged_cells_and_numbers_are_read_as_in_any_table():
    book = openpyxl.Workbook()
    for row in [("Find", "Site", "Site latitude"), ("Pot", "Tara", 53.578), ("Pin", None, None)]:
        book.active.append(row)
    book.active.merge_cells("B2:B3")
    book.save("finds.xlsx")
    values = values_of("finds.xlsx", "Site")
    assert [mention.rows for mention in values.mentions.values()] == [2]
    assert values.table.grid.lines[1].typed == {2: 53.578}
