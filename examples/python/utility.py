#!/usr/bin/env python3
"""One agent's utility, as a program for `agentd --exec`.

agentd writes a JSON line for each point that it wants to know about, and reads
one back. To use a model of your own, replace utility().
"""

import json
import math
import sys

TASTE = 0.4  # how much the agent cares for the good, from 0 to 1


def utility(x, t, y):
    """Return U and its slopes in x and in t.

    x > 0 is the level, t what the agent pays, and y > 0 what it keeps.
    """
    u = TASTE * math.log(x) + (1 - TASTE) * math.log(y)
    return u, TASTE / x, -(1 - TASTE) / y  # paying more leaves less: dt is negative


def main():
    for line in sys.stdin:
        point = json.loads(line)
        if point["version"] != 1:
            sys.exit(f"unknown protocol version {point['version']}")
        u, dx, dt = utility(point["x"], point["t"], point["y"])
        print(json.dumps({"u": u, "dx": dx, "dt": dt}), flush=True)


if __name__ == "__main__":
    main()
