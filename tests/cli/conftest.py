import json

import pytest

from support.problems import endless


@pytest.fixture
def endless_file(tmp_path):
    path = tmp_path / "endless.json"
    path.write_text(json.dumps(endless(threads=1)))
    return path
