"""The choices that Song and Heflin's method leaves open. Light enough for `--help` to import."""

from dataclasses import dataclass, field, fields
from typing import Literal, TypeAlias, get_args

from fedlink.core.errors import SettingsError

Ablation: TypeAlias = Literal["E1", "E1-P", "E2", "E2-P", "E2-D", "E2-P-D"]
Nodes: TypeAlias = Literal["end", "all"]
World: TypeAlias = Literal["open", "penalise"]
Comparability: TypeAlias = Literal["values", "axioms"]
Prune: TypeAlias = Literal["none", "sampling", "utility", "history"]
Candidates: TypeAlias = Literal["bigram", "token", "direct", "all"]


@dataclass(frozen=True)
class EpwngOptions:
    """Options of the `epwng` method. Each field's metadata holds its help text."""

    ablation: Ablation = field(
        default="E2-P-D",
        metadata={"help": "E1 or E2 is the depth; P weighs paths by discriminability, D by distance."},
    )
    nodes: Nodes = field(
        default="end",
        metadata={"help": "Compare the end nodes of two paths, or all their nodes."},
    )
    world: World = field(
        default="open",
        metadata={"help": "Whether IRIs that differ are ignored (open) or count against a pair."},
    )
    comparability: Comparability = field(
        default="values",
        metadata={"help": "Pair properties by their values, or only by stated sub-property axioms."},
    )
    prune: Prune = field(
        default="none",
        metadata={"help": "How to stop comparing a hopeless pair early."},
    )
    candidates: Candidates = field(
        default="bigram",
        metadata={"help": "How key values are compared to select candidates; 'all' scores every pair."},
    )

    def __post_init__(self) -> None:
        for option in fields(self):
            value, choices = getattr(self, option.name), get_args(option.type)
            if value not in choices:
                raise SettingsError(
                    f"{value!r} is no choice for {option.name}.", f"Use one of: {', '.join(choices)}."
                )
