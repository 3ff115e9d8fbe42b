"""The default method for a job in segments."""

from fedlink.candidates.job import Job
from fedlink.candidates.plan import Plan, make_plan
from fedlink.core.results import Findings
from fedlink.methods.match.segments.findings import findings_of
from fedlink.methods.match.segments.layout import Layout, lay_out
from fedlink.methods.match.segments.rounds import Rounds
from fedlink.scale.budget import Scale
from fedlink.scale.checkpoints import Checkpoints, fingerprint
from fedlink.scale.runner import Runner, workers_for
from fedlink.scale.tasks import Reopen


def run(job: Job, scale: Scale, checkpoints: Checkpoints, reopen: Reopen) -> Findings:
    """`job.entities` are sorted. `reopen` gives the source and the target again, for evidence."""
    datasets = job.source, job.target
    segments = scale.count(len(job.entities))
    # First, so that a wrong address is reported before the long work.
    with workers_for(datasets, scale) as workers:
        runner = Runner(datasets, workers, checkpoints)
        plan = runner.step("plan", Plan, lambda: make_plan(job))
        job.target.use_languages(plan.languages)
        name = f"layout-{fingerprint(plan)}"
        rounds = Rounds(job, plan, runner.step(name, Layout, lambda: lay_out(job, plan, scale, runner)))
        rounds.run(runner, scale)
    return findings_of(rounds, reopen, segments)
