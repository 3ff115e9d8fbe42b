"""What `--dry-run` prints."""

from typing import TYPE_CHECKING

from fedlink.cli.common import say

if TYPE_CHECKING:
    from fedlink.api.estimates import Estimate


def show_estimate(estimate: "Estimate") -> None:
    least, about = ("at least ", "at least ") if estimate.at_least else ("", "about ")
    requests = [_rounded(count) for count in estimate.cost.requests]
    sides = f" ({requests[0]:,} source, {requests[1]:,} target)" if len(requests) > 1 else ""
    say(" to ".join(estimate.datasets), style="bold")
    say(f"  {'Entities':<12}{least}{estimate.entities:,}")
    say(f"  {'Segments':<12}{least}{estimate.segments:,}")
    say(f"  {'Requests':<12}" + (f"{about}{sum(requests):,}{sides}" if any(requests) else "0"))
    say(f"  {'Time':<12}{about}{_duration(estimate.cost.seconds)}")
    say("These are rough estimates, for an empty cache and no workers. Nothing was written.")


def _rounded(count: int) -> int:
    return round(count, min(2 - len(str(count)), 0))


def _duration(seconds: float) -> str:
    for unit, length in (("days", 86_400), ("hours", 3600), ("minutes", 60)):
        if seconds >= 2 * length:
            return f"{seconds / length:,.0f} {unit}"
    return f"{max(seconds, 2):.0f} seconds"
