"""Gold files, and the scores of links against them."""
