"""Amazon Planner's dashboard: `panel serve app.py`."""

from dashboard.hosting.redirect import keep_query_at_root
from dashboard.shell.startup import start_warm_up
from dashboard.shell.visit import serve_visit

keep_query_at_root()
start_warm_up()
serve_visit()
