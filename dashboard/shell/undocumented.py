"""The one thing that the page needs of Panel and that Panel does not document.

Panel notes where its style sheets are as it serves a page. With several processes, the one that
takes the websocket may not have served the page, and would then send the browser to Panel's CDN.
"""

import logging

from bokeh.document import Document
from panel.io import resources

logger = logging.getLogger(__name__)


def keep_styles_local(document: Document) -> None:
    """If Panel changes, the page still works: nothing on it needs those style sheets."""
    try:
        document.template_variables["dist_url"] = resources.get_dist_path()
    except (AttributeError, TypeError):
        logger.warning("With this version of Panel, a page may ask Panel's CDN for a style sheet")
