"""Finding the app, in a checkout or in an installed package, and starting it."""

import os
import sys
from pathlib import Path


def app_folder() -> Path:
    """The folder of `app.py`, `pages`, `views` and `sample_instances`."""
    package = Path(__file__).resolve().parent
    return package / "_app" if (package / "_app").is_dir() else package.parent


def start_app(options: list[str]) -> None:
    """`streamlit run app.py`. Streamlit reads `.streamlit/config.toml` beside the script; `options` override it."""
    from streamlit.web.cli import main

    sys.argv = ["streamlit", "run", os.fspath(app_folder() / "app.py"), *options]
    main(prog_name="lllab app")
