"""Find telephone and fax numbers in running text, and tell them from amounts, dates and CAS."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator

Span = tuple[int, int]

_DASH = "\u2010-\u2015\u2212－-"
_SPACE = " \u00a0\u2009\u202f\u3000"
_GAP = f"[{_SPACE}()（）./{_DASH}]"
_NUMBER = rf"[+＋(（]{{0,2}}\d(?:{_GAP}{{0,3}}\d){{5,19}}"
_NUMBERS = rf"{_NUMBER}(?:\s*(?:[,/;&或、，]|or|and|oder|und|ou|eller)\s*{_NUMBER})*"

# Labels before a number: _SURE ones mean nothing else, _GOODS may also name a product, and _VAGUE
# ones mostly mean something else.
_SURE = (
    r"t[eé]l(?:[eé](?:phone|f[oó]n[eo]?|foon|fax)|ef)?|phone|fax|facsimile|fon|tfn|tlf|whatsapp"
    r"|rufnummer|durchwahl|hotline|тел(?:ефон)?|факс"
)
_GOODS = r"(?:cell|mobile?|smart) ?(?:phone|telefon)|mobile?|handy|m[oó]vil|cell?ular"
_VAGUE = r"(?-i:Ph|PH|ph)|cell|mob|gsm|portable|contact|kontakt|call|voice|(?-i:[TFMP](?= ?:))"
_LABEL = (
    rf"(?:(?<![a-z])(?:(?P<goods>{_GOODS})|(?P<sure>{_SURE})|(?P<vague>{_VAGUE}))"
    r"|(?P<chinese>电话|電話|传真|傳真|联系方式|联络方式|聯繫方式|座机|전화)|手机|携帯)"
)
_BETWEEN = rf"""[\s.:：=>"'#{_DASH}]{{0,40}}"""
_NUMBER_WORD = r"numbers?|nummer|num[eé]ro|n[or°º]|号码?|番号"
_LABELLED = re.compile(
    rf"{_LABEL}(?P<between>(?:{_BETWEEN}(?:{_NUMBER_WORD}|is|ist|office|work|home|direct"
    rf"|(?:me|us|him|her) (?:at|on)|\([^()0-9]{{1,20}}\))){{0,3}}"
    rf"(?P<whose> [^\d\n.:：;]{{1,50}}(?:[:：]| is\b))??{_BETWEEN})(?P<numbers>{_NUMBERS})",
    re.IGNORECASE,
)
_LABEL_AFTER = re.compile(rf"(?<![\w.])({_NUMBER}) ?\((?:{_SURE}|mobile?|cell)\.?\)", re.IGNORECASE)
# With a country code and in groups, which sets it apart from a sum, an exponent or a decimal.
_INTERNATIONAL = re.compile(
    r"(?<![A-Za-z0-9)])(?:(?:\([+＋]\d{1,3}\)|[+＋]\d{1,3})"
    rf"(?:[{_SPACE}{_DASH}]?(?:\(\d{{1,4}}\) ?)?\d(?:(?: ?[/{_DASH}] ?|[{_SPACE}])?\d){{6,12}}"
    r"|(?=[ .0-9]{9})(?:[ .][0-9]{1,4})(?:\.[0-9]{2,8}){1,5})"
    rf"|\([2-9]\d\d\)[{_SPACE}]?\d{{3}}[{_DASH}]\d{{4}})(?![.,]?\d)"
)
# A trunk prefix, a country or area code, or the shape of a North American or Chinese number.
_DIALLED = re.compile(
    rf"[+＋(（]|0[\d{_SPACE}]|\d{{3}}{_GAP}\d{{3}}{_GAP}\d{{4}}(?!\d)|1[3-9]\d{{9}}(?<!000)$"
)
_YEAR = r"(?:19|20)\d\d"
_DATE_OR_CAS = re.compile(
    rf"\(?(?:{_YEAR}(?:{_GAP}{{1,3}}{_YEAR})+|{_YEAR}(?:[./{_DASH}]\d\d?){{1,2}}"
    rf"|(?:\d\d?[./{_DASH}]){{1,2}}{_YEAR}|\d{{2,7}}-\d\d-\d)"
)
_QUANTITY = re.compile(rf"\d+\.\d+(?:[{_SPACE}/{_DASH}]+\d+(?:\.\d+)?)*|[1-9].*000")
_UNIT_FOLLOWS = re.compile(
    rf"(?:[.,]\d+)?[{_SPACE}]?(?:[%€$£台部个件吨]|公里|千克|(?:[kMGT]?Wh?|[kMGT]J|[mk]?g|[ktpv]?km|m[23²³]?|t|l|L"
    r"|m?Ah|h|USD|EUR|CNY|pcs|(?i:units?|pieces?|items?|devices?|tonnes?|tons?|lit(?:re|er)s?|miles"
    r"|hours|cycles|users|subscribers|calls|sold|stück|geräte))(?![\w:-]))"
)
# A quick test that every text with a telephone number passes.
_PREFILTER = re.compile(rf"\d(?:{_GAP}{{0,3}}\d){{5}}")

_DIGIT_GROUPS = re.compile(
    rf"(?<![0-9A-Za-z_.-])[+＋(（]{{0,2}}\d+(?:{_GAP}{{1,3}}\d+)*+(?!-?[A-Za-z])"
)
_SHORTEST, _LONGEST = 7, 17  # digits


def phone_numbers_in(text: str) -> Iterator[Span]:
    """Yield the spans of the numbers that a label or their form marks as telephone numbers."""
    if not _PREFILTER.search(text):
        return
    for match in _LABELLED.finditer(text):
        end = match.start("numbers")
        for number in re.compile(_NUMBER).finditer(text, *match.span("numbers")):
            if not _is_phone_number(match, number):
                break
            end = number.end()
        if end > match.start("numbers"):
            yield match.start("numbers"), end
    yield from (m.span(1) for m in _LABEL_AFTER.finditer(text) if _DIALLED.match(m[1]))
    for match in _INTERNATIONAL.finditer(text):
        if not _UNIT_FOLLOWS.match(text, match.end()) or not _QUANTITY.fullmatch(match[0][1:]):
            yield match.span()


def _is_phone_number(labelled: re.Match[str], number: re.Match[str]) -> bool:
    """Tell whether a number after a label is a telephone number.

    The less sure the label is, the more the number must look like one that is dialled.
    """
    # `between` is the text from the label to the number, and `whose` a name in it, as in "Phone of
    # Ann: ". A label is *marked* by punctuation or by a word such as "number".
    digits, between = number[0], labelled["between"]
    says_number = bool(re.match(rf"{_BETWEEN}(?:{_NUMBER_WORD})(?![a-z])", between, re.IGNORECASE))
    is_marked = says_number or (not labelled["whose"] and bool(re.search("[.:：=#]", between)))
    is_sure = is_marked and bool(labelled["sure"] or labelled["chinese"])
    is_first = number.start() == labelled.start("numbers")
    if not (is_sure and is_first) and _DATE_OR_CAS.fullmatch(digits):
        return False
    if _DIALLED.match(digits):
        return True
    if _UNIT_FOLLOWS.match(number.string, number.end()):
        return False
    if is_sure:
        return True
    if labelled["whose"] or labelled["vague"]:
        is_initial = len(labelled["vague"] or "") == 1
        if not is_marked or is_initial or sum(map(str.isdigit, digits)) < _SHORTEST:
            return False
    return not _QUANTITY.fullmatch(digits)


def _significant_digits(number: str) -> str:
    """Return a number's digits, without the zeros that are dialled for another town or country."""
    digits = re.findall(r"\d", number.replace("(0)", ""))
    return "".join(str(int(digit)) for digit in digits).lstrip("0")


class KnownNumbers:
    """The numbers that contacts give as theirs, which need no label where they are repeated."""

    def __init__(self, texts: Iterable[str] = ()) -> None:
        self._by_ending: dict[str, set[str]] = defaultdict(set)
        for run in (run for text in texts for run in _DIGIT_GROUPS.findall(text)):
            for digits in map(_significant_digits, {run, *run.split("/")}):
                is_placeholder = len(set(digits)) < 3
                if _SHORTEST <= len(digits) <= _LONGEST and not is_placeholder:
                    self._by_ending[digits[-_SHORTEST:]].add(digits)

    def found_in(self, text: str) -> Iterator[Span]:
        """Yield the spans of known numbers, in any grouping, with or without area or country."""
        for run in _DIGIT_GROUPS.finditer(text) if self._by_ending else ():
            if _DATE_OR_CAS.fullmatch(run[0]) or re.fullmatch(r"(?:0|[1-9]\d*)\.\d+", run[0]):
                continue
            digits = _significant_digits(run[0])
            endings = (digits[start : start + _SHORTEST] for start in range(len(digits)))
            if self._by_ending.keys().isdisjoint(endings):
                continue
            groups = list(re.compile(r"[+＋(（]*\d+").finditer(text, *run.span()))
            for index, first in enumerate(groups):
                for last in groups[index : index + _LONGEST]:
                    number = text[first.start() : last.end()]
                    is_amount = _UNIT_FOLLOWS.match(text, last.end()) and not _DIALLED.match(run[0])
                    if self._is_known(number) and not is_amount:
                        yield first.start(), last.end()

    def _is_known(self, number: str) -> bool:
        digits = _significant_digits(number)
        has_country = number.lstrip("(（").startswith(("+", "＋", "00"))
        return any(
            known.endswith(digits) or (has_country and digits.endswith(known))
            for known in self._by_ending.get(digits[-_SHORTEST:], ())
        )
