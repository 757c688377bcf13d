"""Brings into the site what the manual links to outside docs/, so that links work in both."""

import re
from pathlib import Path
from typing import Any

from mkdocs.structure.files import File, Files

_ROOT = Path(__file__).parent.parent
_PAGES = {"index.md": "README.md", "CONTRIBUTING.md": "CONTRIBUTING.md"}
_OUTWARD = re.compile(r"\]\(\.\./([^)#]+)")


def on_files(files: Files, config: Any) -> Files:
    examples = sorted(path.name for path in (_ROOT / "examples").iterdir() if path.is_file())
    listing = "# Examples\n\n" + "".join(f"- [{name}]({name})\n" for name in examples)
    files.append(File.generated(config, "examples/index.md", content=listing))
    pages = (path.read_text(encoding="utf-8") for path in (_ROOT / "docs").glob("*.md"))
    linked = {"LICENSE", *(f"examples/{name}" for name in examples)}
    linked.update(*(_OUTWARD.findall(page) for page in pages))
    for uri, name in ({name: name for name in linked} | _PAGES).items():
        if (_ROOT / name).is_file():
            files.append(File.generated(config, uri, abs_src_path=str(_ROOT / name)))
    return files


def on_page_markdown(markdown: str, page: Any, **_: Any) -> str:
    if page.file.src_uri in _PAGES:
        return markdown.replace("](docs/", "](").replace('src="docs/', 'src="')
    return _OUTWARD.sub(r"](\1", markdown).replace("](examples)", "](examples/index.md)")
