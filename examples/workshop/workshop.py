"""A week in a workshop, in SimPy. One machine does the jobs in turn. It wears as it works, and faster at a higher speed."""
import json
import random
import sys

import simpy

HOURS = 120
PROMISED_HOURS = 6


def week(speed, service_every, jobs_an_hour, seed):
    # Separate streams keep the jobs the same whatever the settings, so that two settings are compared on the same week.
    jobs, faults = random.Random(seed), random.Random(-seed - 1)
    env = simpy.Environment()
    machine = simpy.Resource(env)
    totals = {"cost": 0.0, "late": 0.0, "made": 0}
    worked = 0.0

    def job(size, luck):
        nonlocal worked
        due = env.now + PROMISED_HOURS
        with machine.request() as turn:
            yield turn
            if worked > service_every:
                worked, totals["cost"] = 0.0, totals["cost"] + 60
                yield env.timeout(1)
            worked += size / speed
            if luck < 0.001 * worked * speed ** 2:
                worked, totals["cost"] = 0.0, totals["cost"] + 300
                yield env.timeout(5)
            yield env.timeout(size / speed)
        totals["cost"] += 6 * size * speed
        totals["late"] += max(env.now - due, 0)
        totals["made"] += env.now <= HOURS

    def arrivals():
        while env.now < HOURS:
            env.process(job(jobs.uniform(0.5, 1.5), faults.random()))
            yield env.timeout(jobs.expovariate(jobs_an_hour))

    env.process(arrivals())
    env.run()
    return totals


for line in sys.stdin:
    request = json.loads(line)
    settings = request["variables"]
    outputs = week(settings["speed"], settings["serviceEvery"], request["inputs"]["jobsAnHour"], request["seed"])
    print(json.dumps({"id": request["id"], "outputs": outputs}), flush=True)
