"""Everything survives a round trip, whatever it holds; nothing mangled gives a traceback."""

import json
from contextlib import suppress
from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from frontier import InputError, Point, Result
from frontier.files.options import ReadOptions
from frontier.files.orders.windows import windows_from_dates
from frontier.files.reader import load_bytes
from frontier.files.results.result_files import result_from_bytes
from frontier.files.results.solutions import solution_from_bytes
from frontier.files.tables.convert import problem_from_tables, problem_tables
from frontier.files.writer import render, render_plan
from frontier.problems import registry

AWKWARD = (
    "=1+1|'=1|-|NA|007|7|1.0|1,5|a,b|a;b|\"|'|a\nb|a\tb|</script>|<r>x</r>|_x0041_|Total|Sum|"
    'product|demand|from|to|machine|stage|order|time|bound|TRUE|é|e\u0301|a|A|😀|="x"|{|[1|size'
)
printable = st.characters(exclude_categories=["Cc", "Cs", "Cn"], exclude_characters="#")
names = st.sampled_from(AWKWARD.split("|")) | st.text(printable, min_size=1, max_size=6).map(
    str.strip
).filter(bool)
times = st.integers(1, 2000) | st.floats(0.001, 2000) | st.sampled_from([1.25, 1.125, 0.1 + 0.2])


@st.composite
def problems(draw, kind):
    def several(most):
        return draw(st.lists(names, min_size=2, max_size=most, unique=True))

    def table(*shape):
        return [table(*shape[1:]) if shape[1:] else draw(times) for _ in range(shape[0])]

    products, machines = several(3), several(3)
    count, width = len(products), len(machines)
    demand = {name: draw(st.integers(1, 2)) for name in products}
    order = list(draw(st.permutations([name for name in products for _ in range(demand[name])])))
    shop = {"demand": demand, "processing": dict(zip(products, table(count, width), strict=True))}
    labels = {name: [draw(names) for _ in range(demand[name])] for name in products}
    origin = {"current": order, "identifiers": labels}
    setups = table(width, count, count)
    required, optional = {
        "line": lambda: (
            {"demand": demand},
            {"max_run": 2, "previous": draw(names), "changeovers": setups[0], "origin": origin},
        ),
        "assembly-line": lambda: (
            {"demand": demand, "parts": {name: dict.fromkeys(machines, 1.5) for name in products}},
            {
                "groups": dict.fromkeys(products[:2], draw(names)),
                "part_weights": {machines[0]: draw(times)},
                "ratios": [{"part": machines[1], "at_most": 1, "window": 2, "priority": "low"}],
                "history": [{}, {"group": draw(names), "parts": {machines[0]: 1}}],
                "boundary": "closed",
                "origin": origin,
            },
        ),
        "resequencing": lambda: (
            {"demand": demand, "processes": 2},
            {"buffer": 2, "start": draw(st.sampled_from(["free", order])), "origin": origin},
        ),
        "flowshop": lambda: (shop, {"machines": machines, "setups": setups, "origin": origin}),
        "flexible-flow-line": lambda: (
            shop | {"stages": [{"name": n, "machines": 2, "ready": draw(times)} for n in machines]},
            {"setups": setups, "initial_setups": table(width, count), "release": {products[0]: 5}},
        ),
        "buffered-flowshop": lambda: (
            shop | {"machines": machines, "buffers": [{"after": machines[:1], "places": [1, 2]}]},
            {"setups": setups, "setup_costs": setups, "sizes": {products[0]: 2}, "start": order},
        ),
        "customer-orders": lambda: (
            {
                "products": {name: {"setup": draw(times), "unit_time": 2} for name in products},
                "orders": dict.fromkeys(machines, demand),
            },
            {"policy": "job-based"},
        ),
    }[kind]()
    chosen = {key: value for key, value in optional.items() if draw(st.booleans())}
    return registry.problem_from_dict({"kind": kind, **required, **chosen})


@pytest.mark.parametrize("kind", registry.KINDS)
@settings(max_examples=25)
@given(data=st.data())
def test_a_problem_survives_each_format(kind, data):
    problem = data.draw(problems(kind))
    assert problem_from_tables(kind, problem_tables(problem)) == problem
    for suffix in (".json", ".xlsx"):
        assert load_bytes("f", render(problem, suffix)).problem == problem


@pytest.mark.parametrize("kind", ["line", "assembly-line"])
@settings(max_examples=25)
@given(data=st.data())
def test_rules_and_the_users_columns_survive_a_workbook(kind, data):
    problem, draw = data.draw(problems(kind)), data.draw
    demand, sequence = problem.demand, problem.decode(problem.random_genes(0))["sequences"][0]
    groups = problem.setup_groups.names if kind == "assembly-line" else list(demand)
    texts = {name: [draw(names) for _ in range(count)] for name, count in demand.items()}
    dates = {name: ["2027-03-04"] * count for name, count in demand.items()}
    origin = {"carried": {draw(names | st.sampled_from(["Due", "identifier", "quantity"])): texts}}
    rules = {"frozen": sequence[:1], "origin": origin}
    if draw(st.booleans()):
        origin["current"] = draw(st.permutations(sequence))
    if draw(st.booleans()):
        origin |= {"due_dates": dates, "calendar": {"first_day": "2027-03-03", "per_day": 3}}
        rules |= windows_from_dates({"demand": demand, **rules}, [])
    if draw(st.booleans()):
        rules |= {"due": {sequence[0]: [[2, 1]]}, "release": {sequence[-1]: [[2, 1]]}}
    if len(groups) > 1:
        rules["forbidden"] = draw(st.permutations([groups[:2], groups[1::-1]]))
        rules["changeovers"] = draw(st.sampled_from([None, {}, {groups[0]: {groups[1]: 2.5}}]))
    problem = problem.replace(**rules, **({"min_run": 2} if kind == "line" else {}))
    assert problem_from_tables(kind, problem_tables(problem)) == problem
    assert load_bytes("f", render(problem, ".xlsx")).problem == problem


@pytest.mark.parametrize("kind", registry.KINDS)
@settings(max_examples=12)
@given(data=st.data())
def test_a_result_and_its_plans_survive_each_format(kind, data):
    problem = data.draw(problems(kind))
    solution = problem.decode(problem.random_genes(data.draw(st.integers(0, 99))))
    point = Point(problem.evaluate(solution), solution, bound=1 / 3)
    claims = ("auto", {"width": 3}, 7, 0.1 + 0.2, "feasible", (point,), ((1, 1 / 3),))
    result = Result(problem, problem.objectives[:2], False, *claims, notes=(data.draw(names),))
    for suffix in (".json", ".xlsx", ".csv", ".tsv"):
        saved = render(result, suffix)
        assert solution_from_bytes("f", saved, problem) == solution
        assert solution_from_bytes("f", render_plan(result, point, suffix), problem) == solution
        if suffix in (".json", ".xlsx"):
            assert result_from_bytes("f", saved) == result
            assert load_bytes("f", saved).problem == problem


SAMPLES = [
    b"product,demand,Saw,Drill\nA,2,1.5,3\nB,1,2,4\nTotal,3,,\n",
    b'order;colour;qty\n01;"Red";2\n02;Blue;1.000\n',
    b"order,product,qty,setup,unit_time\nO1,A,5,10,1.5\nO2,B,3,20,2\n",
    b"Date;SeqRank;Ident;Paint Color\n2003 9 5;7;01;4\n2003 10 1;1;02;10\n",
    b"number of jobs, number of machines :\n2 2 9 9 9\nprocessing times :\n1 2\n3 4\n",
    b" +++++\n instance a\n +++++\n text\n 2 2\n 0 1 1 2\n 0 3 1 4\n +++++\n",
    b"2\n1\n1\n2\n0 1\n2 0\n",
    b"3 2\n2 1\n1 3 5\n2 4 6\n",
    b'{"kind": "line", "demand": {"A": 2, "B": 1}, "changeovers": [[0, 1], [2, 0]]}',
    b'setups,usage,efficient,proven,bound,sequence\n2,1.5,true,true,1.5,"A,A,B"\n',
    b"step,machine,position,product,unit\n1,M1,1,A,A#1\n1,M1,2,B,B\n",
]
SPLINTERS = [*(bytes([byte]) for byte in b'\n\r\t ,;"0-.{}[]\x00\xff'), b"1e999", b"null", b"Total"]
OPTIONS = [{}, {"lot_size": 2}, {"demand": "A=1"}, {"processes": 2, "start": "given"}]


@st.composite
def mangled(draw, samples):
    data = draw(st.sampled_from(samples))
    for _ in range(draw(st.integers(1, 4))):
        at = draw(st.integers(0, len(data)))
        new = draw(st.sampled_from(SPLINTERS) | st.binary(max_size=2))
        data = data[:at] + new + data[at + draw(st.sampled_from([0, 1, 1, 3, 10, 1000])) :]
    return data


@settings(max_examples=600)
@given(mangled(SAMPLES), st.sampled_from(OPTIONS))
def test_mangled_text_gives_a_problem_or_our_own_error(data, options):
    line = registry.problem_from_dict({"kind": "line", "demand": {"A": 2, "B": 1}})
    with suppress(InputError):
        line.encode(solution_from_bytes("f", data, line))
    with suppress(InputError):
        problem = load_bytes("f", data, ReadOptions(**options)).problem
        assert registry.problem_from_dict(problem.to_dict()) == problem


@cache
def small_problems():
    examples = [min(registry.family(kind).examples(), key=size) for kind in registry.KINDS]
    return [example.problem for example in examples]


def size(example):
    return len(str(example.problem.to_dict()))


junk = st.recursive(
    st.none() | st.booleans() | st.integers(-2, 10**30) | st.floats(0, 9) | names,
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(names, inner, max_size=2),
    max_leaves=3,
)


@settings(max_examples=200)
@given(st.data(), junk, st.sampled_from(OPTIONS))
def test_any_value_in_any_place_gives_a_problem_or_our_own_error(data, value, options):
    content = holder = data.draw(st.sampled_from(small_problems())).to_dict()
    key = data.draw(st.sampled_from([*content, "origin"]))
    while key != "origin" and isinstance(holder[key], dict | list) and data.draw(st.booleans()):
        holder = holder[key]
        key = data.draw(st.sampled_from([*holder] if type(holder) is dict else range(len(holder))))
    holder[key] = value
    with suppress(InputError):
        problem = load_bytes("f", json.dumps(content).encode(), ReadOptions(**options)).problem
        assert problem.kind in registry.KINDS


@settings(max_examples=200)
@given(st.data())
def test_any_text_in_any_cell_gives_a_problem_or_our_own_error(data):
    problem = data.draw(st.sampled_from(small_problems()))
    tables = list(problem_tables(problem))
    index = data.draw(st.integers(0, len(tables) - 1))
    table = tables[index]
    rows = [list(table.header), *map(list, table.rows), [None] * len(table.header)]
    row = data.draw(st.sampled_from(rows))
    row[data.draw(st.integers(0, len(row) - 1))] = data.draw(st.none() | names | st.floats())
    tables[index] = type(table)(table.name, tuple(rows[0]), tuple(map(tuple, rows[1:])))
    with suppress(InputError):
        assert problem_from_tables(problem.kind, tables).kind == problem.kind
