"""Who may see a record, and whether it may be given to everybody.

A format's own licence type or access code decides where there is one, unless the text beside it
forbids spreading. Text on its own must be known to be open: in doubt, a record is held back.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

from lcigraph.model.descriptions import Texts

_SHOWN = 60

_OPEN = re.compile(
    r"""(none|no|nil|n/?a|not\ applicable|0|public|open|free|unrestricted|unlimited
      | (there\ are\ )?no\ (access\ (and\ use\ )?)?restrictions?(\ apply)?
      | public(ly\ (available|accessible)|\ domain|\ access|\ data)?
      | open\ (access|data|to\ (all|everyone|the\ public))
      | free(\ of\ charge|\ access|ly\ available)?(\ (for|to)\ (all|everyone|anybody))?
      | free\ of\ charge\ for\ all\ users\ and\ uses
      | the\ data\ ?set\ can\ be\ used\ free\ of\ charge\ by\ anybody\b.*
      | ((licen[sc]ed|published|released)\ under\ (the\ |a\ )?|licen[sc]e:\ )?
        (cc[ -]?(0|by|zero)|creative\ commons|odbl|odc-by|pddl|mit\ licen[sc]e|mit$
         | open\ (government|database)\ licen[sc]e|dl-de|https?://creativecommons)\b.*
      | keine(\ (einschränkungen|beschränkungen))?|öffentlich|frei(\ verfügbar)?
      | aucune?(\ restriction)?|libre|publique|ninguna|público|inga|ingen|offentlig
      | 无|無|无限制|公开|免费)""",
    re.VERBOSE,
)
_CLOSED = re.compile(
    r"""(?<!non-)(?<!non)(?<!not\ )(?<!no\ )\b(confiden[tc]i|proprietary|secret|restricted\b)
      | \binternal(ly)?\ (use|only)|\bembargo|\bnda\b|non-?disclosure|exclusive\ access
      | \b(members?|licensees?|subscribers?|customers?|clients?|partners?|staff|results)\ only
      | \bonly\ (for|to|by)\ ([\w-]+\ ){0,2}(member|licen[sc]e|subscriber|customer|client|partner)
      | (?<!no\ )(?<!without\ )\blicen[sc]e\ fee|some\ user\ types|\b(not\ |non-?)public
      | (\bnot|\bnever|cannot|\bno)\ ((to|be|for|further|public|external)\ )*
        (re-?)?(publi(sh|cation)|distribut|shar(e|ing)|disclos|spread|pass(ed)?\ on|release)
      | (distribution|publication|sharing|disclosure)\ (is\ )?(prohibited|forbidden|not\ )
      | vertraulich|geheim|nicht\ öffentlich|nur\ (für|intern)|usage\ interne|hemlig
      | 保密|机密|内部|不公开|非公开|不得|禁止|仅限""",
    re.VERBOSE,
)


class Access(NamedTuple):
    """Each field is also a term of the core layer."""

    restrictions: Sequence[str] = ()  # what the format's own codes forbid, as a message says it
    is_open: bool = False  # one of those codes says that it is for everybody
    terms: Texts = ()  # what the data set says of access in words
    licence: str = ""  # an IRI


def restriction(access: Access) -> str:
    """Why a record is restricted, or an empty string if it is open."""
    if access.restrictions:
        return min(access.restrictions)
    texts = sorted(
        (text for text in access.terms if plain(text[0])), key=lambda t: (t[1] != "en", t)
    )
    for text, _ in texts:
        if _CLOSED.search(plain(text)):
            return f"access restrictions {quoted(text)}"
    if access.is_open or not texts:
        return ""
    # Texts in several languages say the same, so one language that we understand is enough.
    doubtful = [(text, language) for text, language in texts if not _is_open(text)]
    if {language for _, language in texts} - {language for _, language in doubtful}:
        return ""
    return f"access restrictions not known to be open: {quoted(doubtful[0][0])}"


def _is_open(text: str) -> bool:
    """The first sentence must say so: "None of this may be copied" is not "None"."""
    return bool(_OPEN.fullmatch(re.split(r"[;；。]|\. ", plain(text))[0].strip()))


def plain(text: str) -> str:
    return " ".join(text.casefold().split()).strip(" .-–\"'")


def quoted(text: str) -> str:
    text = " ".join(text.split())
    return f'"{text}"' if len(text) <= _SHOWN else f'"{text[: _SHOWN - 1]}…"'
