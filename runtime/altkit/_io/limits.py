"""The most that altkit accepts. Each limit is checked before the work that it bounds."""

MAX_FILE_BYTES = 2 * 2**30
MAX_ROWS = 50_000_000
MAX_COLUMNS = 16_384  # as in Excel
MAX_PROFILE_ROWS = 1_000_000  # over all groups
MAX_STEPS = 100_000  # of a study
MAX_MODES = 50  # of failure, in a fit or a study
MAX_UNPACKED_BYTES = 2**30  # a workbook is a zip archive
MAX_SHEET_CELLS = 50_000_000  # from A1 to the last row and column that hold anything
MAX_COUNT = 2**53  # above this, a float64 no longer holds every whole number
MAX_REPLICATES = 1_000_000_000
