"""Judges links that exist already, by matching their sources with the links hidden."""

from fedlink.methods.audit.verdicts import run

__all__ = ["run"]
