"""Turtle in the ISO vocabulary, built from text so that each test shows what it is about."""

from support import ROOT

CASES = ROOT / "tests" / "cases" / "rdf"
YOGHURT = ROOT / "examples" / "own-rdf.ttl"
PREFIXES = (
    "@prefix : <https://my.example/> . @prefix iso: <https://w3id.org/lcigraph/iso14048#> . "
    "@prefix dct: <http://purl.org/dc/terms/> . @prefix foaf: <http://xmlns.com/foaf/0.1/> . "
    "@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . "
    "@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .\n"
)


def emission(value="2", unit="iso:Unit_kg", more=""):
    """With no rdf:type anywhere."""
    return f"""[ iso:direction iso:Direction_Outputs ; iso:group iso:Group_Emission ;
        iso:receivingEnvironment iso:ReceivingEnvironment_Air ;
        iso:name [ iso:nameText "Methane" ] ;
        iso:amount [ iso:unit [ iso:symbolOrName {unit} ] ;
            iso:parameter [ iso:parameterValue {value} ] ] ; {more} ]"""


def documentation(subject=":kiln", name="Kiln", more="", about="", admin="", exchanges=None):
    return f"""{subject} {more}
        iso:administrativeInformation [ iso:identificationNumber "{name}-1" ; {admin} ] ;
        iso:process [ iso:processDescription [ iso:processName "{name}" ; {about} ] ;
            iso:inputOrOutput {exchanges or emission()} ] .\n"""


def turtle(folder, *pieces, name="mine.ttl"):
    path = folder / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(PREFIXES + "".join(pieces), encoding="utf-8")
    return path
