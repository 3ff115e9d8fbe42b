"""What the published matching methods share: samples, retrieval by words, and turning scores into links."""
