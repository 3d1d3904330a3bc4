"""A MkDocs hook that writes the pages whose source is elsewhere: the notebook and the help."""

import json
import re
import subprocess
import sys
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files

ROOT = Path(__file__).parents[2]


def notebook_page() -> str:
    parts = []
    for cell in json.loads((ROOT / "docs/first-steps.ipynb").read_bytes())["cells"]:
        source = "".join(cell["source"])
        parts.append(source if cell["cell_type"] == "markdown" else f"```python\n{source}\n```")
        for output in cell.get("outputs", []):
            data = output.get("data", {"text/plain": output.get("text")})
            if "image/png" in data:
                parts.append(f"![The cell's figure](data:image/png;base64,{data['image/png']})")
            else:
                parts.append(f"```text\n{''.join(data['text/plain']).rstrip()}\n```")
    return "\n\n".join([*parts, "[Download this notebook](first-steps.ipynb)."])


def _help(*command: str) -> str:
    return subprocess.check_output([sys.executable, "-m", "wormsym", *command, "--help"], text=True)


def commands_page() -> str:
    names = re.findall(r"^    (\w+)", _help(), re.MULTILINE)
    sections = [f"## wormsym {name}\n\n```text\n{_help(name)}```" for name in names]
    return "\n\n".join(["# Every command", *sections])


def on_files(files: Files, config: MkDocsConfig) -> Files:
    pages = {"notebook": notebook_page, "commands": commands_page}
    for name, page in pages.items():
        files.append(File.generated(config, f"{name}.md", content=page()))
    return files
