"""Scores single rows against a target, each as if it were a job of its own."""

from fedlink.methods.rows.fields import Row
from fedlink.methods.rows.scorer import RowScorer, Scored

__all__ = ["Row", "RowScorer", "Scored"]
