import pytest

from frontier.app.wording import on_page, options_named
from frontier.files.options import OPTIONS, flag


@pytest.mark.parametrize(
    ("message", "shown"),
    [
        ("Lower --lot-size or raise --max-run.", "Lower “Lot size” or raise “Max run”."),
        ("Plan with --lot-size 20 or more.", "Plan with “Lot size” set to 20 or more."),
        ("max_run is 0. Give --sheet NAME.", "“Max run” is 0. Give “Sheet”."),
        ("Give --products FILE.", "Give a second file with “products” in its name."),
        ("Name it with --demand-column.", "Name it with the role Quantity."),
        (
            'Give --machines Saw,Drill or --columns "#4=left-out"; if not, --machines none.',
            "Give the role Machine for 'Saw', 'Drill' or the role Left out for column 4; "
            "if not, no column the role Machine.",
        ),
        ("It is late: give --slip 1.", "It is late: set “Slip” to 1."),
        ("--per-day needs --period Mon.", "“Per day” needs “Period” set to Mon."),
        ("The file's '--lot-size' isn't 'max_run'.", None),
        ("max_run.csv and a--sheet.csv are empty.", None),
    ],
)
def test_messages_name_fields_and_keep_the_users_text(message, shown):
    assert on_page(message) == (shown or message)


def test_no_option_is_left_as_a_flag():
    for name in OPTIONS:
        assert "--" not in on_page(f"Give {flag(name)}.")
        assert options_named(f"Give {flag(name)}.") == {name}
