#!/usr/bin/env python3
"""A planner with a price rule of its own, written from docs/protocol.md.

It raises the level while the members would pay more than it costs, and lowers it
otherwise. It needs only Python. Each command runs in a terminal of its own:

    embedded-bus
    agentd configs/street-lights.yaml --only bakery
    agentd configs/street-lights.yaml --only school --only garage
    python3 examples/python/planner.py street-lights 3 100

The arguments are the scenario's name, its number of members and the unit cost.
This planner stores nothing, and takes hosts of up to 8,192 agents.
"""

import hashlib
import json
import os
import select
import socket
import struct
import sys
import time
import uuid
from urllib.parse import urlparse


def plan(hosts, members, unit_cost):
    """Find the Lindahl level, and bill the members."""
    hellos = hosts.call(members)
    terms = {"outcome": "lindahl", "unit_cost": unit_cost, "max_level": 1e6}
    hosts.ask("terms", "ready", lambda host: [1] * hellos[host]["count"], terms=terms, can=["no_max_level"])

    level, pace, last_direction = 1.0, 1.0, 1
    while pace > 1e-10:
        answers = hosts.ask("quote", "answer", lambda _: [level, 0], floor=-1e12)
        offered = sum(numbers[0] for numbers in answers.values())
        direction = 1 if offered > unit_cost * level else -1
        if direction != last_direction:  # the level has overshot
            pace /= 2
        level, last_direction = level * (1 + pace) ** direction, direction

    stakes = hosts.ask("settle", "stakes", lambda _: [level, 0, 1, 1], floor=-1e12)
    cost = unit_cost * level
    paid = {host: numbers[0::3] for host, numbers in stakes.items()}
    rows = lambda host: [n for position, t in enumerate(paid[host]) for n in (position, t, t / cost, 0)]
    hosts.ask("bill", "receipt", rows, level=level, cost=cost)
    hosts.send("all", "end", status="converged")
    bills = {name: t for host in paid for name, t in zip(hellos[host]["names"], paid[host])}
    print(json.dumps({"level": level, "contributions": bills}))


class Hosts:
    """The hosts of one scenario, reached through the plain text protocol of NATS."""

    def __init__(self, url, scenario):
        name = scenario.encode()
        self.prefix = "publicgood." + hashlib.sha256(b"%d:%s" % (len(name), name)).hexdigest()[:32]
        self.turn = {"run": str(uuid.uuid4()), "epoch": int(time.time() * 1000), "step": 0}
        self.joined = []
        self.socket = socket.create_connection((url.hostname, url.port))
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.socket.sendall(f'CONNECT {{"verbose":false}}\r\nSUB {self.prefix}.from.* 1\r\n'.encode())
        self.stream = self.socket.makefile("rb", buffering=0)

    def send(self, subject, kind, numbers=(), **fields):
        header = json.dumps({"v": 1, "kind": kind, **self.turn, **fields}).encode()
        data = header + b"\n" + struct.pack(f"<{len(numbers)}d", *numbers)
        self.socket.sendall(f"PUB {self.prefix}.{subject} {len(data)}\r\n".encode() + data + b"\r\n")

    def receive(self, kind):
        """Yield the replies of one kind to the current step, until the bus has been quiet for a moment."""
        while select.select([self.socket], [], [], 0.25)[0]:
            words = self.stream.readline().split()
            if not words:
                sys.exit("the bus has closed the connection")
            if words[0] == b"PING":
                self.socket.sendall(b"PONG\r\n")
            if words[0] != b"MSG":
                continue
            data = self.socket.recv(int(words[-1]) + 2, socket.MSG_WAITALL)[:-2]
            line, body = data.split(b"\n", 1)
            header = json.loads(line)
            if header["kind"] == "error":
                sys.exit(header["text"])
            if header["kind"] == kind and all(header.get(key) == value for key, value in self.turn.items()):
                yield words[1].decode().rsplit(".", 1)[1], header, struct.unpack(f"<{len(body) // 8}d", body)

    def call(self, members):
        """Call until the hosts that have said hello serve all the members."""
        self.turn["step"] += 1
        hellos = {}
        while sum(hello["count"] for hello in hellos.values()) < members:
            self.send("all", "call")
            hellos.update((host, header) for host, header, _ in self.receive("hello"))
        self.joined = list(hellos)
        return hellos

    def ask(self, kind, reply, body_for, **fields):
        """Send each host a request, again and again until all have replied. Return the bodies of the replies."""
        self.turn["step"] += 1
        replies = {}
        while True:
            for host in set(self.joined) - set(replies):
                self.send(f"to.{host}", kind, body_for(host), **fields)
            for host, _, numbers in self.receive(reply):
                replies[host] = numbers
                if len(replies) == len(self.joined):
                    return replies


if __name__ == "__main__":
    bus = urlparse(os.environ.get("NATS_URL", "nats://127.0.0.1:4222"))
    plan(Hosts(bus, sys.argv[1]), int(sys.argv[2]), float(sys.argv[3]))
