"""Files that were uploaded together: which holds the problem, and reading it with options."""

import os
import re
import tempfile
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from frontier.core.errors import InputError, shown
from frontier.files.formats import renault
from frontier.files.inspection import Preview, preview, side_table_option
from frontier.files.options import OPTIONS, SIDE_TABLES, ReadOptions
from frontier.files.reader import Loaded, load, load_bytes

_MAY_BE_DEMAND = ("products", "parts")


class Reading(NamedTuple):
    """What came of reading an upload with some options: a problem, or else an error."""

    options: dict[str, str]
    preview: Preview | None
    loaded: Loaded | None
    error: str | None


@dataclass(frozen=True)
class Upload:
    files: Mapping[str, bytes]
    main: str
    side_tables: Mapping[str, str]
    """File names, by the option that reads them."""

    @classmethod
    def of(cls, files: Mapping[str, bytes]) -> "Upload":
        if len(files) == 1:
            return cls(files, next(iter(files)), {})
        is_day = renault.VEHICLES in files
        roles = {
            name: side_table_of(name, data)
            for name, data in files.items()
            if not (is_day and name.endswith(".txt"))
        }
        if not is_day and all(roles.values()):  # a demand may well be named products or parts
            roles |= {
                n: None
                for n in roles
                if roles[n] in _MAY_BE_DEMAND and not side_table_option(n, files[n])
            }
        side_tables = {option: name for name, option in roles.items() if option}
        rest = [name for name in roles if name not in side_tables.values()]
        if len(rest) != (0 if is_day else 1):
            words = ", ".join(f"“{name}”" for name in SIDE_TABLES)
            raise InputError(
                f"Cannot tell which of {len(files)} files holds the problem. Upload one file, or "
                f"with it tables that each have one of {words} in their name."
            )
        return cls(files, renault.VEHICLES if is_day else rest[0], side_tables)

    def joined_by(self, files: Mapping[str, bytes], options: dict[str, str]) -> "Upload | None":
        """With more files, if they are second tables, and no problem that only stands alone."""
        added = {side_table_of(name, data) or "": name for name, data in files.items()}
        if "" in added or len(added) < len(files) or self.main in files:
            return None
        joined = Upload({**self.files, **files}, self.main, {**self.side_tables, **added})
        stands_alone = len(files) == 1 and Upload.of(files).reading({}).loaded
        return None if stands_alone and not joined.reading(options).loaded else joined

    def first_options(self) -> dict[str, str]:
        """The kind that the files call for. A day that comes with its ratios is read whole."""
        is_whole_day = self.main == renault.VEHICLES and renault.RATIOS in self.files
        kinds = [OPTIONS[name].kind for name in (*self.side_tables, *["ratios"] * is_whole_day)]
        return next(({"kind": kind} for kind in kinds if kind), {})

    def reading(self, typed: dict[str, str]) -> Reading:
        seen = None
        try:
            options = ReadOptions.of(converted_options(typed))
            seen = preview(self.main, self.files[self.main], options)
            return Reading(typed, seen, self.read(typed), None)
        except InputError as error:
            return Reading(typed, seen, None, str(error))

    def read(self, typed: Mapping[str, str]) -> Loaded:
        options = converted_options(typed)
        if len(self.files) == 1 and self.main != renault.VEHICLES:
            return load_bytes(self.main, self.files[self.main], ReadOptions.of(options))
        with tempfile.TemporaryDirectory() as temporary:
            folder = Path(temporary, _day_name(self.files.get(renault.VEHICLES, b"")))
            folder.mkdir()
            paths = {name: _stored(folder, name, data) for name, data in self.files.items()}
            options |= {option: paths[name] for option, name in self.side_tables.items()}

            def without_folder(text: str) -> str:
                return text.replace(f"{folder}{os.sep}", "").replace(f"{temporary}{os.sep}", "")

            try:
                problem, summary, notes = load(paths[self.main], ReadOptions.of(options))
            except InputError as error:
                raise InputError(without_folder(str(error))) from None
            return Loaded(problem, without_folder(summary), (*map(without_folder, notes),))


def converted_options(typed: Mapping[str, str]) -> dict[str, Any]:
    return {
        name: int(text) if OPTIONS[name].type is int and text.isdecimal() else text
        for name, text in typed.items()
    }


def side_table_of(name: str, data: bytes) -> str | None:
    """The option that reads this file, if its cells or its name make it a second table."""
    words = {word.removesuffix("s") for word in re.findall(r"[a-z]+", name.lower())}
    named = (
        o for o in SIDE_TABLES if any(w.removesuffix("s") in words for w in OPTIONS[o].file_words)
    )
    return side_table_option(name, data) or next(named, None)


def _day_name(vehicles: bytes) -> str:
    """A Renault day is named after its folder, which a browser does not tell. Its date serves."""
    last = re.search(rb"\n(\d{4}) (\d\d?) (\d);.*\s*\Z", vehicles[-1000:])
    dated = ", {} week {} day {}".format(*map(int, last.groups())) if last else ""
    return f"Renault day{dated}"


def _stored(folder: Path, name: str, data: bytes) -> Path:
    path = folder / Path(name).name
    try:
        path.write_bytes(data)
    except (OSError, ValueError):
        raise InputError(f"The file name {shown(name)} cannot be used. Rename it.") from None
    return path
