#!/usr/bin/env python3
"""A member who learns how much to give, as a program for `agentd --exec`.

In each period agentd writes one JSON line about the last period, and reads one
back with the move. This member climbs a hill: it keeps changing its gift in the
same direction while its payoff rises, and otherwise turns back with a smaller step.
"""

import json
import sys

WORTH = 0.4  # what each unit of the good is worth to this member


def main():
    step, earlier_payoff = 4.0, None
    for line in sys.stdin:
        last = json.loads(line)
        if last["version"] != 1:
            sys.exit(f"unknown protocol version {last['version']}")
        if last["period"] == 1:  # a new game begins
            step, earlier_payoff = 4.0, None
            move = last["endowment"] / 2
        else:
            payoff = WORTH * last["level"] - last["bill"]
            if earlier_payoff is not None and payoff < earlier_payoff:
                step *= -0.8
            earlier_payoff = payoff
            move = last["own"] + step
        print(json.dumps({"move": move}), flush=True)


if __name__ == "__main__":
    main()
