"""What a user does on the dashboard's page, for the tests in the browser."""

import csv

from playwright.sync_api import expect

import frontier
from frontier.problems import Line, registry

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
    page.locator("#sheet-cursor").fill(text)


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


def type_cells(page, text):
    """Type without a pause, with the Tab key for each tab."""
    for key in text:
        page.keyboard.press({"\t": "Tab", "\n": "Enter"}.get(key, key))


def unfold(page, section):
    page.locator(".section > summary", has_text=section).press("Enter")


def choose(page, field, option):
    page.locator(field).click()
    page.get_by_role("option").filter(has=page.get_by_text(option, exact=True)).click()
