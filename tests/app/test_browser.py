"""The Problem and Compare views in real Chromium."""

import json
import re

import pytest
from playwright.sync_api import expect

import frontier
from frontier.app.views.editor import example_title
from frontier.problems import registry
from tests.app.driving import (
    MARKUP,
    SMALL,
    cell,
    choose,
    csv_rows,
    download,
    editor,
    paste,
    pick_algorithms,
    pick_example,
    press,
    run_entry,
    run_tool,
    turn_to,
    type_cells,
    type_into,
    unfold,
    upload,
)

pytestmark = pytest.mark.xdist_group("browser")


@pytest.fixture
def board(shared_board):
    """One server for all tests, each of which finds its workspace empty."""
    yield shared_board
    for record in shared_board.workspace.records():
        shared_board.workspace.delete(record)


def open_table(page, name):
    page.locator("#sheet-name").get_by_text(name, exact=True).click()


def solved(board, page, name):
    expect(run_entry(page, name)).to_have_class(re.compile("done"))
    return next(record.result for record in board.workspace.records() if record.name == name)


def test_first_start_opens_on_a_solved_example(board, visit):
    board.open()
    page = visit()
    expect(page.locator("#heading h1")).to_have_text("Assembly shift")
    expect(page.locator("#plan-title")).to_contain_text("Plan: setups")
    expect(page.locator("#plan")).to_contain_text("Hatchback")
    page.get_by_role("button", name="Switch between light and dark").click()
    expect(page.locator("html")).to_have_attribute("data-mantine-color-scheme", "dark")


def test_typing_and_pasting_into_the_tables(board, visit):
    page = editor(visit)
    page.set_viewport_size({"width": 1366, "height": 660})
    expect(page.locator("#solve")).to_be_in_viewport()
    expect(page.locator("#seed")).to_be_hidden()
    paste(page, 0, 0, f'product\tdemand\r\n{MARKUP}\t4\r\n"Pipe 2"""\t3\r\nTotal\t7\r\n')
    expect(page.locator("#size")).to_contain_text("Up to 35 plans")
    expect(page.locator("#size")).to_contain_text("A proof is within reach")
    expect(cell(page, 1, 0)).to_have_text(MARKUP)
    expect(cell(page, 2, 0)).to_have_text('Pipe 2"')

    cell(page, 3, 0).click()
    type_cells(page, "C\t123\nD\t456\nE\tmany\n")
    expect(page.locator("#sheet-error")).to_contain_text("row 5, column 'demand': 'many'")
    expect(page.locator("#sheet-error")).to_be_in_viewport()
    open_table(page, "Settings")
    press(page, "Show")
    expect(page.get_by_label("Row 5, demand: many")).to_be_focused()
    type_cells(page, "78\n")
    expect(page.locator("#size")).to_contain_text("664 units of 5 products")
    for _ in range(5):
        page.keyboard.press("ControlOrMeta+z")
    expect(page.locator("#size")).to_contain_text("130 units of 3 products")
    paste(page, 3, 0, "C\t1")
    expect(page.locator("#size")).to_contain_text("8 units of 3 products")

    open_table(page, "Changeovers")
    expect(cell(page, 0, 1)).to_have_text(MARKUP)
    expect(cell(page, 3, 0)).to_have_text("C")
    cell(page, 1, 2).click()
    type_cells(page, "x\t5\n")
    open_table(page, "Demand")
    expect(cell(page, 3, 1)).to_have_text("1")
    page.get_by_label("Name", exact=True).fill("Pipes")
    type_into(page, 3, 1, "3")  # Solve must see a cell that is still being typed in
    press(page, "Solve")
    problem = solved(board, page, "Pipes").problem.to_dict()
    assert problem["demand"] == {MARKUP: 4, 'Pipe 2"': 3, "C": 3}
    assert (problem["forbidden"], problem["changeovers"][0][2]) == ([[MARKUP, 'Pipe 2"']], 5)


def test_settings_seeds_and_comparing(visit):
    page = editor(visit)
    paste(page, 0, 0, "product\tdemand\nA\t4\nB\t3\nC\t3")
    expect(page.locator("#size")).to_contain_text("10 units of 3 products")
    page.get_by_label("Name", exact=True).fill("Pipes")
    unfold(page, "Advanced")
    pick_algorithms(page, "annealing")
    page.get_by_text("Settings of annealing").click()
    page.get_by_label("Iterations").fill("0")
    expect(page.locator("#algorithm-settings")).to_contain_text("must be at least 1")
    press(page, "Solve")
    expect(page.locator("#run-error")).to_contain_text("iterations is '0'")
    page.get_by_label("Iterations").fill("1")
    page.get_by_label("Cooling rate").fill("0.2")
    press(page, "Solve")
    expect(run_entry(page, "Pipes · exact")).to_have_class(re.compile("done"))
    expect(page.locator("#frontier .legend")).to_contain_text("Void")
    turn_to(page, "Compare")
    exact = page.locator("#measures tr", has_text="Pipes · exact")
    expect(exact).to_contain_text("0 (0%)0.00%100.0000100.00%")
    expect(page.locator("#comparison .js-plotly-plot")).to_have_count(2)

    expect(page.locator("#rival-subject")).to_contain_text("“Pipes”")
    page.locator("#rival-seeds").fill("2")
    page.locator("#rival-budget").fill("90")
    page.locator("#run-seeds").press("Enter")
    expect(page.locator("#spread tbody")).to_contain_text(re.compile("auto290 s.*100.00% ± 0.00%"))
    expect(run_entry(page, "Pipes · auto, seed 1")).to_have_class(re.compile("done"))
    rows = csv_rows(download(page, "Table (CSV)", menu=False))
    assert [(row["seed"], row["budget"]) for row in rows[1:]] == [("0", "90"), ("1", "90")]


def test_an_upload_asks_and_is_remembered(board, visit):
    page = editor(visit)
    orders = f"Ref,Thing,N1,N2,Due\nS1,{MARKUP},2,9,2027-03-02\nS2,B,3,8,2027-03-01\n"
    upload(page, "problem-file", monday_csv=orders)
    expect(page.locator("#read-title")).to_have_text("monday.csv is not read yet")
    expect(page.locator("#read-questions")).not_to_contain_text("--")
    expect(page.locator("#read-columns")).to_contain_text(MARKUP)
    press(page, "Solve")
    expect(page.locator("#run-error")).to_contain_text("not read yet")
    for heading, role in {"Thing": "Product", "Ref": "Identifier", "N1": "Quantity"}.items():
        choose(page, f"input[aria-label='Role of {heading}']", role)
        expect(page.locator(f"#read-columns th.role-{role.lower()}")).to_have_text(heading)
    choose(page, "input[aria-label='Role of N2']", "Carried")
    expect(page.locator("#size")).to_contain_text("5 units of 2 products")
    expect(page.get_by_label("Encoding")).to_be_hidden()
    page.get_by_label("Per day").fill("3")
    page.get_by_label("Per day").press("Enter")
    expect(page.get_by_label("Workdays")).to_be_visible()

    upload(page, "problem-file", tuesday_csv=orders.replace(",2,9", ",1,9"))
    expect(page.locator("#remembered")).to_be_visible()
    expect(page.locator("#size")).to_contain_text("4 units of 2 products")
    press(page, "Solve")
    problem = solved(board, page, "tuesday").problem
    assert (problem.origin.calendar.per_day, problem.origin.identifiers["B"][0]) == (3, "S2")
    turn_to(page, "Problem")
    press(page, "Forget")
    expect(page.locator("#read-title")).to_have_text("tuesday.csv is not read yet")


def test_uploads_and_pasted_orders(visit, tmp_path):
    page = editor(visit)
    day = "vin,colour\n" + "".join(f"V{n},{name}\n" for n, name in enumerate("AABABBCC"))
    for _ in range(2):
        upload(page, "problem-file", day_csv=day)
        expect(page.locator("#size")).to_contain_text("8 units of 3 products")
        paste(page, 4, 0, "D\t2")
        expect(page.locator("#size")).to_contain_text("10 units of 4 products")

    upload(page, "problem-file", bad_json='{"kind": "line", "demand": {"A": -1}}')
    expect(page.locator("#problem-file-error")).to_contain_text("The demand for 'A' is -1")
    expect(cell(page, 4, 0)).to_have_text("D")
    large = tmp_path / "large.csv"
    with large.open("wb") as file:
        file.truncate(51_000_000)
    page.locator("[data-upload=problem-file] input").set_input_files(large)
    expect(page.locator("#problem-file-error")).to_contain_text("above the limit of 50 MB")

    paste(page, 0, 0, day.replace(",", "\t"))
    expect(page.locator("#read-title")).to_have_text("Pasted cells")
    expect(page.locator("#size")).to_contain_text("8 units of 3 products")
    press(page, "Solve")
    turn_to(page, "My plans")
    expect(page.locator("#savings")).to_contain_text("order of the rows in your file")
    expect(page.locator("#own-marks")).to_contain_text("My plan")

    turn_to(page, "Problem")
    upload(page, "problem-file", kept_json=json.dumps(frontier.solve(SMALL).to_dict()))
    expect(run_entry(page, "kept")).to_contain_text("proven")


def test_stop_keeps_the_frontier_and_a_failure_harms_no_other_run(board, visit):
    page = editor(visit)
    pick_example(page, "renault-day")
    unfold(page, "Advanced")
    pick_algorithms(page, "local-search", "enumeration")
    page.locator("#time-limit").fill("600")
    press(page, "Solve")
    expect(run_entry(page, "Renault day · enumeration").locator(".error")).to_contain_text("auto")
    expect(page.locator("#heading")).to_contain_text("Running")
    expect(page.locator("#plan-title")).to_contain_text("Plan: setups")
    press(page, "Stop")
    expect(page.locator("#heading")).to_contain_text("Stopped early")
    expect(run_entry(page, "Renault day · local-search")).to_contain_text("not proven")
    (file,) = board.workspace.folder.glob("[!.]*.json")
    assert len(frontier.read_result(file).points) > 1


def test_limits_and_a_run_without_a_plan(visit):
    page = editor(visit)
    paste(page, 0, 0, "product\tdemand\nA\t4\nB\t3\nC\t2")
    expect(page.locator("#size")).to_contain_text("9 units of 3 products")
    unfold(page, "Limits")
    page.get_by_label("Usage at most").fill("30")
    unfold(page, "What if")
    choose(page, "#vary", "Setups at most")
    page.get_by_label("Values to try").fill("2, 3, 4")
    press(page, "Solve")
    name = "Assembly shift, setups ≤ 2, usage ≤ 30"
    expect(run_entry(page, name)).to_contain_text(re.compile("No plan exists.*setups"))
    turn_to(page, "Compare")
    expect(page.locator("#steps")).to_contain_text("The least usage falls by 12.89")
    expect(page.locator("#comparison")).to_contain_text("Runs without a plan")
    run_tool(page, name, "Reopen its problem")
    expect(page.locator("#limits-set")).to_have_text("setups ≤ 2, usage ≤ 30")


def test_what_if_and_keeping_runs(board, visit):
    (board.workspace.folder / "torn.json").write_text('{"format": 1, "prob')
    page = editor(visit)
    expect(run_entry(page, "torn")).to_contain_text("not a readable run")
    choose(page, "#kind", "Re-sequencing")
    expect(page.locator("#size")).to_contain_text(re.compile("60 units.*processes"))
    pick_example(page, "ten-processes")
    unfold(page, "What if")
    choose(page, "#vary", "Buffer")
    page.get_by_label("Values to try").fill("1, 2")
    press(page, "Solve")
    legend = page.locator("#frontier .legend")
    for places in (1, 2):
        name = f"Ten processes, buffer {places}"
        expect(run_entry(page, name)).to_have_class(re.compile("done"))
        expect(legend).to_contain_text(name)
    expect(page.locator("#plan")).to_contain_text("Moved by the buffer")
    expect(page.locator("#vary")).to_have_value("")

    run_tool(page, name, "Rename")
    page.locator("#new-name").fill(MARKUP)
    page.locator("#new-name").press("Enter")
    expect(legend).to_contain_text(MARKUP)
    page.get_by_role("checkbox", name=f"Show {MARKUP}").click()
    expect(legend).not_to_contain_text(MARKUP)
    run_tool(page, MARKUP, "Reopen its problem")
    expect(page.locator("#size")).to_contain_text("buffer 2")
    run_tool(page, MARKUP, "Delete")
    page.locator("#delete").click()
    expect(run_entry(page, MARKUP)).to_have_count(0)
    assert len(list(board.workspace.folder.glob("[!.]*.json"))) == 2


def test_every_family_is_entered_solved_and_drawn(visit):
    page = editor(visit)
    page.locator("#time-limit").fill("0.3")
    for kind in registry.KINDS:
        example = registry.family(kind).examples()[0]
        turn_to(page, "Problem")
        pick_example(page, example.name)
        press(page, "Solve")
        expect(page.locator("#heading h1")).to_have_text(example_title(example))
        layout = example.problem.layout(example.problem.decode(example.problem.random_genes(0)))
        expect(page.locator("#plan")).to_contain_text(
            layout.output[0].group or layout.output[0].product
        )
        for resource in layout.resources[-1:]:
            expect(page.locator("#plan")).to_contain_text(resource.name)
        if kind == "customer-orders":
            expect(page.locator("#frontier")).to_contain_text("job-based")

    turn_to(page, "Problem")
    unfold(page, "Advanced")
    page.get_by_text("Weighted sum", exact=True).click()
    press(page, "Solve")
    expect(page.locator("#plan-title")).to_contain_text("weighted")
