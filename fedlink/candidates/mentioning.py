"""The columns of a table that name the target's things, where the rows themselves are not found."""

from fedlink.candidates.job import Job
from fedlink.candidates.look_ups import key_texts
from fedlink.candidates.naming import ENOUGH_FOUND, Naming, possible_names
from fedlink.candidates.probing import Prober
from fedlink.candidates.survey import Survey
from fedlink.core.results import Mentioning
from fedlink.datasets.tables import TableDataset
from fedlink.graph.roles import naming_rank

_LEAST_FOUND = 3
_MOST_COLUMNS = 3


def mentioning_columns(job: Job, ours: Survey, prober: Prober, naming: Naming) -> tuple[Mentioning, ...]:
    """The best first. Further columns are asked for only if the name has found little."""
    if not isinstance(job.source, TableDataset) or job.source.settings.label_properties:
        return ()
    headers = job.source.columns
    has_title = any(naming_rank(path) == 0 for path in headers if path in ours.texts)
    if (
        len(naming.name) == 1
        and naming.name[0] in headers
        and has_title
        and naming_rank(naming.name[0]) is None
    ):
        return (Mentioning(headers[naming.name[0]], is_taken_as_name=True),)
    if len(prober.rows_found(naming.name)) >= ENOUGH_FOUND * len(prober.rows):
        return ()
    others = [
        p for p in possible_names(job, ours) if p in headers and p not in (*naming.name, *naming.aliases)
    ]
    prober.ask_as_names([(path,) for path in others])
    columns = [
        Mentioning(
            headers[path],
            len(prober.names_found((path,))),
            len({text for row in prober.rows.values() for text in key_texts(row, [path])}),
        )
        for path in others
    ]
    found = [each for each in columns if each.found >= max(_LEAST_FOUND, ENOUGH_FOUND * each.tried)]
    return tuple(sorted(found, key=lambda each: -each.found)[:_MOST_COLUMNS])
