"""How a job is cut and where it runs. Light, since every job asks it."""

import math
import re
from dataclasses import dataclass

from fedlink.core.errors import SettingsError

DEFAULT_MEMORY = "3GB"
BYTES_AN_ENTITY = 25_000
# What the process that started the job keeps of every entity, whatever the segments.
_BYTES_KEPT_OF_AN_ENTITY = 1_500
# Without workers, one segment is weighed while another waits for the servers.
SEGMENTS_AT_ONCE = 2

_LEAST_MEMORY = 250 * 10**6
# Shares of the budget. The rest is for the libraries, the table of all pairs, and heavy entities.
_SHARE_OF_A_WHOLE_JOB = 0.42
_SHARE_OF_A_SEGMENT = 0.21
_AMOUNT = re.compile(r"(?i)\s*([0-9]+(?:\.[0-9]+)?)\s*([MGT])(i?)B?\s*")


def parse_memory(text: str) -> int:
    """The bytes in an amount such as `800MB` or `4 GiB`."""
    found = _AMOUNT.fullmatch(str(text))
    if not found:
        raise SettingsError(f"{text!r} is not an amount of memory.", "Write it like 800MB or 4GB.")
    amount = int(float(found[1]) * (1024 if found[3] else 1000) ** (2 + "MGT".index(found[2].upper())))
    if amount < _LEAST_MEMORY:
        raise SettingsError(f"fedlink cannot run in {text} of memory.", "Allow it 250MB or more.")
    return amount


@dataclass(frozen=True)
class Scale:
    """The cut depends on `memory` and `segments` alone, so the workers never change a result."""

    memory: int = parse_memory(DEFAULT_MEMORY)
    segments: int | None = None
    workers: int | None = None
    scheduler: str | None = None

    @property
    def capacity(self) -> int:
        """The most entities of a segment."""
        return int(self.memory * _SHARE_OF_A_SEGMENT / BYTES_AN_ENTITY)

    def sample_size(self, entities: int) -> int:
        """The entities to learn from: a segment, unless memory allows far more."""
        segment = math.ceil(entities / self.count(entities))
        return segment if 2 * segment > self.capacity else min(self.capacity, entities)

    def fits(self, entities: int) -> bool:
        """Whether the memory holds the segments under way and the table of all pairs."""
        return entities * _BYTES_KEPT_OF_AN_ENTITY <= self.memory * (
            1 - SEGMENTS_AT_ONCE * _SHARE_OF_A_SEGMENT
        )

    def count(self, entities: int) -> int:
        """The number of segments; 1 for a job that is run whole."""
        if self.segments:
            return max(min(self.segments, entities), 1)
        if entities * BYTES_AN_ENTITY <= self.memory * _SHARE_OF_A_WHOLE_JOB:
            return 1
        return math.ceil(entities / self.capacity)
