"""The record-linkage model: priors, alignment, match weights and decisions. It does no I/O."""
