"""The dashboard's flows in real Chromium."""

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
    editor,
    paste,
    pick_algorithms,
    pick_example,
    press,
    run_entry,
    run_tool,
    turn_to,
    type_into,
    upload,
)

pytestmark = pytest.mark.xdist_group("browser")


def test_first_start_opens_on_a_solved_example(board, visit):
    board.open()
    page = visit()
    expect(page.locator("#heading h1")).to_have_text("Assembly shift")
    expect(page.locator("#plan-title")).to_contain_text("Plan: setups")
    expect(page.locator("#plan")).to_contain_text("Hatchback")
    page.get_by_role("button", name="Switch between light and dark").click()
    expect(page.locator("html")).to_have_attribute("data-mantine-color-scheme", "dark")


def test_typing_pasting_and_comparing(visit):
    page = editor(visit)
    paste(page, 0, 0, f'product\tdemand\r\n{MARKUP}\t4\r\n"Pipe 2"""\t3\r\n')
    expect(page.locator("#size")).to_contain_text("Up to 35 plans")
    expect(page.locator("#size")).to_contain_text("A proof is within reach")
    expect(cell(page, 1, 0)).to_have_text(MARKUP)
    expect(cell(page, 2, 0)).to_have_text('Pipe 2"')

    paste(page, 3, 0, "C\tmany")
    expect(page.locator("#sheet-error")).to_contain_text("row 3, column 'demand': 'many'")
    expect(cell(page, 3, 1)).to_have_text("many")
    press(page, "Undo")
    expect(page.locator("#sheet-error")).to_be_empty()
    paste(page, 3, 0, "C\t1")
    expect(page.locator("#size")).to_contain_text("8 units of 3 products")

    page.get_by_label("Name", exact=True).fill("Pipes")
    pick_algorithms(page, "annealing")
    page.get_by_text("Settings of annealing").click()
    page.get_by_label("Iterations").fill("0")
    expect(page.locator("#algorithm-settings")).to_contain_text("must be at least 1")
    press(page, "Solve")
    expect(page.locator("#run-error")).to_contain_text("iterations is '0'")
    page.get_by_label("Iterations").fill("1")
    page.get_by_label("Cooling rate").fill("0.2")
    type_into(page, 3, 1, "3")  # Solve must see a cell that is still being typed in
    press(page, "Solve")

    expect(page.locator("#heading")).to_contain_text("10 units of 3 products")
    expect(run_entry(page, "Pipes · exact")).to_have_class(re.compile("done"))
    expect(page.locator("#frontier .legend")).to_contain_text("Void")
    turn_to(page, "Compare")
    exact = page.locator("#comparison tr", has_text="Pipes · exact")
    expect(exact).to_contain_text("0 (0%)0.00%100.0000100.00%")
    expect(page.locator("#comparison .js-plotly-plot")).to_have_count(2)


def test_uploads(visit, tmp_path):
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

    upload(page, "problem-file", day_csv=day)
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
    pick_algorithms(page, "local-search", "enumeration")
    page.get_by_label("Time limit").fill("600")
    press(page, "Solve")
    expect(run_entry(page, "Renault day · enumeration").locator(".error")).to_contain_text("auto")
    expect(page.locator("#heading")).to_contain_text("Running")
    expect(page.locator("#plan-title")).to_contain_text("Plan: setups")
    press(page, "Stop")
    expect(page.locator("#heading")).to_contain_text("Stopped early")
    expect(run_entry(page, "Renault day · local-search")).to_contain_text("not proven")
    (file,) = board.workspace.folder.glob("*.json")
    assert len(frontier.read_result(file).points) > 1


def test_what_if_and_keeping_runs(board, visit):
    (board.workspace.folder / "torn.json").write_text('{"format": 1, "prob')
    page = editor(visit)
    expect(run_entry(page, "torn")).to_contain_text("not a readable run")
    page.locator("#kind").click()
    page.get_by_role("option", name="Re-sequencing").click()
    expect(page.locator("#size")).to_contain_text(re.compile("60 units.*processes"))
    pick_example(page, "ten-processes")
    page.locator("#vary").click()
    page.get_by_role("option", name="Buffer").click()
    page.get_by_label("Values to try").fill("1, 2")
    press(page, "Solve")
    legend = page.locator("#frontier .legend")
    for places in (1, 2):
        name = f"Ten processes, buffer {places}"
        expect(run_entry(page, name)).to_have_class(re.compile("done"))
        expect(legend).to_contain_text(name)
    expect(page.locator("#plan")).to_contain_text("Moved by the buffer")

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
    assert len(list(board.workspace.folder.glob("*.json"))) == 2


def test_every_family_is_entered_solved_and_drawn(visit):
    page = editor(visit)
    page.get_by_label("Time limit").fill("0.3")
    for kind in registry.KINDS:
        example = registry.family(kind).examples()[0]
        turn_to(page, "Problem")
        pick_example(page, example.name)
        press(page, "Solve")
        expect(page.locator("#heading h1")).to_have_text(example_title(example))
        layout = example.problem.layout(example.problem.decode(example.problem.random_genes(0)))
        expect(page.locator("#plan")).to_contain_text(layout.output[0].product)
        for resource in layout.resources[-1:]:
            expect(page.locator("#plan")).to_contain_text(resource.name)
    expect(page.locator("#frontier")).to_contain_text("job-based")

    turn_to(page, "Problem")
    page.get_by_text("Weighted sum").click()
    press(page, "Solve")
    expect(page.locator("#plan-title")).to_contain_text("weighted")
