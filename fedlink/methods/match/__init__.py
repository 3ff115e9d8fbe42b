"""The default method: learn keys and weights from the data, and let links support each other."""

from fedlink.candidates.job import Job
from fedlink.core.results import Findings
from fedlink.methods.match.findings import findings_of
from fedlink.methods.match.linker import Linker


def run(job: Job) -> Findings:
    linker = Linker(job)
    linker.link()
    return findings_of(linker)
