"""The Explore view in real Chromium."""

import openpyxl
import pytest
from playwright.sync_api import expect

import frontier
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

pytestmark = pytest.mark.xdist_group("browser")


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


def test_plotlys_full_layout_places_the_ring_on_the_chart(board, visit):
    saved(board, "Small", frontier.solve(SMALL))
    expect(visit().locator("#ring")).to_be_visible()
