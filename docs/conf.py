"""Sphinx's settings for `make docs`."""

from pathlib import Path

from sphinx.application import Sphinx

import haversack

project, release = "Haversack", haversack.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
html_theme = "furo"
html_show_copyright = False
highlight_language = "text"

myst_heading_anchors = 3  # as GitHub makes them, so that a link works in both places
autodoc_member_order = "bysource"
autodoc_typehints = "none"  # the docstrings say what is accepted more plainly than the unions do
autodoc_class_signature = "separated"
autodoc_default_options = {"exclude-members": "__init__, __new__, conclude, proven", "special-members": "__call__"}
napoleon_use_param = False
napoleon_custom_sections = [("Attributes", "params_style")]  # in which several names may share a line
default_role = "py:obj"


def start_with_the_readme(app: Sphinx, page: str, source: list[str]) -> None:
    if page == "index":
        readme = (Path(app.srcdir).parent / "README.md").read_text("utf-8")
        source[0] = readme.replace("](docs/", "](") + "\n" + source[0]


def list_the_public_names(app: Sphinx, page: str, source: list[str]) -> None:
    if page == "api":
        calls = [f".. autofunction:: {name}" for name in haversack.__all__ if name.islower()]
        classes = [f".. autoclass:: {name}\n   :members:" for name in haversack.__all__ if not name.islower()]
        source[0] = "\n\n".join([source[0], "Calls\n-----", *calls, "Classes\n-------", *classes])


def setup(app: Sphinx) -> None:
    app.connect("source-read", start_with_the_readme)
    app.connect("source-read", list_the_public_names)
