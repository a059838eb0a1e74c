"""Record what a release does, and hold today's package to it. See docs/releases.md."""
