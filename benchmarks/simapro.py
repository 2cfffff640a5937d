"""Time and memory for reading generated SimaPro files of several sizes.

python benchmarks/simapro.py 2000 20000
"""

import argparse
import random
import resource
import tempfile
from pathlib import Path

from measure import ours

SUBSTANCES = 500
HEADER = """{SimaPro 9.5.0.0}
{processes}
{CSV Format version: 9.0.0}
{CSV separator: Semicolon}
{Decimal separator: ,}
{Short date format: dd.MM.yyyy}

"""


def product(number: int) -> str:
    """The name of a process's product, as ecoinvent's are built."""
    return f"Product {number} {{RER}}| market for | Cut-off, U"


def process(number: int, count: int, rows: int, dice: random.Random) -> str:
    """The block of one process, with so many inputs and as many emissions."""
    inputs = "".join(
        f"{product(dice.randrange(count))};kg;0,0{dice.randint(1, 9)}*share;Undefined;0;0;0;\n"
        for _ in range(rows)
    )
    emissions = "".join(
        f"Substance {dice.randrange(SUBSTANCES)};low. pop.;µg;{dice.randint(1, 999)},5;"
        "Lognormal;1,2;0;0;(1,2,3,4,5,na)\n"
        for _ in range(rows)
    )
    return (
        f"Process\n\nCategory type\nmaterial\n\nProcess identifier\nBench{number:018}\n\n"
        f'Type\nUnit process\n\nDate\n03.02.2025\n\nComment\n"Generated;\x7fnumber {number}"\n\n'
        f"Products\n{product(number)};kg;1;100;not defined;Others;\n\n"
        f"Materials/fuels\n{inputs}\nEmissions to air\n{emissions}\nEnd\n\n"
    )


def generate(path: Path, count: int, rows: int) -> Path:
    """Write a file of so many processes, and after them the lists that they need."""
    dice = random.Random(1)
    with path.open("w", encoding="cp1252", newline="\r\n") as file:
        file.write(HEADER)
        file.writelines(process(number, count, rows, dice) for number in range(count))
        file.write("Units\nkg;Mass;1;kg\nµg;Mass;1,0E-9;kg\n\nEnd\n\nAirborne emissions\n")
        file.writelines(f"Substance {number};kg;;\n" for number in range(SUBSTANCES))
        file.write(
            f"\nEnd\n\nProject Input parameters\nshare;1/{rows};Undefined;0;0;0;No;\n\nEnd\n"
        )
    return path


def _processor_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def main() -> None:
    """Print a line for each size."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("counts", nargs="+", type=int, help="processes in each file")
    parser.add_argument("--rows", type=int, default=3, help="inputs, and emissions, of a process")
    options = parser.parse_args()
    for count in options.counts:
        with tempfile.TemporaryDirectory() as folder:
            file = generate(Path(folder, "generated.csv"), count, options.rows)
            before = _processor_seconds()
            cost = ours("convert", file, "-o", Path(folder, "out.nt"), "--jobs", 1)
            seconds, size = _processor_seconds() - before, file.stat().st_size / 2**20
            print(f"{count:,} processes, {size:.1f} MB: {seconds:.1f} s, {cost.megabytes:.0f} MB")


if __name__ == "__main__":
    main()
