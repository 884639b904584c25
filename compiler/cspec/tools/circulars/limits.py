"""Sets the bounds on a circular, which keep a bad file from exhausting time or memory."""

MAX_CHARACTERS = 1_000_000
MAX_LINES = 20_000
MAX_ROW_CHARACTERS = 20_000
MAX_ROW_LINES = 200
MAX_ANNEXURES = 100
MAX_PDF_PAGES = 200
MAX_PDF_SECONDS = 60


class UnreadableCircular(ValueError):
    """Raised when a file cannot be read as a circular at all. The message says why."""
