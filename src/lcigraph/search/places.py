"""Give the names by which people search for the location of a data set, in English and Chinese."""

import gettext
import re
from functools import cache

from lcigraph.match.places import places_of, region_of_countries
from lcigraph.model.codes import code_lists
from lcigraph.search.words import table_rows

_WORLD = "GLO"
WORLD_NAMES = (_WORLD, "world")
# ISO 3166-2 names a Chinese province with its rank, which people leave out.
_RANK = re.compile(
    r" (?:Sheng|Shi|(?:\w+zu |Uygur )?Zizhiqu)$|(?:省|市|(?:[壮回]族|维吾尔)?自治区)$"
)


def own_names(location: str) -> list[str]:
    """Return a location's code, and the names of the narrowest known place that it is in."""
    return [location, *(name for code in places_of(location)[:1] for name in _names(code))]


def wider_names(location: str) -> list[str]:
    """Return the names of the province, country and regions around a location, except GLO."""
    return [name for code in places_of(location)[1:] if code != _WORLD for name in _names(code)]


def member_names(location: str) -> list[str]:
    """Return the names of a region's countries, for which its data sets can stand in."""
    own = places_of(location)[:1]
    countries = (code for code, region in region_of_countries().items() if region.value in own)
    return [] if own == (_WORLD,) else [name for code in countries for name in _names(code)]


@cache
def _names(code: str) -> list[str]:
    """Return the code with its English names, and the Chinese one where ISO 3166 has the place."""
    import pycountry  # which is slow to import, and only data with places needs

    names = [code]
    known = code_lists("iso14048")["Area"].find(code) or code_lists("core")["Region"].find(code)
    if known:
        names += [known.label, *known.spellings]
    if country := pycountry.countries.get(alpha_2=code):
        names += [country.name, _in_chinese("iso3166-1", pycountry.LOCALES_DIR, country.name)]
    elif "-" in code and (part := pycountry.subdivisions.get(code=code)):  # type: ignore[no-untyped-call]
        with_rank = part.name, _in_chinese("iso3166-2", pycountry.LOCALES_DIR, part.name)
        names += [*(_RANK.sub("", name) for name in with_rank), with_rank[1]]
    names += (
        n for row in table_rows("place") if row.first == code for n in row["names"].split("; ")
    )
    return list(dict.fromkeys(names))


def _in_chinese(domain: str, folder: str, name: str) -> str:
    return gettext.translation(domain, folder, ["zh_CN"], fallback=True).gettext(name)
