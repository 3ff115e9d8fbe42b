"""The advice to link a column, where the rows of a table seem only to mention the target's things."""

from fedlink.core.results import Run

# A column is worth naming if this many times as large a share of its values is found.
_CLEARLY_MORE = 2


def advice_to_link(run: Run) -> list[str]:
    if not (columns := run.findings.mentioning):
        return []
    share = len({link.source for link in run.findings.links}) / len(run.entities)
    if columns[0].is_taken_as_name:
        return [
            f"Each row was taken to be the thing that {columns[0].column} names. "
            f'If the rows only mention these things, link them with --link "{columns[0].column}".'
        ] * bool(share)
    better = [each for each in columns if each.found / each.tried >= _CLEARLY_MORE * share]
    hits = ", ".join(f"{each.found} of {each.tried} from {each.column}" for each in better)
    flags = " ".join(f'--link "{each.column}"' for each in better)
    return [
        f"Few rows were linked, but of the values that were tried the target has {hits}. "
        f"To link the things that a column names, and not the rows, use {flags}."
    ] * bool(better)
