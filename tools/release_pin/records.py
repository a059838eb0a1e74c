"""The folders of records in tests/release, one for each pinned release."""

import json
import re
import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
FOLDER = ROOT / "tests" / "release"


@dataclass(frozen=True)
class Release:
    folder: Path

    @property
    def name(self) -> str:
        return self.folder.name

    @property
    def commit(self) -> str:
        return str(self.read("release.json")["commit"])

    def read(self, file: str) -> Any:
        text = (self.folder / file).read_text(encoding="utf-8")
        return tomllib.loads(text) if file.endswith(".toml") else json.loads(text)

    def write(self, file: str, content: Any) -> None:
        text = f"{_laid_out(content)}\n"
        (self.folder / file).write_text(text, encoding="utf-8", newline="\n")


def pinned() -> list[Release]:
    folders = sorted(FOLDER.iterdir())
    return [Release(folder) for folder in folders if re.fullmatch(r"[0-9a-f]{7}", folder.name)]


def _laid_out(content: Any, margin: str = "") -> str:
    """JSON with each list on one line, where ``indent`` would give a line to every number."""
    flat = json.dumps(content, ensure_ascii=False)
    if not isinstance(content, dict) or len(flat) < 80:
        return flat
    inner = f"{margin} "
    lines = [f"{inner}{json.dumps(key)}: {_laid_out(part, inner)}" for key, part in content.items()]
    return "{\n" + ",\n".join(lines) + f"\n{margin}}}"
