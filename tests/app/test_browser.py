"""The dashboard's flows in real Chromium."""

import csv
import json
import re

import openpyxl
import pytest
from playwright.sync_api import expect

import frontier
from frontier.app.views.editor import example_title
from frontier.problems import Line, registry

pytestmark = pytest.mark.xdist_group("browser")

MARKUP = "<b>x</b>"
SMALL = Line({MARKUP: 5, "B": 4, "C": 3})


def saved(board, name, result):
    frontier.write(result, board.workspace.folder / f"{name}.json")
    board.workspace.scan()
    return result


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def turn_to(page, name):
    page.get_by_role("tab", name=name, exact=True).click()


def run_entry(page, name):
    return page.locator(".run", has=page.get_by_role("button", name=name, exact=True))


def run_tool(page, name, tool):
    run_entry(page, name).hover()
    run_entry(page, name).get_by_role("button", name=tool).click()


def editor(visit):
    page = visit()
    turn_to(page, "Problem")
    expect(page.locator("#size")).to_contain_text("plans")
    return page


def pick_example(page, name):
    example = registry.examples()[name]
    page.get_by_role("button", name="Pick an example").click()
    page.locator(f".tile[data-subject={name}]").click()
    expect(page.locator("#size")).to_contain_text(example.problem.describe())
    expect(page.locator("#first-objective")).not_to_have_value("")
    expect(page.get_by_role("dialog")).to_have_count(0)


def pick_algorithms(page, *names):
    field = page.locator("#algorithms")
    field.press("Backspace")
    for name in names:
        field.fill(name)
        page.get_by_role("option").filter(has=page.get_by_text(name, exact=True)).click()
    field.blur()


def cell(page, row, column):
    return page.locator(f'#sheet [row-index="{row}"] [col-id="c{column}"]')


def type_into(page, row, column, text):
    cell(page, row, column).dblclick()
    page.locator("#sheet input[type=text]").fill(text)


def paste(page, row, column, text):
    page.evaluate("text => navigator.clipboard.writeText(text)", text)
    cell(page, row, column).click()
    page.keyboard.press("ControlOrMeta+V")


def upload(page, field, **files):
    payload = [
        {"name": name.replace("_", "."), "mimeType": "text/plain", "buffer": text.encode()}
        for name, text in files.items()
    ]
    page.locator(f"[data-upload={field}] input").set_input_files(payload)


def click_point(page, index):
    """Click a point of the chart's first run, as a mouse does."""
    expect(page.locator("#plan .main-svg").first).to_be_visible()
    point = page.locator("#frontier .scatterlayer .points:has(.point)").first.locator(".point")
    page.locator("#frontier").scroll_into_view_if_needed()
    box = point.nth(index).bounding_box()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    expect(page.locator("#frontier .hovertext")).to_be_visible()
    page.mouse.down()
    page.mouse.up()


def download(page, item, menu=True):
    with page.expect_download() as waiting:
        if menu:
            press(page, "Download")
        page.get_by_role("menuitem" if menu else "button", name=item, exact=True).click()
    file = waiting.value
    return file.path().rename(file.path().with_name(file.suggested_filename))


def csv_rows(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines()))


def test_first_start_opens_on_a_solved_example(board, visit):
    board.open()
    page = visit()
    expect(page.locator("#heading h1")).to_have_text("Assembly shift")
    expect(page.locator("#plan-title")).to_contain_text("Plan: setups")
    expect(page.locator("#plan")).to_contain_text("Hatchback")
    page.get_by_role("button", name="Switch between light and dark").click()
    expect(page.locator("html")).to_have_attribute("data-mantine-color-scheme", "dark")


def test_choosing_a_point(board, visit):
    result = saved(board, "small", frontier.solve(SMALL, "enumeration"))
    page = visit()
    title = page.locator("#plan-title")
    expect(title).to_contain_text(f"setups {result.knee().values['setups']},")
    expect(page.locator("#plan .legend").first).to_contain_text(MARKUP)

    click_point(page, 0)
    expect(title).to_contain_text("setups 3,")
    gain = result.points[0].values["usage"] - result.points[1].values["usage"]
    expect(page.locator("#point")).to_contain_text(f"One more setup cuts usage by {gain:.0f}")
    press(page, "Pin")
    expect(page.locator("#side-by-side")).to_contain_text("Select another point")

    page.locator("#points").get_by_text("Usage").click()
    first_row = page.locator('#points [row-index="0"] [col-id=setups]')
    expect(first_row).to_have_text("12")
    first_row.click()
    expect(title).to_contain_text("setups 12,")
    press(page, "Pin")
    expect(page.locator("#side-by-side table")).to_contain_text("+9")
    press(page, "Previous point")
    expect(title).to_contain_text(f"setups {result.points[-2].values['setups']},")

    page.get_by_label("Setups at most").fill("2")
    expect(page.locator("#limit-error")).to_contain_text("The least found is setups 3")
    page.get_by_label("Setups at most").fill("7")
    expect(title).to_contain_text("setups 7,")
    page.get_by_label("Log axis").click()
    page.wait_for_function(
        "document.querySelector('#frontier .js-plotly-plot').layout.yaxis.type === 'log'"
    )

    other = visit()
    expect(other.locator("#point")).to_contain_text("knee")
    page.reload()
    expect(title).to_contain_text("setups 7,")
    expect(page.locator("#side-by-side table")).to_contain_text("+9")
    expect(other.locator("#side-by-side")).to_be_empty()


def test_my_plan_and_downloads(board, visit):
    result = saved(board, "small", frontier.solve(SMALL, "enumeration"))
    page = visit()
    turn_to(page, "My plan")
    expect(page.locator("#savings")).to_contain_text("Enter the plan")
    page.locator("#plan-text").fill("B,B,C")
    press(page, "Score it")
    expect(page.locator("#plan-file-error")).to_contain_text("but the demand is 5")
    expect(page.locator("#plan-text")).to_have_value("B,B,C")

    mine = [*[MARKUP] * 5, *"BBBCBCC"]
    page.locator("#plan-text").fill("\n".join(mine))
    press(page, "Score it")
    expect(page.locator("#frontier")).to_contain_text("My plan")
    best = result.savings({"sequences": [mine]})["setups"].values["setups"]
    saving = page.locator("#savings p", has_text=f"Cut setups by {5 - best}")
    saving.get_by_role("button").click()
    expect(page.locator("#plan-title")).to_contain_text(f"setups {best},")

    plan = download(page, "CSV", menu=False)
    expected = result.best_within(setups=best).solution["sequences"][0]
    assert [row["product"] for row in csv_rows(plan)] == expected
    assert openpyxl.load_workbook(download(page, "Workbook", menu=False)).sheetnames
    upload(page, "plan-file", plan_csv=plan.read_text(encoding="utf-8"))
    expect(page.locator("#savings")).to_contain_text("No point of this run beats your plan")

    assert len(csv_rows(download(page, "Frontier (CSV)"))) == len(result.points)
    press(page, "Download")
    page.get_by_role("menuitem", name="Ticked points").click()
    expect(page.get_by_text("No point is ticked")).to_be_visible()
    for row in (0, 2):
        page.locator(f'#points [row-index="{row}"]').get_by_role("checkbox").check()
    assert [row["setups"] for row in csv_rows(download(page, "Ticked points (CSV)"))] == ["3", "5"]

    report = visit(download(page, "Report (HTML)").as_uri())
    expect(report.locator(".legend", has_text=MARKUP).first).to_be_visible()
    expect(report.locator("main b")).to_have_count(0)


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
    turn_to(page, "My plan")
    expect(page.locator("#savings")).to_contain_text("order of the rows in your file")
    expect(page.locator("#frontier")).to_contain_text("My plan")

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


def test_plotlys_full_layout_places_the_ring_on_the_chart(board, visit):
    saved(board, "Small", frontier.solve(SMALL))
    expect(visit().locator("#ring")).to_be_visible()
