"""Taking files from the page, and reading its numbers."""

import shutil


def download(app, button, folder):
    """The file that pressing `button` saves, under the name that the browser would give it."""
    with app.page.expect_download() as started:
        app.press(button)
    path = folder / started.value.suggested_filename
    shutil.copy(started.value.path(), path)
    return path


def shown_number(text):
    return float(text.replace("−", "-").replace(",", "").rstrip("%"))
