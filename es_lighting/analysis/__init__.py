"""Questions about a scene, and their reports.

`compare.py`, `bench.py` and `cost/counting.py` each answer one command. `measure/` takes errors and
frame times, `cost/` counts work and instructions, and `report/` shows what they found.
"""
