"""Running `serve`, hosting a published site, crawling one, and data that is hard on both."""

import gzip
import os
import re
import shutil
import tempfile
import threading
import time
from contextlib import contextmanager
from functools import cache, lru_cache, partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import unquote, urljoin, urlsplit
from xml.sax.saxutils import escape

import lxml.html
from lxml import etree

import forks
from support import EXAMPLE

BREAD = "9d0d6965-eabf-5fc8-9fb8-b59170adf2e6"
CARBON_DIOXIDE = "98179265-396f-50d8-bfa3-3d1da5667781"
MARKUP = "</script></title></textarea><img src=x onerror=alert(1)><script>alert(2)</script>\"'"
SCRIPT_ADDRESS = "javascript:alert(3)"
# As a file has it, and as an IRI does.
ODD_IDS = {
    "a/b é": "a%2Fb%20%C3%A9",
    "..": "!..",
    "../../../../outside": "..%2F..%2F..%2F..%2Foutside",
    "CON": "CON",
    "Twin": "Twin",
    "twin": "twin",
    "index.html": "index.html",
    "50% #1?": "50%25%20%231%3F",
}
SECRET = "Zymurgy"
MANY = 52  # batches, more than one page of a list holds


def awkward_database(folder):
    """The bakery, with what real databases and ill-wishers put into one."""
    shutil.copytree(EXAMPLE, folder)
    bread = (EXAMPLE / "processes" / f"{BREAD}.xml").read_text("utf-8")

    def process(file, identifier, name, *changes):
        text = bread.replace(BREAD, escape(identifier)).replace("Bread baking", escape(name))
        for old, new in changes:
            assert old in text, old
            text = text.replace(old, new)
        (folder / "processes" / f"{file}.xml").write_text(text, "utf-8")

    process("newer", BREAD, "Bread baking", ("Version>01.00.000", "Version>01.10.000"))
    process("copy", "twice", "First of two")
    process("other-copy", "twice", "Second of two")
    process("chinese", "chinese", "Steamed buns", ('"fr">Cuisson du pain', '"zh">蒸馒头'))
    process("absent", "absent", "Lost flow", (CARBON_DIOXIDE, "lost"), ("264a328d", "00000000"))
    process("secret", "secret", SECRET, ("Free of charge for all users and uses", "License fee"))
    process(
        "markup",
        "markup",
        f"Markup {MARKUP}",
        (CARBON_DIOXIDE, "markup"),
        ("carbon dioxide (fossil)", escape(MARKUP)),
        ("Food and renewable raw materials", escape(MARKUP)),
        ('location="FR"', f'location="{escape(MARKUP, {chr(34): "&quot;"})}"'),
        ("The average of one year of production.", SCRIPT_ADDRESS),
    )
    # These count by their number and their ids, so they keep only bread, flour and carbon dioxide.
    unneeded = r'<exchange dataSetInternalID="[^016]">.*?</exchange>'
    short = [(part, "") for part in re.findall(unneeded, bread, re.DOTALL)]
    for number, identifier in enumerate(ODD_IDS):
        process(f"odd-{number}", identifier, f"Odd id {number}", *short)
    for number in range(MANY):
        process(f"batch-{number}", f"batch-{number}", f"Batch {number:02}", *short)
    flow = (EXAMPLE / "flows" / f"{CARBON_DIOXIDE}.xml").read_text("utf-8")
    unused = flow.replace(CARBON_DIOXIDE, "unused").replace("carbon dioxide (fossil)", "Unneeded")
    (folder / "flows" / "unused.xml").write_text(unused.replace("124-38-9", "74-86-2"), "utf-8")
    for contact in (folder / "contacts").iterdir():
        text = contact.read_text("utf-8").replace(">https://example.org/<", f">{SCRIPT_ADDRESS}<")
        contact.write_text(text, "utf-8")
    return folder


@contextmanager
def serving(*arguments, **options):
    """`serve` on a free loopback port. The process has its `address`, and what it `said`."""
    with tempfile.TemporaryDirectory() as folder:
        (log := Path(folder, "stderr")).touch()
        command = "-m", "lcigraph", "serve", "--port", 0, *arguments
        server = forks.start(*command, streams=(os.devnull, log), **options)
        try:
            while not (found := re.search(rb"Serving (\S+) ", log.read_bytes())):
                assert server.is_alive(), log.read_text("utf-8")
                time.sleep(0.01)
            server.address, server.said = found[1].decode(), log.read_text("utf-8")
            yield server
        finally:
            server.terminate()
            server.join()
            server.said = log.read_text("utf-8")


class _Quiet(SimpleHTTPRequestHandler):
    def log_message(self, *arguments):
        pass


@contextmanager
def hosting(folder):
    """A plain web host."""
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(_Quiet, directory=folder)) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/"
        finally:
            server.shutdown()


def expect(*arguments):
    """Playwright's `expect`. It is imported late, since `make test` does not install it."""
    from playwright import sync_api

    return sync_api.expect(*arguments)


def text_of(html, selector="main"):
    found = lxml.html.fromstring(html).cssselect(selector)
    return [" ".join(element.text_content().split()) for element in found]


@lru_cache(maxsize=512)  # many sites have the same pages
def _anchors_and_links(html):
    tree = etree.HTML(html)
    paths = "//@id", "//@href", "//@src", "//@action"
    anchors, *links = (frozenset(tree.xpath(path, smart_strings=False)) for path in paths)
    return anchors, frozenset().union(*links)


def crawl(folder):
    """The pages that links reach from the home page, and each link that leads nowhere."""
    root = "https://host.example/under/a/prefix/"
    reached, waiting = {"index.html"}, ["index.html"]
    anchors, wanted, broken = {}, {}, []

    @cache
    def resolved(start, link):
        is_foreign = urlsplit(link).scheme in ("http", "https")
        return "" if is_foreign else urljoin(start, link)

    while waiting:
        here = waiting.pop()
        if not here.endswith(".html"):
            continue
        anchors[here], links = _anchors_and_links(Path(folder, unquote(here)).read_bytes())
        for link in links:
            # Most links climb to the root, and so lead to the same place from any page as deep.
            depth = here.count("/")
            start = "any/" * depth if depth and link.startswith("../" * depth) else here
            if not (target := resolved(root + start, link)):
                continue
            address, _, fragment = target.partition("#")
            path = address.partition("?")[0].removeprefix(root)
            if path not in reached:
                if not (address.startswith(root) and Path(folder, unquote(path)).is_file()):
                    broken.append((here, link))
                    continue
                reached.add(path)
                waiting.append(path)
            if fragment:
                wanted[path, fragment] = here, link
    broken += [link for (path, name), link in wanted.items() if name not in anchors[path]]
    return set(anchors), broken


def sizes_of(folder):
    """How many files there are, their bytes, and those of the largest."""
    sizes = [path.stat().st_size for path in folder.rglob("*") if path.is_file()]
    return len(sizes), sum(sizes), max(sizes)


def turtle_of(page):
    """The RDF that a page's head links to."""
    (link,) = lxml.html.fromstring(page.read_bytes()).xpath("//link[@type='text/turtle']/@href")
    content = (page.parent / unquote(link)).read_bytes()
    return gzip.decompress(content) if link.endswith(".gz") else content


def search_results(folder):
    """The pages that a static site's search can lead to."""
    blocks = (path.read_text() for path in folder.glob("static/search/block-*.json"))
    return {page for block in blocks for page in re.findall(r'"page":"([^"]*)"', block)}
