"""Input as people save and type it gives the clean file's result, or an error with the cure."""

import json
import subprocess

import pytest

MODEL = """\
# café
maximize (3*x + y^2)/(2*(x + 1)) + y/(x^2 + 2)
subject to
  2*x + y <= 6
  x - 2*y >= -9
  0 <= x <= 3
  y >= 0
  t == 2*x
integer y
"""
# The rows allow y up to 4, and there the objective falls as x rises.
OPTIMUM, POINT = 16 / 2 + 4 / 2, [0, 4, 0]

PROBLEM = {
    "name": "café",
    "sense": "maximize",
    "variables": [
        {"name": "x", "lower": 0, "upper": 3},
        {"name": "y", "lower": 0, "upper": None, "type": "integer"},
        {"name": "t", "lower": None},
    ],
    "objective": "(3*x + y^2)/(2*(x + 1)) + y/(x^2 + 2)",
    "constraints": ["2*x + y <= 6", "x - 2*y >= -9", "t == 2*x"],
}
JSON = json.dumps(PROBLEM, indent=1, ensure_ascii=False) + "\n"
BOTH = pytest.mark.parametrize("clean", [MODEL, JSON], ids=["text", "json"])


def changed(text, old, new):
    assert old in text
    return text.replace(old, new)


def assert_is_the_optimum(result, names=("x", "y", "t")):
    assert result["status"] == "optimal"
    assert result["objective"] == pytest.approx(OPTIMUM, abs=2e-5)
    assert result["solution"] == pytest.approx(dict(zip(names, POINT, strict=True)), abs=1e-4)


SAVED = {
    "clean": lambda text: text.encode(),
    "bom": lambda text: text.encode("utf-8-sig"),
    "crlf": lambda text: changed(text, "\n", "\r\n").encode(),
    "cr": lambda text: changed(text, "\n", "\r").encode(),
    "blank lines": lambda text: ("\n" + changed(text, "\n", "\n \n\n")).encode(),
    "no last line end": lambda text: text.rstrip().encode(),
}


@BOTH
@pytest.mark.parametrize("form", SAVED)
def test_as_saved(way_in, clean, form):
    assert_is_the_optimum(way_in.solve(SAVED[form](clean)))


@BOTH
@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("maximize", "Max"),
        ("maximize", "MAXIMISE"),
        ("^", "**"),
        ("==", "="),
        ("<=", "≤"),
        (">=", "≥"),
        ("-", "−"),
        ("*", "×"),
        ("*", "·"),
        ("^2", "²"),
        (" ", "\u00a0"),
        ("2*x", "2x"),
        ("2*(x + 1)", "2(x+1)"),
    ],
)
def test_as_typed(way_in, clean, old, new):
    assert_is_the_optimum(way_in.solve(changed(clean, old, new)))


@pytest.mark.parametrize("words", ["s.t.", "S.T.", "Subject To", "st", "such that"])
def test_ways_to_say_subject_to(way_in, words):
    assert_is_the_optimum(way_in.solve(changed(MODEL, "subject to", words)))


@pytest.mark.parametrize("word", ["minimise", "Min", "MINIMIZE"])
def test_ways_to_say_minimize(way_in, word):
    assert way_in.solve(f"{word} x\ns.t. 1 <= x <= 2\n")["objective"] == pytest.approx(1)


def test_an_expression_over_several_lines(way_in):
    model = changed(MODEL, " + y/(x^2", "  # first\n\n    + y/(x^2")
    assert_is_the_optimum(way_in.solve(changed(model, "2*x + y", "2*x +\n y")))


@BOTH
@pytest.mark.parametrize("name", ["α", "x_1", "x[1]"])
def test_names(way_in, clean, name):
    renamed = changed(clean.replace("type", "TYPE"), "y", name).replace("TYPE", "type")
    assert_is_the_optimum(way_in.solve(renamed), names=("x", name, "t"))


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ('"upper": 3', '"upper": "3"'),
        ('"lower": 0', '"lower": "0.0"'),
        ('"upper": null', '"upper": Infinity'),
        ('"lower": null', '"lower": -Infinity'),
        ('"upper": null', '"upper": "inf"'),
        ('"lower": null', '"lower": "-inf"'),
    ],
)
def test_numbers_and_bounds(way_in, old, new):
    assert_is_the_optimum(way_in.solve(changed(JSON, old, new)))


@pytest.mark.parametrize("bound", ["Infinity", '"inf"', "1e20", "1e30", "1" + "0" * 25])
def test_a_huge_bound_is_no_bound(way_in, bound):
    body = f'{{"variables": [{{"name": "x", "lower": 0, "upper": {bound}}}], "objective": "-x"}}'
    assert way_in.solve(body)["status"] == "unbounded_region"


def test_matlab_flattens_lists_of_one(way_in):
    problem = {
        "sense": "maximize",
        "variables": {"count": 2, "lower": [1, 1], "upper": [None, None]},
        "objective": {
            "numerator": {"factors": {"left": [1, 0], "right": [0, 1]}},
            "denominator": {"Q": [], "q": ["1", "1"]},
        },
        "constraints": {"A": [1, 1], "lower": [], "upper": 8},
    }
    assert way_in.solve(json.dumps(problem))["objective"] == pytest.approx(16 / 8, abs=1e-5)


@BOTH
@pytest.mark.parametrize(
    ("new", "cause", "cure"),
    [
        ("1/2x + y <= 6", "two ways", "brackets"),
        ("2,5*x + y <= 6", "decimal comma", "1.5"),
        ("2*x + y < 6", "strict <", "Write <="),
        ("2*x + y <= NaN", "NaN", "real value"),
        ("2xy <= 6", "product", "x*y"),
    ],
)
def test_doubtful_text_is_refused(way_in, clean, new, cause, cure):
    body = changed(clean, "2*x + y <= 6", new)
    words, line = way_in.refuse(body)
    assert cause in words and cure in words
    assert new in body.splitlines()[line - 1]


@pytest.mark.parametrize(
    ("new", "cause", "cure"),
    [
        ('"upper": 3,5', "decimal comma", "1.5"),
        ('"upper": "3,5"', "decimal comma", "point"),
        ('"upper": NaN', "NaN", "null"),
        ('"upper": 3, "upper": 4', "repeated", "Keep one"),
    ],
)
def test_doubtful_json_is_refused(way_in, new, cause, cure):
    body = changed(JSON, '"upper": 3', new)
    words, line = way_in.refuse(body)
    assert cause in words and cure in words
    assert new in body.splitlines()[line - 1]


@pytest.mark.parametrize("model", [MODEL, MODEL.split("\n", 1)[1]], ids=["comment", "no comment"])
def test_a_model_stripped_of_line_ends_is_refused(way_in, model):
    words, _ = way_in.refuse(model.replace("\n", ""))
    assert "line ends" in words and "--data-binary" in words


def test_real_curl_d(shared_daemon, tmp_path):
    def post(flag, text):
        (tmp_path / "body").write_text(text, encoding="utf-8")
        url = f"{shared_daemon.url}/v1/jobs?wait=30"
        line = ["curl", "-sS", "--noproxy", "*", flag, "@body", url]
        return json.loads(subprocess.check_output(line, cwd=tmp_path, timeout=60))

    assert "--data-binary" in post("-d", MODEL)["detail"]
    assert_is_the_optimum(post("--data-binary", MODEL)["result"])
    assert_is_the_optimum(post("-d", JSON)["result"])


@pytest.mark.parametrize(
    ("body", "limit"),
    [
        ('{"variables": {"count": 1e12}, "objective": "x1"}', "variables"),
        ("minimize sum(x for i in 1..1e12 if i < 0)\n", "expansion limit"),
        ("minimize " + "(" * 5000 + "x" + ")" * 5000 + "\n", "nesting limit"),
        ("[" * 5000, "nesting limit"),
    ],
    ids=["count", "range", "brackets", "json"],
)
def test_a_tiny_body_that_asks_for_a_lot(way_in, body, limit):
    words, line = way_in.refuse(body)
    assert limit in words and line == 1


UNDEFINED_AT_ZERO = ["x/x", "1/(1/x)", "x^3/x", "0/x", "(1/x)^0", "0*log(x)", "0*exp(1/x)", "x^-7"]


@pytest.mark.parametrize("term", UNDEFINED_AT_ZERO)
@pytest.mark.parametrize(
    "model",
    ["minimize 9*x + {}\n", "minimize x\n{} <= 5\n", "minimize x\nlet shown = {}\n"],
    ids=["objective", "constraint", "let"],
)
def test_an_undefined_point_is_never_simplified_away(way_in, model, term):
    result = way_in.solve(model.format(term) + "0 <= x <= 3\ninteger x\n")
    assert (result["status"], result["solution"]) == ("optimal", {"x": 1})


def test_decimals_mean_what_was_typed(way_in):
    assert way_in.solve("max x\nx <= 9.78*100\ninteger x\n")["objective"] == 978


@pytest.mark.parametrize(
    ("start", "warned"),
    [
        ("# plan maximize x\n", True),
        ("name: Plan maximize x\n", True),
        ("param a = 3\nprofit = a*x\n", True),
        ("param a = 3\ny = a*x\n", False),
    ],
)
def test_a_lost_objective_is_pointed_out(way_in, start, warned):
    result = way_in.solve(start + "x + y <= 4\n")
    assert [warning["code"] for warning in result["warnings"]] == ["no_objective"] * warned


def test_a_slip_in_a_name_is_pointed_out(way_in):
    result = way_in.solve("max price*(10 - price)\nprice >= 0\nprcie <= 4\n")
    (warning,) = result["warnings"]
    assert (warning["code"], warning["line"]) == ("only_bounds", 3)
    assert '"price"' in warning["message"]
