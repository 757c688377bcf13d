"""The Explore view in real Chromium."""

import re

import openpyxl
import pytest
from playwright.sync_api import expect

import frontier
from frontier.problems import Line, registry
from tests.app.driving import (
    MARKUP,
    SMALL,
    click_point,
    csv_rows,
    download,
    press,
    saved,
    turn_to,
    upload,
)
from tests.pages import ROOT

pytestmark = pytest.mark.xdist_group("browser")


@pytest.fixture
def board(shared_board):
    return shared_board


@pytest.fixture
def explore(board, visit):
    """Saves a result, and opens a laptop's tab on it: a new tab shows the newest run."""

    def open_run(name, result):
        saved(board, name, result)
        page = visit()
        page.set_viewport_size({"width": 1366, "height": 768})
        expect(page.locator("#heading h1")).to_have_text(name)
        return page

    return open_run


def keys(page, *pressed):
    for key in pressed:
        page.keyboard.press(key)


def save_plan(page, item):
    with page.expect_download() as waiting:
        press(page, "Save plan")
        page.get_by_role("menuitem", name=item, exact=True).click()
    return waiting.value.path().rename(
        waiting.value.path().with_name(waiting.value.suggested_filename)
    )


def test_choosing_a_point(explore, visit):
    result = frontier.solve(SMALL, "enumeration")
    page = explore("choosing", result)
    title = page.locator("#plan-title")
    expect(title).to_contain_text(f"setups {result.knee().values['setups']},")
    expect(page.locator("#plan .legend").first).to_contain_text(MARKUP)
    expect(page.locator("#ring")).to_be_visible()  # placed by Plotly's private _fullLayout
    assert page.locator("#frontier .nsewdrag").bounding_box()["height"] > 280
    last_card = page.locator("#plan-card").element_handle()
    page.wait_for_function(
        "card => document.documentElement.scrollHeight - scrollY"
        " - card.getBoundingClientRect().bottom < 40",
        arg=last_card,
    )

    click_point(page, 0)
    expect(title).to_contain_text("setups 3,")
    gain = result.points[0].values["usage"] - result.points[1].values["usage"]
    expect(page.locator("#point")).to_contain_text(f"One more setup cuts usage by {gain:.0f}")
    press(page, "Pin")
    expect(page.locator("#side-by-side")).to_contain_text("Select another plan")

    turn_to(page, "All plans")
    page.locator("#points").get_by_text("Usage").click()
    first_row = page.locator('#points [row-index="0"] [col-id=setups]')
    expect(first_row).to_have_text("12")
    first_row.click()
    expect(title).to_contain_text("setups 12,")
    turn_to(page, "Choose")
    press(page, "Pin")
    expect(page.locator("#side-by-side table")).to_contain_text("+9")
    press(page, "Previous plan")
    expect(title).to_contain_text(f"setups {result.points[-2].values['setups']},")

    page.locator("#explore").get_by_label("Setups at most").fill("2")
    expect(page.locator("#limit-error")).to_contain_text("The least found is setups 3")
    page.locator("#explore").get_by_label("Setups at most").fill("7")
    expect(title).to_contain_text("setups 7,")
    page.locator("#explore").get_by_label("Usage at most").fill(
        str(result.points[-1].values["usage"] + 0.01)
    )
    expect(page.locator("#limit-error")).to_contain_text("together")
    page.get_by_label("Log axis").click()
    page.wait_for_function(
        "document.querySelector('#frontier .js-plotly-plot').layout.yaxis.type === 'log'"
    )

    other = visit()
    expect(other.locator("#point")).to_contain_text("best balance")
    page.reload()
    expect(title).to_contain_text("setups 7,")
    expect(page.locator("#side-by-side table")).to_contain_text("+9")
    expect(other.locator("#side-by-side")).to_be_empty()


def test_my_plan_and_downloads(explore, visit):
    result = frontier.solve(SMALL, "enumeration")
    page = explore("mine", result)
    turn_to(page, "My plans")
    expect(page.locator("#savings")).to_contain_text("Enter the plan")
    page.locator("#plan-text").fill("B,B,C")
    press(page, "Score it")
    expect(page.locator("#plan-file-error")).to_contain_text("but the demand is 5")
    expect(page.locator("#plan-text")).to_have_value("B,B,C")

    mine = [*[MARKUP] * 5, *"BBBCBCC"]
    page.locator("#plan-text").fill("\n".join(mine))
    press(page, "Score it")
    expect(page.locator("#own-marks")).to_contain_text("My plan")
    expect(page.locator("#plan-title")).to_contain_text("My plan: setups 5,")
    best = result.savings({"sequences": [mine]})["setups"].values["setups"]
    saving = page.locator("#savings p", has_text=f"Cut setups by {5 - best}")
    saving.get_by_role("button").click()
    expect(page.locator("#plan-title")).to_contain_text(f"setups {best},")

    plan = save_plan(page, "Unit list (CSV)")
    expected = result.best_within(setups=best).solution["sequences"][0]
    assert [row["product"] for row in csv_rows(plan)] == expected
    assert openpyxl.load_workbook(save_plan(page, "Unit list (workbook)")).sheetnames
    upload(page, "plan-file", plan_csv=plan.read_text(encoding="utf-8"))
    expect(page.locator("#savings")).to_contain_text("No plan of this run beats it")

    assert len(csv_rows(download(page, "All plans (CSV)"))) == len(result.points)
    press(page, "Download")
    page.get_by_role("menuitem", name="Ticked plans").click()
    expect(page.get_by_text("No plan is ticked")).to_be_visible()
    turn_to(page, "All plans")
    for row in (0, 2):
        page.locator(f'#points [row-index="{row}"]').get_by_role("checkbox").check()
    assert [row["setups"] for row in csv_rows(download(page, "Ticked plans (CSV)"))] == ["3", "5"]

    report = visit(download(page, "Report (HTML)").as_uri())
    expect(report.locator(".legend", has_text=MARKUP).first).to_be_visible()
    expect(report.locator("main b")).to_have_count(0)


def test_adjusting_by_mouse_and_keyboard_then_handing_over(explore):
    today = (MARKUP, MARKUP, MARKUP, "B", "B", "C", MARKUP, "B")
    numbers = {MARKUP: ("1", "2", "3", "4"), "B": ("5", "6", "7"), "C": ("8",)}
    origin = {"current": today, "identifiers": numbers}
    line = Line({MARKUP: 4, "B": 3, "C": 1}, max_run=3, origin=origin)
    page = explore("adjusting", frontier.solve(line, "enumeration"))
    page.locator("#own-marks").get_by_role("button", name="My plan").click()
    expect(page.locator("#plan-title")).to_contain_text("My plan: setups 5")
    turn_to(page, "Adjust")
    runs = page.locator("#board").get_by_role("option")

    def shows(text):
        expect(runs).to_have_text([run.replace("A", MARKUP) for run in text.split()])

    shows("A3 B2 C1 A1 B1")
    runs.nth(3).drag_to(runs.nth(1), target_position={"x": 4, "y": 10})
    shows("A3 A1 B2 C1 B1")
    expect(page.locator("#adjust-scores")).to_contain_text("Setups 4−1")
    expect(page.locator("#adjust-rules")).to_contain_text("runs 4 times in a row")
    expect(page.locator("#own-marks")).to_contain_text("Adjusted 1 (breaks a rule)")
    press(page, "Undo")
    shows("A3 B2 C1 A1 B1")
    expect(page.locator("#adjust-rules")).to_be_empty()
    runs.nth(2).click()
    press(page, "Swap with")
    runs.nth(4).click()
    shows("A3 B2 B1 A1 C1")

    keys(page, "Home", "s")
    page.get_by_label("Split after").fill("2")
    keys(page, "Enter", "Shift+ArrowRight", "Shift+ArrowRight", "Shift+ArrowLeft")
    shows("A2 B2 A1 B1 A1 C1")
    keys(page, "ArrowLeft", "l", "End", "m", "Home", "Enter")
    expect(page.locator("#adjust-status")).to_contain_text("locked up to position 4")
    keys(page, "End", "x", "ArrowLeft", "Enter", "Control+z", "Control+y")
    shows("A2 B2 A1 B1 C1 A1")
    expect(page.locator("#plan-title")).to_contain_text("Adjusted 1: setups 6")

    press(page, "Pin")
    expect(page.locator("#side-by-side")).to_contain_text("Adjusted 1")
    page.reload()
    turn_to(page, "Run list")
    expect(page.locator('#run-list [row-index="0"]')).to_contain_text(MARKUP)
    listed = csv_rows(save_plan(page, "Run list (CSV)"))
    assert [row["quantity"] for row in listed] == ["2", "2", "1", "1", "1", "1"]
    with page.expect_popup() as printed:
        page.get_by_role("link", name="Print").click()
    expect(printed.value.locator("table").last).to_contain_text("5, 6")

    turn_to(page, "My plans")
    press(page, "Delete Adjusted 1")
    page.locator("#drop").click()
    expect(page.locator("#own-marks")).to_have_text("My plan")
    expect(page.locator("#side-by-side")).to_be_empty()


def test_limits_a_third_objective_no_plan_and_help(board, explore):
    cars = registry.examples()["car-plant"].problem
    found = frontier.solve(cars, "annealing", limits={"usage": 1e9}, time_limit=0.2)
    page = explore("cars", found)
    expect(page.locator("#heading")).to_contain_text("Usage at most 1,000,000,000")
    page.locator("#colour-by").click()
    page.get_by_role("option", name="Colour by usage").click()
    expect(page.locator("#frontier .colorbar")).to_contain_text("Usage")
    turn_to(page, "Adjust")
    expect(page.locator("#board .chip").first).to_contain_text(
        re.compile("|".join(cars.groups.values()))
    )

    saved(board, "none", frontier.solve(SMALL, "enumeration", limits={"setups": 2}))
    press(page, "none")
    expect(page.locator("#heading")).to_contain_text("No plan exists")
    expect(page.locator("#heading .error")).to_contain_text("setups at most 2")
    page.get_by_role("checkbox", name="Show cars").click()
    with page.expect_popup() as opened:
        page.get_by_role("link", name="Help").click()
    expect(opened.value.locator(":target h2")).to_have_text("Explore")


def test_the_table_follows_and_planning_again_by_keyboard(board, explore):
    result = frontier.solve(frontier.read(ROOT / "examples" / "orders.csv"))
    page = explore("noon", result)
    expect(page.locator("#plan .main-svg").first).to_be_visible()
    page.locator("#explore").get_by_label("Setups at most").fill("28")
    expect(page.locator("#plan-title")).to_contain_text("setups 28,")
    turn_to(page, "All plans")
    expect(page.locator('#points [row-id^="28 "]').first).to_be_in_viewport()

    page.get_by_role("tab", name="Picture").press("ArrowLeft")
    expect(page.locator("#again-hint")).to_contain_text("stays as it is")
    page.get_by_label("Units already built").fill("99")
    press(page, "Solve again")
    expect(page.locator("#again-error")).to_contain_text("“Units already built” is 99")
    page.get_by_label("Units already built").fill("10")
    for text in ("", "Van", "2", MARKUP):
        page.keyboard.press("Tab")
        page.keyboard.insert_text(text)
    keys(page, "Tab", "Tab", "Enter")
    expect(page.locator("#change-list")).to_contain_text(f"Rush order {MARKUP}: 2 × Van")
    keys(page, "Tab", "Enter")

    expect(page.locator("#heading")).to_contain_text("noon, 10 builtProven best")
    expect(page.locator("#moved")).to_contain_text(re.compile("Built: 10.*2 new"))
    expect(page.locator("#moved")).to_contain_text(f"Rush order {MARKUP}")
    frozen = board.workspace.records()[0].result.problem.frozen
    assert list(frozen) == result.best_within(setups=28).solution["sequences"][0][:10]
