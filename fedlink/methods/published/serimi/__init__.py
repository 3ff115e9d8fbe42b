"""SERIMI (Araujo, Hidders, Schwabe and de Vries 2011): search by label, then choose by class."""

from fedlink.methods.published.serimi.method import run
from fedlink.methods.published.serimi.scoring import class_scores

__all__ = ["class_scores", "run"]
