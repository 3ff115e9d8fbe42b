from dataclasses import fields
from pathlib import Path
from typing import Annotated

import numpy as np
import pytest
import typer
from typer.testing import CliRunner

import fedlink
from fedlink.api.options import HOW, Option, ReadingOptions, SessionOptions, checked, named_paths
from fedlink.cli.flags import with_flags
from fedlink.files import FileOptions
from tests.support.examples import GUIDE, TABLE, guide


class NewOptions(SessionOptions, total=False):
    most_rivals: Annotated[int, Option(HOW, "The rivals to weigh.", default=3, min=1, max=9)]
    word_list: Annotated[str | Path | None, Option(HOW, "Words to overlook.")]


def test_one_declaration_gives_a_flag_with_its_help_default_and_limits():
    app, calls = typer.Typer(), []

    @app.command()
    @with_flags(NewOptions)
    def command(options):
        calls.append((options["most_rivals"], options["word_list"]))

    def run(*words):
        return CliRunner().invoke(app, words)

    assert "The rivals to weigh." in run("--help").output
    assert [run().exit_code, run("--most-rivals", "9", "--word-list", "w").exit_code] == [0, 0]
    assert run("--most-rivals", "10").exit_code == 2
    assert calls == [(3, None), (9, Path("w"))]


def test_one_declaration_gives_a_keyword_with_its_default_and_limits():
    assert (
        checked({}, NewOptions)["most_rivals"]
        == checked({"most_rivals": None}, NewOptions)["most_rivals"]
        == 3
    )
    assert checked({"most_rivals": np.int64(9)}, NewOptions)["most_rivals"] == 9
    for value in (0, 10, 2.5, "3"):
        with pytest.raises(fedlink.SettingsError, match="most_rivals must be a whole number between 1 and 9"):
            checked({"most_rivals": value}, NewOptions)


def test_a_mapping_is_given_as_repeated_pairs():
    app, calls = typer.Typer(), []

    @app.command()
    @with_flags(ReadingOptions)
    def command(options):
        calls.append(options["columns"])

    def run(*pairs):
        return CliRunner().invoke(app, [word for pair in pairs for word in ("--column", pair)])

    assert [run().exit_code, run("shelf mark=code", "a=b = ignore").exit_code] == [0, 0]
    assert calls == [None, {"shelf mark": "code", "a=b": "ignore"}]
    assert "NAME=KIND" in run("shelf").output
    assert "twice" in run("shelf=code", "shelf=text").output


def test_a_file_that_an_option_names_counts_as_an_input():
    assert named_paths({"word_list": "words.txt", "most_rivals": 2}, NewOptions) == ["words.txt"]


def test_the_options_for_reading_are_the_fields_of_file_options():
    assert set(ReadingOptions.__annotations__) == {
        field.name for field in fields(FileOptions) if field.compare
    }
    assert FileOptions(**checked({}, ReadingOptions)) == FileOptions()


@pytest.mark.parametrize(
    ("function", "arguments", "options", "message"),
    [
        ("profile", [TABLE], {"date_order": "ymd"}, "date_order must be one of dmy, mdy"),
        ("profile", [TABLE], {"columns": ["name=text"]}, "columns must be a mapping"),
        ("profile", [TABLE], {"columns": {"name": "word"}}, "'word'.*one of: code, country, date"),
        ("profile", [TABLE], {"segments": 2}, "no option 'segments'"),
        ("dedupe", [TABLE], {"threshold": 2}, "between 0 and 1"),
        ("dedupe", [TABLE], {"source_class": ""}, "an IRI or a prefixed name"),
        ("resolve", [guide("lyon"), GUIDE], {"iterations": -1, "max_iris": 0}, "0 or more.*1 or more"),
        ("resolve", [guide("lyon"), GUIDE], {"sameas": []}, "is it 'same_as'"),
    ],
)
def test_every_function_checks_its_options(function, arguments, options, message, tmp_path):
    with pytest.raises(fedlink.SettingsError, match=message):
        getattr(fedlink, function)(*arguments, cache_dir=tmp_path, **options)
