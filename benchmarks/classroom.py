"""A class on one server: 30 users step through samples while one more starts a run that goes over budget."""

import asyncio
import random
import statistics
import time
from urllib.parse import urlencode

import psutil
from websockets.asyncio.client import connect

from benchmarks.common import print_table
from benchmarks.simulated_user import SimulatedUser
from engine.generators import generate
from engine.model.instance import Settings
from tests.browser.harness import serving
from views.jobs import TIME_LIMIT
from views.lab import Lab
from views.links import to_query
from views.samples import samples

USERS, MOVES, ARRIVAL_SECONDS = 30, 20, 10
GOALS = ("step", "over", "out", "variable", "truncate", "freeze", "solve")


def connection(url):
    return connect(f"{url.replace('http', 'ws')}/_stcore/stream", max_size=None, proxy=None, ping_interval=None)


async def student(url, number):
    generator = random.Random(number)
    sample = list(samples().values())[number % len(samples())]
    await asyncio.sleep(generator.uniform(0, ARRIVAL_SECONDS))
    async with connection(url) as socket:
        user = SimulatedUser(socket)
        await user.load()
        await asyncio.sleep(generator.uniform(1, 3))
        await user.pick(sample.name)
        if f'"variables":{len(sample.variables)},' not in user.player["window"]:
            user.errors.append(f"{sample.name} did not load")
        for _ in range(MOVES):
            await asyncio.sleep(generator.uniform(1, 3))
            scrub = generator.random() < 0.3
            await user.ask(
                **{"position": generator.random()} if scrub else {"goal": generator.choice(GOALS), "forward": True}
            )
        return user


async def heavy_user(url):
    """Returns the user once the run has stopped without a result."""
    instance = generate("random_cnf", variables=60, clauses=60, width=4, degree=4, seed=1)
    async with connection(url) as socket:
        user = SimulatedUser(socket)
        await user.load(urlencode(to_query(Lab(instance, Settings(size_limit=12)))))
        deadline = time.monotonic() + TIME_LIMIT + 30
        while user.player["running"] and time.monotonic() < deadline:
            await asyncio.sleep(1.2)
            await user.ask()
        if user.player["running"] or '"finished":false' not in user.player["window"]:
            user.errors.append("the heavy run did not stop over budget")
        return user


async def lecture(server, *, with_heavy_run):
    process, peak = psutil.Process(server.process.pid), 0
    async with connection(server.url) as socket:  # the lecturer opens the app first
        await SimulatedUser(socket).load()
    heavy = [heavy_user(server.url)] if with_heavy_run else []
    everyone = asyncio.gather(*(student(server.url, number) for number in range(USERS)), *heavy)
    while not everyone.done():
        peak = max(peak, process.memory_info().rss)
        await asyncio.sleep(0.2)
    users = everyone.result()
    times = [seconds for user in users[:USERS] for seconds in user.times]
    errors = [error for user in users for error in user.errors] + ["a traceback in the log"] * (
        "Traceback" in server.log()
    )
    for error in errors:
        print(error)
    median, slow = statistics.median(times), statistics.quantiles(times, n=20)[-1]
    return [
        len(times),
        len(errors),
        f"{median:.2f} s",
        f"{slow:.2f} s",
        f"{max(times):.2f} s",
        f"{peak / 2**20:.0f} MB",
    ]


def main():
    rows = []
    for label, with_heavy_run in (("30 users", False), ("30 users, and one over budget", True)):
        with serving() as server:
            rows.append([label, *asyncio.run(lecture(server, with_heavy_run=with_heavy_run))])
    headings = [
        "Load",
        "Requests",
        "Errors",
        "Median",
        "95th percentile (target 2 s)",
        "Slowest",
        "Peak memory (target 2 GB)",
    ]
    print_table("A class on one server", headings, rows)
