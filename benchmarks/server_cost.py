"""What each kind of query costs the server, on synthetic data and on ten times as much of it.

    python benchmarks/server_cost.py [--entities 20000] [--engine oxigraph] [--repeat 5]

The cost is the processor time of the server's process, so other work on the machine matters little.
The job is the same at both sizes. Only selecting a whole class should grow, and that in proportion.
"""

import argparse
import gzip
import io
import tempfile
from collections.abc import Callable
from pathlib import Path

import psutil
from servers import SERVERS

from fedlink.config import EndpointSettings, load_config
from fedlink.core.terms import LABEL, TYPE, literal
from fedlink.datasets.dataset import Dataset, Selection
from fedlink.sparql.session import Session

EX = "http://example.org/"
PLACE, COUNTRY = EX + "Place", EX + "country"
JOB = range(1000)


def name(number: int) -> str:
    return f"Place n{number}"


def write_data(path: Path, entities: int) -> None:
    """Every place is in one country, which is thus a hub that grows with the data."""
    # No time stamp in the file, so that a later run finds the store that this one loads.
    with io.TextIOWrapper(gzip.GzipFile(path, "wb", compresslevel=1, mtime=0)) as file:
        for number in range(entities):
            subject = f"<{EX}place/{number}>"
            file.write(
                f"{subject} <{TYPE}> <{PLACE}> .\n"
                f'{subject} <{LABEL}> "{name(number)}"@en .\n'
                f"{subject} <{EX}near> <{EX}place/{number ^ 1}> .\n"
                f"{subject} <{EX}in> <{COUNTRY}> .\n"
            )


PLACES = [f"{EX}place/{number}" for number in JOB]
LABELS = [literal(name(number), "en") for number in JOB]
TASKS: dict[str, Callable[[Dataset], object]] = {
    "Sample and profile a class": lambda data: data.profile(data.sample(cls=PLACE)),
    "Sample and profile, no class": lambda data: data.profile(data.sample()),
    "Profile with a hub": lambda data: data.profile([COUNTRY, *PLACES[:199]]),
    "Look up 1,000 labels": lambda data: data.look_up(LABELS, predicate=LABEL),
    "Look up in a class, any predicate": lambda data: data.look_up(LABELS, cls=PLACE),
    "Search 100 texts": lambda data: data.search([name(number) for number in JOB[:100]], predicates=[LABEL]),
    "Describe 1,000 entities and a hub": lambda data: data.describe([COUNTRY, *PLACES]),
    "Count up to 10,000": lambda data: data.count(LABEL, at_most=10_000),
    "Select 500 of a class": lambda data: data.select(Selection(classes=[PLACE], limit=500)),
    "Select the whole class": lambda data: data.select(Selection(classes=[PLACE])),
}


def server_seconds() -> float:
    return float(sum(sum(child.cpu_times()[:2]) for child in psutil.Process().children()))


def run(task: Callable[[Dataset], object], url: str) -> None:
    with tempfile.TemporaryDirectory() as cache, Session(load_config(None), cache_dir=cache) as session:
        task(Dataset(session.remote(EndpointSettings(name="synthetic", url=url))))


def costs(engine: str, entities: int, repeat: int) -> dict[str, float]:
    seconds = {}
    with tempfile.TemporaryDirectory() as folder:
        data = Path(folder, "data.nt.gz")
        write_data(data, entities)
        with SERVERS[engine](data) as url:
            for title, task in TASKS.items():
                if engine == "oxigraph" and title.startswith("Search"):
                    continue
                run(task, url)  # so that reading from disk is not counted
                before = server_seconds()
                for _ in range(repeat):
                    run(task, url)
                seconds[title] = (server_seconds() - before) / repeat
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--entities", type=int, default=20_000, help="the smaller size")
    parser.add_argument("--engine", choices=sorted(SERVERS), default="oxigraph")
    parser.add_argument("--repeat", type=int, default=5)
    options = parser.parse_args()
    sizes = options.entities, 10 * options.entities
    small, large = (costs(options.engine, size, options.repeat) for size in sizes)
    print(f"| {options.engine}, server ms | {sizes[0]:,} entities | {sizes[1]:,} entities | Ratio |")
    print("|---|---|---|---|")
    for title, before in small.items():
        ratio = f"{large[title] / before:.1f}" if before else "-"
        print(f"| {title} | {before * 1000:,.0f} | {large[title] * 1000:,.0f} | {ratio} |")


if __name__ == "__main__":
    main()
