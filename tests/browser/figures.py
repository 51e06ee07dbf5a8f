"""Reading a figure off the page."""

_MARKS = """model.renderers.map((each) => ({
    label: each.name.trim(),
    shape: each.tags[0],
    ...Object.fromEntries(each.data_source.columns().filter((key) => !["xs", "ys"].includes(key))
        .map((key) => [key, Array.from(each.data_source.get_column(key))])),
}))"""


def marks(app, name):
    """Each mark's label, shape and columns: x and y, or a bar's left, right, value and category."""
    return app.model(f"{name}.figure", _MARKS)


def series(app, name):
    """The marks that are in the legend, by label."""
    return {mark["label"]: mark for mark in marks(app, name) if mark["label"]}


def marker(app, name):
    """Where the upright line stands, or None."""
    return next((mark["x"][0] for mark in marks(app, name) if mark["shape"] == "marker"), None)
