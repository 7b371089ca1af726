"""Where the checkout and the program under test are."""

import os
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
EXAMPLES = ROOT / "examples"
# Not a RATIOD_* name: those are the daemon's own settings.
PROGRAM = Path(os.environ.get("TESTED_PROGRAM", ROOT / "build" / "ratiod")).resolve()
