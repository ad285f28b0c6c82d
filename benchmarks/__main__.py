import importlib
import os
import platform
import sys

PARTS = (
    "engine_speed",
    "dense_speed",
    "time_limits",
    "exact_counter",
    "expansion_speed",
    "reading_speed",
    "player_speed",
    "opening_speed",
    "experiment_speed",
    "classroom",
)

if __name__ == "__main__":
    chosen = sys.argv[1:] or PARTS
    if not set(chosen) <= set(PARTS):
        sys.exit(f"Choose from: {', '.join(PARTS)}")
    print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores")
    for part in chosen:
        importlib.import_module(f"benchmarks.{part}").main()
