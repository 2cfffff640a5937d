"""`docs/rules.md`: every validation rule."""

from lcigraph.generate import markdown_table
from lcigraph.model.annex import routes
from lcigraph.validate.cpm import sections
from lcigraph.validate.rules import format_profiles, listed, profile_names

_INTRODUCTION = """# Validation rules

Every finding has one of these rule ids. They are stable, and `--ignore` takes them.
[Validation](validation.md) explains the profiles and the reports. `make generate` writes this page.

| home | where the rule is checked |
| --- | --- |
| SHACL | In the profile's file in `shapes/` |
| note | By the lifter, since RDF cannot show it |
| keys, formulae | On one data set, by comparing its parts or taking its formulae apart |
| layers | On one data set in RDF, by making each layer again from the one below |
| catalog | On the references of the whole run, `--reference` included |
| reader | While a file is read, whatever the profiles |
"""


def files() -> dict[str, str]:
    formats = format_profiles()
    common = (([f"`{name}/{row['name']}`" for name in formats], row) for row in listed("format"))
    parts = [
        _INTRODUCTION,
        "## Every format\n\nEach format's profile has these rules.\n",
        markdown_table(
            ("rule", "severity", "home", "meaning", "ids"),
            (
                (row["name"], row["severity"], row["home"], row["description"], " ".join(ids))
                for ids, row in common
            ),
        ),
        "`iso14048/spelling` is only info where a term of a nomenclature is spelt loosely.\n",
    ]
    for profile in (*profile_names(), "read"):
        if rows := listed(profile):
            cells = (
                (f"`{profile}/{row['name']}`", row["severity"], row["home"], row["description"])
                for row in rows
            )
            parts += (
                f"## {profile}\n",
                markdown_table(("rule", "severity", "home", "meaning"), cells),
            )
        if profile == "links":
            parts.append("The rules whose home is *keys* also run with the format's own profile.\n")
        if profile == "cpm":
            asked = (
                (s.title, f"`{s.name}`", ", ".join(map(_entry, s.entries))) for s in sections()
            )
            parts.append(markdown_table(("section", "name", "entries of Annex A"), asked))
    return {"docs/rules.md": "\n".join(parts)}


def _entry(number: str) -> str:
    return f"{number} {routes()[number][-1].label}"
