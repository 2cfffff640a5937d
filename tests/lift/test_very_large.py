"""A data set that is read and kept in little memory gives just what a small one does."""

import json
import re
import tracemalloc

import pytest

from documents import exchange, flow_id, process, saved
from lcigraph.lift.record import Record
from lcigraph.model import packed_nodes
from lcigraph.read import long_lists
from lcigraph.run import Run
from support import EXAMPLE, lcigraph
from validating import findings

EXAMPLES = ("bakery", "epd", "faulty", "olca")
PLAIN = "<meanAmount>1.5</meanAmount><resultingAmount>1.5</resultingAmount>"
ODD = (
    "<meanAmount>1,5</meanAmount>",
    "<meanAmount>many</meanAmount>",
    f"{PLAIN}<meanAmount>2</meanAmount>",
    f"{PLAIN}<location>Atlantis</location>",
    f"{PLAIN}<colour>red</colour>loose",
    f"{PLAIN}<dataSourceType>Hearsay</dataSourceType><dataDerivationTypeStatus/>",
    f'{PLAIN}<generalComment xml:lang="zh">盐</generalComment>\n<generalComment>a</generalComment>',
    f"{PLAIN}<generalComment>salt & pepper</generalComment>",
)


@pytest.fixture
def as_very_large(monkeypatch):
    def from_now_on():
        monkeypatch.setattr(long_lists, "FROM_FILE_BYTES", 0)
        monkeypatch.setattr(long_lists, "_BLOCK_BYTES", 700)
        monkeypatch.setattr(packed_nodes, "_NODES_AT_HAND", 2)

    return from_now_on


def listed(*insides):
    flow = flow_id("nitrous oxide")
    return "\n".join(exchange(number, flow, inside) for number, inside in enumerate(insides))


def lifted(*inputs):
    """The statements, whatever numbers the remarks have; and how many records had a shelf."""

    def job(records, context):
        return [(record.ntriples().decode(), bool(record.shelf)) for record in records]

    with Run(inputs) as run:
        records = [record for group in run.map(job) for record in group]
    text = re.sub(r"#(note|extension|valueOrder)\.\d+", r"#\1", "".join(t for t, _ in records))
    return sorted(text.split("\n")), sum(has_shelf for _, has_shelf in records)


@pytest.mark.parametrize("example", [EXAMPLE.parent / name for name in EXAMPLES], ids=EXAMPLES)
def test_the_examples_stay_the_same(example, as_very_large):
    profiles = ["ilcd", "epd", "olca", "links", "iso14048", "plausibility"]
    (statements, _), found = lifted(example), findings(example, profiles=profiles)
    as_very_large()
    again, shelves = lifted(example)
    assert shelves
    assert again == statements
    assert findings(example, profiles=profiles) == found


@pytest.mark.parametrize(
    "exchanges",
    [
        listed(*ODD, *ODD),
        "\n" * 70_000 + listed(*ODD),
        listed(*ODD) + "loose" + listed(PLAIN, PLAIN),
        listed(*ODD) + "<!-- a comment --><salt/>" + listed(PLAIN, PLAIN),
        listed(*ODD) + "</exchanges><exchanges>" + listed(PLAIN, PLAIN),
        listed(PLAIN, f"{PLAIN}<exchanges>{listed(PLAIN, PLAIN)}</exchanges>", PLAIN),
    ],
    ids=["odd", "far down", "text between", "element between", "two lists", "list in a list"],
)
def test_what_is_irregular_is_kept_and_found(tmp_path, as_very_large, exchanges):
    inputs = saved(tmp_path, process(exchanges=exchanges)), EXAMPLE / "flows"
    (statements, _), found = lifted(*inputs), findings(*inputs)
    as_very_large()
    assert lifted(*inputs)[0] == statements
    assert findings(*inputs) == found


@pytest.mark.parametrize("namespace", ["EcoSpold01Impact", "EcoSpold01"])
def test_an_ecospold_method_stays_the_same(tmp_path, as_very_large, namespace):
    text = (EXAMPLE.parent / "ecospold1-method" / "climate.xml").read_text("utf-8")
    (path := tmp_path / "climate.xml").write_text(
        text.replace("EcoSpold01Impact", namespace), "utf-8"
    )
    statements, before = lifted(path)[0], findings(path)
    as_very_large()
    assert (lifted(path), findings(path)) == ((statements, 1), before)


def test_a_fault_in_the_list_is_named_with_its_line(tmp_path, as_very_large):
    text = process(exchanges=listed(PLAIN, PLAIN, PLAIN, "<meanAmount>1</mean>", PLAIN))
    as_very_large()
    (found,) = findings(saved(tmp_path, text), EXAMPLE / "unitgroups")
    assert found.rule == "read/unreadable"
    assert found.line == text[: text.index("</mean>")].count("\n") + 1


def long_process(folder):
    return saved(folder, process(exchanges=listed(*[PLAIN] * 600)))


def long_method(folder, count=300):
    (example, *_) = sorted((EXAMPLE.parent / "olca" / "lcia_categories").iterdir())
    category = json.loads(example.read_text("utf-8"))
    first = category["impactFactors"][0]
    flows = ({"@id": f"flow-{number}", "name": f"Flow {number}"} for number in range(count))
    category["impactFactors"] = [first | {"flow": first["flow"] | flow} for flow in flows]
    (folder / "method.json").write_text(json.dumps(category, indent=1), "utf-8")
    return folder / "method.json"


def test_running_out_of_memory_names_the_file(tmp_path, monkeypatch):
    def exhausted(*arguments):
        raise MemoryError

    monkeypatch.setattr(Record, "identify", exhausted)
    done = lcigraph("convert", long_method(tmp_path, 1), "-o", tmp_path / "out.nt", "--jobs", 1)
    assert (done.returncode, (tmp_path / "out.nt").exists()) == (2, False)
    assert "method.json: out of memory" in done.stderr
    assert "--jobs" not in done.stderr


@pytest.mark.parametrize("long_data_set", [long_process, long_method])
def test_it_takes_far_less_memory(tmp_path, as_very_large, long_data_set):
    file = long_data_set(tmp_path)

    def held():
        with Run([file]) as run:
            tracemalloc.start()
            (size,) = run.map(lambda records, context: tracemalloc.get_traced_memory()[0])
            tracemalloc.stop()
        return size

    lifted(file)  # loads the tables
    whole = held()
    as_very_large()
    assert held() < whole * 0.6
