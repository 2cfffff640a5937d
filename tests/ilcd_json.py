"""ILCD XML as each kind of JSON, made without the product and its tables."""

import copy
import json
import re
from datetime import UTC, datetime

from lxml import etree

XML_LANG = "{http://www.w3.org/XML/1998/namespace}lang"
_STAMPS = ("timeStamp", "dateOfLastRevision")
_DAYS = ("publicationDateOfEPD", "expirationDateOfEPD")
_CONSTANTS = ("exchangeDirection", "uncertaintyDistributionType", "dataDerivationTypeStatus")
_NAMELESS = ("amount", "scenarios", "safetyMargins", "contentDeclaration")
_NAMED = re.compile(r"subType|referenceTo\w+|\w+DateOfEPD")
_NUMBER = re.compile(r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][-+]?[0-9]+)?")
_BARE = "\ue000"  # around a number, which is written digit for digit


def parsed(xml):
    """With time stamps in UTC, since milliseconds tell no zone."""
    root = etree.fromstring(xml, etree.XMLParser(remove_comments=True, remove_pis=True))
    for stamp in root.iter(*("{*}" + name for name in _STAMPS)):
        moment = datetime.fromisoformat(stamp.text.strip())
        moment = moment.astimezone(UTC) if moment.tzinfo else moment
        stamp.text = f"{moment:%Y-%m-%dT%H:%M:%S.%f}"[:-3].removesuffix(".000") + "Z"
    return root


def dumped(document, **options):
    text = json.dumps(document, ensure_ascii=False, **{"indent": 1} | options)
    return text.replace(f'"{_BARE}', "").replace(f'{_BARE}"', "")


def _name(element):
    return etree.QName(element).localname


def tidas(root):
    return {_key(root): _tidas(root, {})}


def _key(element):
    return f"{element.prefix}:{_name(element)}" if element.prefix else _name(element)


def _tidas(element, declared):
    new = {prefix: iri for prefix, iri in element.nsmap.items() if declared.get(prefix) != iri}
    found = {f"@xmlns:{prefix}" if prefix else "@xmlns": iri for prefix, iri in new.items()}
    prefixes = {iri: prefix for prefix, iri in element.nsmap.items() if prefix}
    for tag, text in element.items():
        namespace = etree.QName(tag).namespace
        prefix = f"{prefixes.get(namespace, 'xml')}:" if namespace else ""
        found[f"@{prefix}{_name(tag)}"] = text
    for key in dict.fromkeys(map(_key, element)):
        all_of = [_tidas(child, element.nsmap) for child in element if _key(child) == key]
        found[key] = all_of if len(all_of) > 1 else all_of[0]
    text = (element.text or "").strip()
    return (found | {"#text": text} if text else found) if found else text or None


def soda4lca(element):
    name, text = _name(element), (element.text or "").strip()
    if name == "other":
        return {"anies": [_extension(child) for child in element]}
    if name == "contentDeclaration":
        parts = [{_name(child): soda4lca(child)} for child in element]
        return {"componentsAndMaterialsAndSubstances": parts}
    if not (len(element) or element.attrib):
        return _scalar(name, text) if text else {}
    found = {"value": text} if text else {}
    for tag, stated in element.items():
        if tag == XML_LANG or etree.QName(tag).namespace in (None, etree.QName(element).namespace):
            found[_name(tag)] = _scalar("", stated)
        elif "XMLSchema-instance" not in tag:
            found.setdefault("otherAttributes", {})[tag] = stated
    for child in element:
        key, value = _name(child), soda4lca(child)
        if name == "exchange" and key in _CONSTANTS and value:
            value = re.sub("[ -]", "_", value.upper())
        if name == "exchange":
            renamed = {"exchangeDirection": "exchange direction", "generalComment": key + "s"}
            key = renamed.get(key, key)
        is_list = XML_LANG in child.attrib or len(element.findall(child.tag)) > 1
        found[key] = [*found.get(key, []), value] if is_list else value
    return found


def _scalar(name, text):
    if name in _STAMPS + _DAYS:
        moment = datetime.fromisoformat(text if name in _STAMPS else f"{text[:10]}T00:00Z")
        return round(moment.timestamp() * 1000)
    if _NUMBER.fullmatch(text):
        return _BARE + text + _BARE
    return {"true": True, "false": False}.get(text, text)


def _extension(element):
    if "/EPD/" in element.tag and _name(element) in _NAMELESS:
        return soda4lca(element)
    if "/EPD/" in element.tag and _NAMED.fullmatch(_name(element)):
        return {"name": _name(element), "value": soda4lca(element)}
    xml = etree.tostring(element, encoding="unicode", with_tail=False)
    return f'<?xml version="1.0" encoding="UTF-16"?>\n{xml}'


_ODD_VALUES = (
    *(None, True, False, 0, -1, 1.5, 1e308, 10**30, 99999999999999, -99999999999999, [], {}),
    *(float("nan"), float("inf"), "", " ", "x", "0", "1,234", "<a", "<a/>", "a\0b\v", "\uffff"),
    *("{a b}c", "{}", "x" * 3000, "http://a b", "OUTPUT", "2020-13-45", "../..", "😀", "\ud83d"),
    *([[]], [None], [[1, {}]], {"value": {}}, {"lang": 5}, {"lstrings": [1]}, {"#text": [1]}),
    *({"name": "", "value": 1}, {"name": []}, {"@xmlns": ""}, {"anies": {"module": []}}),
)
_ODD_KEYS = (
    *("", " ", ":", "@", "#text", "@xmlns", "@xmlns:", "@xmlns:xml", "xmlns", "xml:lang", "1st"),
    *("a b", "a:b:c", "@a:b", "@xml:lang", "@xml:id", "@xml:space", "{a}b", "{", "}", "\0", "名"),
    *("name", "anies", "other", "otherAttributes", "version", "flowProperties", "common:other"),
    *("value", "lang", "module", "scenario", "lstrings", "component"),
)


def mutated(document, random):
    """With a few values, keys and pieces of structure changed."""
    document = copy.deepcopy(document)
    for _ in range(random.choice((1, 2, 5, 20))):
        places = list(_places(document))
        if not places:
            break
        (owner, key), (other, its_key) = random.choice(places), random.choice(places)
        odd, piece = copy.deepcopy((random.choice(_ODD_VALUES), other[its_key]))
        match random.randrange(7), owner:
            case 0, _:
                del owner[key]
            case 1, _:
                owner[key] = piece
            case 2, _:
                owner[key] = [owner[key], copy.deepcopy(owner[key])]
            case 3, dict():
                owner[random.choice((*_ODD_KEYS, str(its_key)))] = owner.pop(key)
            case 4, dict():
                owner[random.choice((*_ODD_KEYS, str(its_key)))] = odd
            case _:
                owner[key] = odd
    return json.dumps(document, indent=1)


def _places(value):
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield value, key
            yield from _places(value[key])
