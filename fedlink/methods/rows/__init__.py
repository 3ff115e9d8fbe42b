"""Scores single rows against a target, each as if it were a job of its own."""

from fedlink.alignment.single_rows import Row
from fedlink.methods.rows.scorer import RowScorer, Scored

__all__ = ["Row", "RowScorer", "Scored"]
