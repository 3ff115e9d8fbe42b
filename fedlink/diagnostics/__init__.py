"""Questions about a job or an endpoint that make no links: its cost and its health."""
