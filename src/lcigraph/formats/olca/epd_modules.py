"""Split and join the name of an EPD's module, which in openLCA holds the scenario too.

An example is "C3 - Recycling".
"""

import re

_QUOTED = re.compile(r'(.*?) - "(.*)"', re.DOTALL)
_PLAIN = re.compile(r"([A-D][1-7]?(?:-[A-D]?[1-7])?) - (?![A-D]?[1-7]$)(.+)", re.DOTALL)


def module_and_scenario(name: str) -> tuple[str, str]:
    """Split a name into module and scenario. "A1 - A3" is one module, and has no scenario."""
    match = _QUOTED.fullmatch(name) or _PLAIN.fullmatch(name)
    return (match[1], match[2]) if match else (name, "")


def module_name(module: str, scenario: str) -> str:
    """Join module and scenario as openLCA does, with quotation marks if it could be misread."""
    if not scenario:
        return module
    plain = f"{module} - {scenario}"
    return plain if module_and_scenario(plain) == (module, scenario) else f'{module} - "{scenario}"'
