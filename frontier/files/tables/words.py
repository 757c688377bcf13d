"""The headings that people give their columns."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache


def _words(text: str) -> frozenset[str]:
    return frozenset(word.replace("_", " ") for word in text.split())


PRODUCT = _words(
    "product products item items model models sku colour color paint_colour paint_color part "
    "article material variant job jobs produkt artikel modell farbe produit modele couleur "
    "producto articulo modelo prodotto articolo produto"
)
QUANTITY = _words(
    "demand quantity quantities qty units count pieces pcs volume amount menge anzahl bedarf "
    "stuck stuckzahl quantite demande cantidad demanda quantita quantidade aantal"
)
ORDER = _words(
    "order orders customer_order sales_order work_order production_order auftrag auftragsnummer "
    "commande pedido ordine"
)
IDENTIFIER = _words("identifier ident vin serial chassis id job") | ORDER
MACHINE = _words("machine stage station resource work_center work_centre process maschine")
FROM = _words("from from_to from_product from_job from_colour from_color previous before von de")
TO = _words("to to_product to_job to_colour to_color next after nach vers")
CHANGEOVER = _words(
    "time cost setup setup_time setup_cost changeover changeover_time changeover_cost minutes "
    "min seconds hours duration value zeit"
)
SETUP = _words("setup setup_time set_up set_up_time changeover changeover_time rustzeit")
UNIT_TIME = _words(
    "unit_time time_per_unit processing processing_time run_time cycle_time time stuckzeit"
)

NOT_A_QUANTITY = _words(
    "price cost value stock inventory hand available shipped delivered per min max time measure"
)
NOT_A_MACHINE = _words(
    "price prices cost costs value revenue sales margin profit discount tax vat eur usd gbp stock "
    "inventory hand onhand available backlog safety reorder weight kg mass length width height "
    "size volume priority prio rank seq seqrank sequence position pos index row due date day week "
    "wk month year quarter shift lead total sum share percent rate forecast capacity customer "
    "plant zip ean id code batch lot pack moq release hprc lprc unnamed "
    "mon tue wed thu fri sat sun monday tuesday wednesday thursday friday saturday sunday "
    "jan feb mar apr may jun jul aug sep oct nov dec "
    "preis kosten bestand lager gewicht datum woche kw prix cout poids precio coste peso prezzo"
)
_WORKSHOP = re.compile(
    r"\b(m|s|op|st|ws) ?\d+\b|\b(machine|maschine|station|stage|operation|step|cell|saw|drill|mill"
    r"|lathe|turn|grind|cut|press|punch|stamp|bend|weld|paint|coat|dry|cur[ei]|oven|assembl|test"
    r"|inspect|pack(ing|aging)?$|polish|sand|wash|mou?ld|cast|forg|form|finish|cnc|laser|print)"
)
_CODE_SUFFIX = re.compile(r" ?(name|code|number|no|nr|num|nummer|id|type)$")
_TOTAL_HINT = re.compile("tota|sum|gesamt|ergebnis", re.IGNORECASE)
_SUBTOTAL = re.compile(r"\b((sub)?total|sum|summe|ergebnis)\b", re.IGNORECASE)
_TOTAL = re.compile(
    r"((grand|sub) ?)?totals?|sum|summe|gesamt(summe|ergebnis)?|totale|totaal|total general"
)


@lru_cache(maxsize=4096)
def key(heading: str) -> str:
    """A heading without case, accents, punctuation or a unit in brackets."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", heading[:300])
    letters = unicodedata.normalize("NFKD", re.sub(r"[(\[].*?[)\]]", " ", spaced).casefold())
    bare = "".join(letter for letter in letters if unicodedata.category(letter) not in ("Mn", "Cf"))
    return " ".join(re.findall(r"[^\W_]+", bare))


def means(heading: str, words: Iterable[str]) -> bool:
    """Whether a heading is one of the words, as `Item No.` is `item`."""
    known = _unspaced(frozenset(words))
    plain = key(heading)
    return any(form.replace(" ", "") in known for form in (plain, _CODE_SUFFIX.sub("", plain)))


@lru_cache(maxsize=64)
def _unspaced(words: frozenset[str]) -> frozenset[str]:
    return frozenset(word.replace(" ", "") for word in words)


def mentions(heading: str, words: frozenset[str]) -> bool:
    return not words.isdisjoint(re.findall(r"[^\W\d]+", key(heading)))


def is_heading(text: str) -> bool:
    """Whether a cell looks like part of a header."""
    return len(text) < 60 and means(text, _HEADINGS)


def names_a_machine(heading: str) -> bool:
    return bool(_WORKSHOP.search(key(heading)))


def is_total(text: str) -> bool:
    return len(text) < 30 and bool(_TOTAL_HINT.search(text) and _TOTAL.fullmatch(key(text)))


def may_be_total(text: str) -> bool:
    """Whether a label such as `Total red` could be that of a total."""
    return bool(_TOTAL_HINT.search(text) and (_SUBTOTAL.search(text) or is_total(text)))


_HEADINGS = (
    PRODUCT | QUANTITY | IDENTIFIER | MACHINE | FROM | TO | _words("setting value efficient bound")
)
