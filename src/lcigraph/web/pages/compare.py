"""The page on which static/compare.js sets processes side by side."""

from lcigraph.model.codes import code_lists
from lcigraph.web import wording
from lcigraph.web.pages.page import Heading, Page


def compare_page(page: Page) -> str:
    with_factors = "EXISTS (SELECT 1 FROM factors WHERE record = id)"
    methods = page.site.index.entries(f"kind = 'method' AND age = 1 AND {with_factors} ORDER BY id")
    known = {
        "methods": [[one.path, one.name, one.unit, one.collection] for one in methods],
        "indicators": [[code.value, code.label] for code in code_lists("core")["Indicator"].codes],
        "modules": list(wording.MODULES.items()),
    }
    return page.render("compare", Heading("Compare"), known=known)
