"""A day in a call centre, in SimPy. Callers queue for the agents of three shifts, and hang up when their patience ends."""
import json
import random
import sys

import simpy

SHIFT_MINUTES = 240
CALLS_AN_HOUR = {"morning": 20, "afternoon": 35, "evening": 12}
TALK_MINUTES = 12
PATIENCE_MINUTES = 6
PROMPT_MINUTES = 0.5


def day(agents, seed):
    # All that is random about a caller is drawn on arrival, so that two rosters are compared on the same callers.
    rng = random.Random(seed)
    env = simpy.Environment()
    queue = simpy.Store(env)
    totals = {"calls": 0, "prompt": 0, "lost": 0}

    def agent(leaves):
        while env.now < leaves:
            with queue.get() as caller:
                if not caller.triggered:
                    yield caller | env.timeout(leaves - env.now)
                if not caller.triggered:
                    return
            arrived, patience, talk = caller.value
            if env.now - arrived <= patience:
                totals["lost"] -= 1
                totals["prompt"] += env.now - arrived <= PROMPT_MINUTES
                yield env.timeout(talk)

    def shifts():
        for shift, rate in CALLS_AN_HOUR.items():
            end = env.now + SHIFT_MINUTES
            for _ in range(agents[shift]):
                env.process(agent(end))
            while (gap := rng.expovariate(rate / 60)) < end - env.now:
                yield env.timeout(gap)
                totals["calls"] += 1
                totals["lost"] += 1  # Until an agent answers.
                queue.put((env.now, rng.expovariate(1 / PATIENCE_MINUTES), rng.expovariate(1 / TALK_MINUTES)))
            yield env.timeout(end - env.now)

    env.process(shifts())
    env.run()
    return totals


for line in sys.stdin:
    request = json.loads(line)
    print(json.dumps({"id": request["id"], "outputs": day(request["variables"], request["seed"])}), flush=True)
