"""Set up the kernels that run the lectures, and say which one is running."""

import os
from importlib import import_module
from pathlib import Path

import zmq
from jupyter_client.manager import KernelManager
from sphinx.application import Sphinx
from sphinx.util import logging

from labormacro.cli._book.contents import is_notebook

logger = logging.getLogger(__name__)

VARIABLES = {"OMP_NUM_THREADS": "1", "TQDM_DISABLE": "1"}
"""One thread, since pages run side by side; and no progress bar on a page."""


def prepare(app: Sphinx) -> None:
    os.environ["PYTHONSTARTUP"] = str(Path(__file__).with_name("kernel_startup.py"))
    # A reader's own IPython profile and plotting backend must not change the book.
    os.environ["IPYTHONDIR"] = str(Path(app.doctreedir) / "ipython")
    os.environ.pop("MPLBACKEND", None)
    os.environ.update(VARIABLES)
    # MyST-NB has no setting for this, and each unencrypted kernel prints a warning.
    if zmq.has("curve"):
        KernelManager.transport_encryption.default_value = "auto"
    # Matplotlib warns while it builds its font cache, which would fail the first lecture.
    import_module("matplotlib.font_manager")


def announce(app: Sphinx, page: str, source: list[str]) -> None:
    if is_notebook(source[0]):
        logger.info("\nRunning %s", page)


def connect(app: Sphinx) -> None:
    app.connect("builder-inited", prepare)
    app.connect("source-read", announce, priority=900)
