"""What a heading or a label says. It is evidence for a role, and never the whole of it."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache


@lru_cache(maxsize=4096)
def key(heading: str) -> str:
    """A heading without case, accents, punctuation or a unit in brackets."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", heading[:300])
    letters = unicodedata.normalize("NFKD", re.sub(r"[(\[].*?[)\]]", " ", spaced).casefold())
    bare = "".join(letter for letter in letters if unicodedata.category(letter) not in ("Mn", "Cf"))
    return " ".join(re.findall(r"[^\W_]+", bare))


def vocabulary(text: str) -> frozenset[str]:
    """Words as `key` spells them. An underscore stands for a space."""
    return frozenset(map(key, text.split()))


JOB = vocabulary("job jobs task tasks tache tarea tarefa trabajo lavoro j")
PRODUCT = JOB - {"j"} | vocabulary(
    "product products item items model models sku colour color paint_colour paint_color part "
    "article material variant produkt artikel modell farbe variante erzeugnis teil teile sach "
    "produit modele couleur producto articulo modelo prodotto articolo modello colore materiale "
    "produto artigo cor kleur tuote wyrób towar výrobek termék produs ürün malzeme продукт товар "
    "изделие артикул модель номенклатура 产品 產品 物料 型号 製品 品目 品番 제품 품목 matnr "
    "indeks"
)
QUANTITY = vocabulary(
    "demand quantity quantities qty qnty units count pieces pcs volume amount menge anzahl bedarf "
    "stück stückzahl stk quantité qté demande besoin cantidad cant ctd demanda unidades piezas "
    "quantità qtà pezzi quantidade qtd qtde quant aantal hoeveelheid antal antall määrä ilość "
    "množství počet mennyiség cantitate miktar miktarı adet количество кол_во 数量 數量 需求 "
    "需求量 수량 q_tà gamng kwmeng"
)
WANTED = vocabulary(
    "ordered required requirement requested needed to_build to_make bestellt cars vehicles"
)
"""Headings of the quantity, where no column is headed so."""
OUTSTANDING = vocabulary("open remaining outstanding balance offen rest reste pendiente")
BACKLOG = vocabulary("backlog backorder backorders past_due overdue rückstand retard atraso")
MAY_BE_QUANTITY = vocabulary(
    "total sum batch lot forecast plan planned target output production sales backlog orders open "
    "balance run daily weekly monthly losgröße gesamt summe prognose soll lote lotto prévision"
)
NOT_A_QUANTITY = vocabulary(
    "price cost value stock inventory hand available shipped delivered produced completed scrap "
    "received rejected per min max minimum maximum "
    "time measure lager bestand mindest liefer geliefert "
    "gelieferte gefertigt produziert ausschuss livrée entregada"
)
ORDER = vocabulary(
    "order orders customer_order sales_order work_order production_order auftrag auftrags "
    "kundenauftrag fertigungsauftrag bestellung commande pedido ordine orden ordem encomenda "
    "zlecenie zamówienie zakázka sipariş заказ 订单 注文 주문 aufnr"
)
IDENTIFIER = ORDER | vocabulary(
    "identifier ident vin serial chassis id job po so wo serien fahrgestell"
)
GROUP = vocabulary(
    "family group product_family product_group setup_group setup_family familie gruppe "
    "produktfamilie produktgruppe rüstgruppe famille groupe familia grupo famiglia gruppo"
)
NAME = vocabulary(
    "name description designation bezeichnung benennung libellé descripción descrizione descrição "
    "nom nombre nome"
)
REMARK = vocabulary(
    "customer client remark remarks comment comments note notes status plant site supplier "
    "country region city kunde bemerkung werk cliente planta usine"
)
UNIT_OF_MEASURE = vocabulary("uom um unit units unit_of_measure base_unit me einheit unité unidad")
COUNTER = vocabulary("no nr num number n line row index pos position seq sequence lfd zeile")

DATE = vocabulary(
    "date due deadline datum termin fällig échéance délai fecha vencimiento entrega data scadenza "
    "consegna prazo tarih дата срок 日期 交期 納期"
)
DUE = vocabulary(
    "due deadline delivery deliver ship shipping dispatch need needed required requested promised "
    "promise latest finish end termin fällig fälligkeits liefer spätester ende échéance délai "
    "livraison limite vencimiento entrega scadenza consegna prazo срок 交期 納期 confirmed "
    "bestätigt bestätigter"
)
EARLIEST = vocabulary(
    "earliest release released ready available start frühester frühestens frühest freigabe "
    "verfügbar tôt disponible disponibilité début inicio liberación disponibile inizio"
)
NOT_BEFORE = re.compile(r"\bnot before\b|\bnicht vor\b|\bpas avant\b|\bno antes\b")
RECORDED = vocabulary(
    "order ordered created creation entered entry received booked invoice document changed "
    "modified updated printed auftrags bestell erstell angelegt beleg commande création pedido "
    "creación ordine"
)
"""A date with one of these words tells when something happened, not when it is wanted."""
PERIOD = vocabulary(
    "period day weekday week wk cw calendar_week month quarter year shift bucket periode tag "
    "wochentag woche kw kalenderwoche monat schicht jour semaine mois periodo día semana mes turno "
    "giorno settimana mese dag maand"
)

MACHINE = vocabulary(
    "machine machines stage station resource work_center work_centre workstation process maschine "
    "arbeitsplatz anlage máquina macchina poste estación"
)
OPERATION = MACHINE | vocabulary(
    "operation op step cell vorgang arbeitsgang operación operazione operação étape fase"
)
TIME = vocabulary(
    "time times minutes min mins seconds sec hours hrs duration zeit dauer minuten temps durée "
    "tiempo duración minutos tempo durata tijd czas время 时间"
)
MONEY = vocabulary(
    "price prices cost costs value revenue margin profit discount tax vat eur usd gbp preis "
    "kosten wert umsatz prix coût montant precio coste costo importe prezzo preço custo valor "
    "prijs cena fiyat цена 价格 单价"
)
SETUP = vocabulary(
    "setup setup_time set_up set_up_time changeover changeover_time rüstzeit rüsten réglage"
)
UNIT_TIME = vocabulary(
    "unit_time time_per_unit processing processing_time run_time cycle_time time stückzeit"
)
OTHER_FIGURE = MONEY | vocabulary(
    "sales stock inventory hand onhand available backlog safety reorder weight kg mass length "
    "width height thickness diameter size volume priority prio rank seq seqrank sequence position "
    "pos index row due date deadline day days week wk month year quarter shift lead total sum "
    "share percent rate forecast capacity customer plant zip ean id code no nr number batch lot "
    "moq release hprc lprc unnamed setup changeover start end revision version level speed "
    "begin beginn ende début fin inicio average avg mean dj rj wj "
    "bestand lager gewicht länge breite höhe datum termin woche kw werk priorität nummer rüst "
    "losgröße gesamt summe durchlauf poids priorité délai peso prioridad priorità existencias "
    "planta centro lote lotto totale"
)
"""Numbers that are neither a quantity nor a processing time."""
OTHER_COUNT = OUTSTANDING.union(
    BACKLOG,
    vocabulary(
        "ordered delivered shipped produced completed received rejected reserved allocated scrap "
        "plan planned actual target budget cumulative ytd minimum maximum net gross boxes cartons "
        "pallets geliefert ist soll netto brutto livré entregado"
    ),
)
BOOKKEEPING = OTHER_COUNT | vocabulary(
    "depth location storage_location warehouse bin status yield oee efficiency cavities shelf_life "
    "lagerort werks"
)
"""More of them, but only as a whole heading: `Open die` may be a machine."""

FROM = vocabulary(
    "from previous prev before predecessor preceding source origin old current von vorher "
    "vorgänger de depuis précédent desde anterior origen da van"
)
TO = vocabulary(
    "to next after successor following target destination new nach auf zu nachher nachfolger vers "
    "suivant hacia hasta siguiente destino para naar"
)

_WORKSHOP = re.compile(
    r"\b(m|s|op|st|ws|wc|mc) ?\d+\b|\b(machin|maschine|maquina|macchina|station|estacion|stage"
    r"|operation|step|cell|poste\b|saw|drill|mill|lathe|turn(ing)?\b|grind|cut|press|punch|stamp"
    r"|bend|weld|paint|coat|dry|cur[ei]|oven|assembl|test|inspect|\w+ check$|pack(ing|aging|er)?$"
    r"|polish|sand|wash|mou?ld|cast|forg|form|finish|cnc|laser|print|debur|mix(er|ing)|sew|solder"
    r"|plating|furnace|kiln|anneal|extru|trimm|glui|bak[ei]|cool(er|ing)|rins|blast"
    r"|q[ac]\b|quality|rivet|braz|etch|ream|hon(e|ing)\b|buff|shear|roll(er|ing)|galvani|anodi|weav"
    r"|stitch|dye|knit|wrap|seal(er|ing)|heat treat"
    r"|temper(ing)?\b|robot|booth|bench|fill(er|ing)|label(l?ing|l?er)"
    r"|sage|bohr|fras|dreh|schleif|schweiss|lackier|monta[gj]|pruf|verpack|stanz|bieg|ofen|scie"
    r"|percage|frais|soud|peinture|decoup|usinage|emballage|corte\b|taladr|torn[oi]|sold?adura"
    r"|pintura|ensambl|prensa|taglio|foratura|saldatura|verniciatura)"
)
_NUMBERED = re.compile(r"(.*?) ?\d+")
_CODE_SUFFIX = re.compile(r" ?(name|code|number|no|nr|num|nummer|id|type|kodu|编号|号|编码|名称)$")
_CODE_PREFIX = re.compile(r"^(n|no|nr|num|numero|cod|code|codigo|codice|ref|id) (d[eiou]l? )?")
_COMPOUND = re.compile(
    r"(?<=[^\W\d]{2})(menge|anzahl|bedarf|stuckzahl|preis|kosten|wert|bestand|gewicht|datum|termin"
    r"|zeit|dauer|nummer|aantal|数量|日期|时间)\b"
)
_TOTALS = vocabulary(
    "total totals grand_total sub_total subtotal subtotals sum summe zwischensumme gesamt "
    "gesamtsumme gesamtergebnis totale totaal total_general"
)
_LIKELY_TOTALS = vocabulary(
    "all overall altogether all_products all_items insgesamt zusammen alle ergebnis somme ensemble "
    "tous suma soma somma todos totali totalt summa yhteensä i_alt razem ogółem celkem spolu "
    "összesen ukupno skupaj toplam genel_toplam jumlah tổng итого всего разом σύνολο 合计 合計 "
    "总计 總計 小计 小計 総計 計 합계 총계 รวม المجموع الإجمالي कुल"
)
_SUBTOTALS = vocabulary("total subtotal sum summe ergebnis totale totaal toplam razem итого")
_TOTAL_HINT = re.compile("tota|sum|ergebnis|toplam|razem|итого", re.IGNORECASE)
_DIGIT = re.compile(r"\d")
_AVERAGES = vocabulary("average avg mean mittelwert durchschnitt moyenne promedio media")
_YES = "x y yes true with j ja wahr mit oui vrai avec si sí verdadero sim tak да 是 有 ✓ ✔ ● • ☑"
_NO = "- – — n no false none without nein falsch ohne non faux sans falso não nie нет 否 无 ○ ☐"
_MARKS = dict.fromkeys(_YES.split(), 1) | dict.fromkeys(("", *_NO.split()), 0)
_HEADINGS = (
    PRODUCT
    | QUANTITY
    | IDENTIFIER
    | MACHINE
    | vocabulary(
        "from from_to from_product from_job from_colour from_color previous before von de to "
        "to_product to_job to_colour to_color next after nach vers setting value efficient bound"
    )
)


@lru_cache(maxsize=4096)
def terms(heading: str) -> tuple[str, ...]:
    """The words of a heading, with `Auftragsmenge` as two."""
    return tuple(re.findall(r"[^\W\d]+", _COMPOUND.sub(r" \1", key(heading))))


def means(heading: str, words: Iterable[str]) -> bool:
    """Whether a heading is one of the words, as `Item No.` is `item`."""
    known = _unspaced(frozenset(words))
    plain = key(heading)
    forms = (plain, _CODE_SUFFIX.sub("", plain), _CODE_PREFIX.sub("", plain))
    return any(form.replace(" ", "") in known for form in forms)


@lru_cache(maxsize=64)
def _unspaced(words: frozenset[str]) -> frozenset[str]:
    return frozenset(word.replace(" ", "") for word in words)


def mentions(heading: str, words: frozenset[str]) -> bool:
    return key(heading) in words or not words.isdisjoint(terms(heading))


def is_heading(text: str) -> bool:
    """Whether a cell looks like part of a header."""
    return len(text) < 60 and means(text, _HEADINGS)


def names_a_machine(heading: str) -> bool:
    return bool(_WORKSHOP.search(key(heading)))


def series(labels: Iterable[str]) -> str | None:
    """What labels such as `Week 1`, `Week 2` have before their numbers, if that is the same."""
    found = [_NUMBERED.fullmatch(key(label)) for label in labels]
    stems = {match[1] if match else None for match in found}
    return stems.pop() if len(stems) == 1 else None


def is_total(text: str) -> bool:
    return len(text) < 30 and key(text) in _TOTALS


def may_be_total(text: str) -> bool:
    """Whether a label such as `Total red` or `All` could be that of a total."""
    if text.startswith(("Σ ", "∑ ")):
        return True
    if _DIGIT.search(text) and not _TOTAL_HINT.search(text):
        return False  # spares spelling out a long list of codes
    plain = key(text)
    is_listed = plain in _TOTALS or plain in _LIKELY_TOTALS or text in ("Σ", "∑")
    return is_listed or not _SUBTOTALS.isdisjoint(plain.split())


def marked(cell: object) -> int | None:
    """1 or 0 for a cell that says yes or no in words. A blank says no."""
    return _MARKS.get("" if cell is None else str(cell).casefold())


def is_average(text: str) -> bool:
    return key(text) in _AVERAGES
