"""Amazon Planner's dashboard: `panel serve app.py`."""

from dashboard.shell.startup import start_warm_up
from dashboard.shell.visit import serve_visit

start_warm_up()
serve_visit()
