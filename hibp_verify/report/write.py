"""The one way in which a report reaches the disk."""

from pathlib import Path

from .._files import write_file
from .document import Document, Figure
from .markdown import FIGURE_FOLDER, to_markdown
from .page import to_html


def write_document(document: Document, out: Path, name: str = "report") -> None:
    """Write ``name.html``, which stands alone, and ``name.md`` with its figures, into the folder ``out``."""
    html, markdown = to_html(document), to_markdown(document)
    for block in document.outline():
        if isinstance(block, Figure):
            write_file(out / FIGURE_FOLDER / block.filename, block.image)
    write_file(out / f"{name}.md", markdown)
    write_file(out / f"{name}.html", html)
