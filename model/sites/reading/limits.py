"""How much is read. Whatever is past a limit is refused before it can fill the memory."""

from model.parameters import MAX_HORIZON

MAX_SITES = 50_000
MAX_YEARS = MAX_HORIZON
MAX_PRICES = 50_000  # in one series: more than a century of days
MAX_MEGABYTES = 100  # of a file, and of an archive or workbook once unzipped
MAX_BYTES = MAX_MEGABYTES * 2**20
MAX_COLUMNS = 1_000
MAX_LINES = 1_048_576  # empty ones included; the length of a spreadsheet
MAX_CELLS = 20_000_000
MAX_POINTS = 4_000_000  # corners of the polygons in one file
MAX_FILES = 2_000  # in a folder or archive
MAX_TABLES = 12  # files searched for the table
MAX_SHEETS = 30
HEADER_ROWS = 100  # the header must be among the first rows that are not empty
