"""Limits on the size of one input file, which protect memory. Each is far above real use."""

# A file that is read into memory, or unpacked from an archive. netCDF and GeoTIFF files on disk
# are read in parts, and have no limit.
MAX_FILE_BYTES = 2 * 10**9
MAX_ARCHIVE_BYTES = 20 * 10**9
MAX_ARCHIVE_MEMBERS = 50_000
MAX_NESTING = 3
MAX_COLUMNS = 5_000
MAX_LINE_BYTES = 10**6
MAX_ROWS = 50_000_000
# Rows times columns. A sheet of a workbook takes far more memory for each.
MAX_CELLS = 400_000_000
MAX_SHEET_CELLS = 30_000_000
MAX_WORKBOOK_BYTES = 10**9
# A table of neighbours may list a whole region. Fewer are modelled: see analysis/farm/size.py.
MAX_LAYOUT_ROWS = 10_000

SPLIT_REMEDY = "Split it into smaller files."
