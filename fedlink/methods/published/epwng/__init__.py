"""Entity coreference by weighted neighbourhood graphs (Song and Heflin 2010; Song 2014)."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fedlink.methods.published.epwng.options import EpwngOptions

if TYPE_CHECKING:
    from fedlink.candidates.job import Job
    from fedlink.core.results import Findings

__all__ = ["EpwngOptions", "run"]

_DEFAULTS = EpwngOptions()


def run(job: Job, options: EpwngOptions = _DEFAULTS) -> Findings:
    """Link the job's entities by comparing their bags of weighted paths."""
    # Imported late, so that the command line can read the options without loading numpy.
    from fedlink.methods.published.epwng.method import find_links

    return find_links(job, options)
