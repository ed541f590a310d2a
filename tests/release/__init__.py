"""The comparison with a release, which `scripts/compare-release` runs.

`corpus.py` writes the calls, `replay.py` runs them on one build, and `compare.py` lists what differs.
"""
