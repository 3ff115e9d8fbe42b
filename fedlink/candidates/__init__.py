"""Finding the entities of a target that may be the partners of those of a job."""
