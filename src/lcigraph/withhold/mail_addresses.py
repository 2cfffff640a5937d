"""Find e-mail addresses in running text, also where they are disguised."""

import re
from collections.abc import Iterator

# Letters of alphabets only: Chinese text runs up to an address without a space.
_LETTER = "A-Za-z0-9\u00c0-\u052f"
_NAME = rf"[{_LETTER}_][{_LETTER}._%+'-]{{0,63}}"
_NAMES = rf"[{{\[(] ?{_NAME}(?: ?[,;|/] ?{_NAME}){{0,30}} ?[}}\])]"  # as in {ann,bo}@x.org
_AT = r"@|＠|%(?:25)?40|&#0*64;|&#x0*40;| ?[(\[{<] ?(?i:at|ät|@) ?[)\]}>] ?"
_SPELT_DOT = r" ?[(\[{](?i:dot|punkt|\.)[)\]}] ?| (?:dot|DOT) "
_PART = rf"[{_LETTER}-]{{1,63}}"
_DOMAIN = rf"(?:{_PART}(?:\.|．|%2[Ee]|{_SPELT_DOT})){{1,8}}[A-Za-z]{{2,24}}"
# "steam @ 1.5bar" is no address, so beside a space the domain must end as most do.
_ENDING = r"(?:com|org|net|edu|gov|int|mil|info|biz|example|[a-z]{2})(?![A-Za-z0-9])"
_USUAL_DOMAIN = rf"(?=[0-9]*[A-Za-z]|163\.|126\.)(?:{_PART}(?:\.|{_SPELT_DOT})){{1,8}}{_ENDING}"
_ADDRESS = re.compile(
    rf"(?:mailto:)?(?:{_NAME}|{_NAMES})"
    rf"(?:(?:{_AT}){_DOMAIN}|(?:\s?[@＠]\s?| AT |_at_){_USUAL_DOMAIN}"
    rf"| at (?:{_PART}(?:{_SPELT_DOT})){{1,8}}{_ENDING})"
)
# "Available at example.org" is no address either, so this form needs a label.
_LABELLED = re.compile(rf"(?i:mail|邮箱) ?[:：]\s*({_NAME}(?: at |#){_USUAL_DOMAIN})")
# A quick test that every lower-cased text with an address passes.
_PREFILTER = re.compile(
    r"[@＠]|%(?:25)?40|&#|[(\[{<_] ?[aä]t ?[)\]}>_]"
    r"| at [\w-]+(?:\.\w| ?[(\[{]| dot )|#[\w-]+\.[a-z]"
)


def mail_addresses_in(text: str) -> Iterator[tuple[int, int]]:
    """Yield the start and end of each e-mail address in the text."""
    if _PREFILTER.search(text.lower()):
        yield from (match.span() for match in _ADDRESS.finditer(text))
        yield from (match.span(1) for match in _LABELLED.finditer(text))
