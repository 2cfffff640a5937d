"""How fast `serve` answers four clients, at rest and while a runaway query is being stopped.

    python benchmarks/pages.py STORE

The baseline is a stylesheet from the same server, which costs only HTTP. Records are drawn at
random, and the server caches no page. Exit status 1 if the 95th percentile at rest misses the
target, or the query is not stopped.
"""

import argparse
import csv
import http.client
import random
import re
import sys
import threading
import time
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import urlencode

from lcigraph.store.embedded import StoreSnapshot
from measure import serving

CLIENTS, TARGET_MS, QUERY_SECONDS = 4, 200, 10
RUNAWAY = "SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i }"
# How often each kind of page is asked for.
MIX = {"process": 6, "flow": 4, "search": 6, "list": 2, "method": 1, "other": 1}


def get(connection, path):
    connection.request("GET", path, headers={"Accept-Encoding": "gzip"})
    response = connection.getresponse()
    return response.status, response.read()


def select(port, query):
    connection = http.client.HTTPConnection("127.0.0.1", port)
    status, body = get(connection, "/sparql?" + urlencode({"query": query, "format": "csv"}))
    assert status == 200, body
    return list(csv.reader(body.decode().splitlines(keepends=True)))[1:]


def addresses(port, store):
    """For each kind of page, what there is to ask for. A store's order follows hashes of IRIs."""

    def paths(pattern):
        rows = select(port, f"SELECT ?record {{ {pattern} }} LIMIT 4000")
        return ["/" + iri.removeprefix(store.base) for (iri,) in rows]

    used = (
        "{ SELECT DISTINCT ?flow { ?exchange lci:flow ?flow } } ?record dcterms:isVersionOf ?flow"
    )
    names = select(port, "SELECT ?name { ?record a lci:Process ; rdfs:label ?name } LIMIT 2000")
    numbers = select(port, "SELECT DISTINCT ?cas { ?record lci:cas ?cas } LIMIT 200")
    words = [word for (name,) in names for word in re.findall(r"[A-Za-z]{3,}|[一-鿿]{1,2}", name)]
    queries = random.sample(words, min(len(words), 800)) + [
        iri.rpartition("/")[2] for (iri,) in numbers
    ]
    lists = ["/"]
    for found in store.collections.values():
        start = "/" + found.graph.removeprefix(store.base)
        lists += [f"{start}/{kind}" for kind in found.counts] + [start]
    return {
        "process": paths("?record a lci:Process"),
        "flow": paths(used),
        "search": ["/search?" + urlencode({"q": query}) for query in queries],
        "list": lists + paths("{ SELECT DISTINCT ?record { ?member lci:category ?record } }"),
        "method": paths("?record a lci:Method"),
        "other": paths("?record a lci:Source") + paths("?record a lci:Contact"),
    }


def measure(port, choices, weights, seconds):
    """Milliseconds for each request, by kind. Each client asks again as soon as it is answered."""
    times, end = defaultdict(list), time.monotonic() + seconds
    kinds = [kind for kind in weights if choices[kind]]

    def client(seed):
        chance, connection = random.Random(seed), http.client.HTTPConnection("127.0.0.1", port)
        while time.monotonic() < end:
            (kind,) = chance.choices(kinds, [weights[kind] for kind in kinds])
            path, start = chance.choice(choices[kind]), time.perf_counter()
            status, _ = get(connection, path)
            assert status == 200, f"{path} gave {status}"
            times[kind].append(1000 * (time.perf_counter() - start))

    with ThreadPoolExecutor(CLIENTS) as clients:
        list(clients.map(client, [random.random() for _ in range(CLIENTS)]))
    return times


def report(title, times, baseline=None):
    ranked = sorted(times)
    median, p95 = ranked[len(ranked) // 2], ranked[int(len(ranked) * 0.95)]
    ratio = f"{p95 / baseline:9.1f}" if baseline else ""
    print(f"{title:28}{len(ranked):9,}{median:9.1f}{p95:9.1f}{ratio}")
    return p95


def run(port, store, seconds):
    choices = addresses(port, store)
    print(f"{'':28}{'requests':>9}{'p50 ms':>9}{'p95 ms':>9}{'× base':>9}")
    plain = measure(port, {"file": ["/static/site.css"]}, {"file": 1}, 2)
    baseline = report("baseline: a stylesheet", plain["file"])
    times = measure(port, choices, MIX, seconds)
    for kind in filter(times.get, MIX):
        report(f"  {kind}", times[kind], baseline)
    at_rest = report("pages and search", [t for some in times.values() for t in some], baseline)

    outcome = []
    connection, path = http.client.HTTPConnection("127.0.0.1", port), urlencode({"query": RUNAWAY})
    runaway = threading.Thread(target=lambda: outcome.extend(get(connection, f"/sparql?{path}")))
    runaway.start()
    times = measure(port, choices, MIX, QUERY_SECONDS + 1)
    runaway.join()
    report("during a runaway query", [t for some in times.values() for t in some], baseline)
    print(f"The runaway query got {outcome[0]}: {outcome[1].decode().strip()}")
    return at_rest < TARGET_MS and outcome[0] == 503


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("store")
    parser.add_argument("--seconds", type=float, default=30, help="of asking, at rest")
    options = parser.parse_args()
    random.seed(14048)
    start = time.monotonic()
    with serving("--store", options.store, "--timeout", QUERY_SECONDS) as connection:
        print(f"Ready after {time.monotonic() - start:.1f} s")
        with StoreSnapshot(options.store) as store:
            sys.exit(0 if run(connection.port, store, options.seconds) else 1)


if __name__ == "__main__":
    main()
