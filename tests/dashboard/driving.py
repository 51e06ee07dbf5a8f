"""Sessions and views without a browser."""

import re
import time
from html import unescape

import panel as pn

from dashboard.components import Html
from dashboard.session.state import Session


def settle(session, seconds=120):
    """Deliver results until no task of the session runs."""
    deadline = time.monotonic() + seconds
    session.delivery.flush()
    while session.busy:
        assert time.monotonic() < deadline, f"still running: {set(session.busy)}"
        time.sleep(0.005)
        session.delivery.flush()
    return session


def solved(**state):
    session = Session(**state)
    session.solve()
    return settle(session)


def opened(view_class, **state):
    """A shown view of a solved session with this state."""
    view = view_class(solved(**state))
    view.show()
    settle(view.session)
    return view


def send(component, name, value=""):
    """As the browser would, for the control called `name`."""
    pn.panel(component)._handle_msg({"name": name, "value": value, "count": 1})


def markup_of(viewable):
    return "\n".join(html.markup for html in pn.panel(viewable).select(Html))


def text_of(viewable):
    return " ".join(unescape(re.sub(r"<[^>]*>", " ", markup_of(viewable))).split())
