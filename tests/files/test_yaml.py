import subprocess
import sys
from typing import Literal

import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st
from pydantic import Field, PositiveInt, field_validator

from orpd.errors import InputError
from orpd.files.schema import Strict
from orpd.files.yaml import read_yaml


class Curve(Strict):
    kind: Literal["curve"]
    curve: str = ""
    colour: Literal["red", "green"] = "red"
    range: tuple[float, float] = (0, 1)


class Algorithm(Strict):
    name: str
    population: PositiveInt = 10


class Study(Strict):
    title: str = ""
    trials: PositiveInt = 1
    quick: bool = False
    at: Literal["all"] | list[int] = "all"
    weights: dict[Literal["loss", "cost"], float] = Field(default={})
    algorithms: list[str | Algorithm] = Field(default=[])
    figures: list[Curve] = Field(default=[])

    @field_validator("title")
    @classmethod
    def _short(cls, title):
        if len(title) > 9:
            raise ValueError("is too long")
        return title


@pytest.fixture(params=["libyaml", "python"])
def read(request, tmp_path, monkeypatch):
    if request.param == "python":
        monkeypatch.setattr("orpd.files.yaml._PARSER", yaml.SafeLoader)

    def read(text):
        (tmp_path / "a.yaml").write_text(text, encoding="utf-8")
        return read_yaml(tmp_path / "a.yaml")

    return read


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1e4", 10000.0),
        ("-.5E-1", -0.05),
        ("010", 10),
        ("20_000", 20000),
        ("4_18", "4_18"),
        ("no", "no"),
        ("on", "on"),
        ("True", True),
        ("1:30", "1:30"),
        ("2024-01-02", "2024-01-02"),
        ("4-18", "4-18"),
        ("'1'", "1"),
        ("!!str 1", "1"),
        ("", None),
        ("[1,2,3]", [1, 2, 3]),
        ("[0,20]", [0, 20]),
        ("[0.95,1.05]", [0.95, 1.05]),
        ("[1,2,\n  3]", [1, 2, 3]),
        ("[4-18,4-18/2]", ["4-18", "4-18/2"]),
    ],
)
def test_values_are_read_as_written(read, text, value):
    found = read(f"a: {text}\n").data["a"]
    assert (found, type(found)) == (value, type(value))


def test_aliases_are_copies_and_own_keys_beat_merged_ones(read):
    data = read("a: &x {p: [1], q: 2}\nb: {<<: *x, q: 3}\n").data
    assert data["b"] == {"p": [1], "q": 3}
    assert data["a"]["p"] is not data["b"]["p"]


LAUGHS = "a0: &a0 [1, 1]\n" + "".join(f"a{i + 1}: &a{i + 1} [*a{i}, *a{i}]\n" for i in range(40))
TOWER = "a0: &a0 [1]\n" + "".join(f"a{i + 1}: &a{i + 1} [*a{i}]\n" for i in range(99))


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("a: 1\nb: 2\na: 3\n", 3, "'a' is repeated; it is also on line 1"),
        ("a:\n\tb: 1\n", 2, "tab"),
        ("a:\n  - 1\n\t- 2\n", 3, "tab"),
        ("a: 1\nb: [0,95, 1,05]\n", 2, "0,95 may be one number or two"),
        ("a: [0,9, 1,1]\n", 1, "0,9 may be one number or two"),
        ("a: [12,5, 25]\n", 1, "12,5 may be one number or two"),
        ("a: [1,05]\n", 1, "1,05 may be"),
        ("a: {step: 0,5}\n", 1, "0,5 may be"),
        ("a: 1\nb: [1, 2\nc: 3\n", 2, "not closed"),
        ("a: 1\nb: 'x\nc: 3\n", 2, "not closed"),
        ("a: 1\nb:2\nc: 3\n", 2, "space after the colon"),
        ("a: Table 1: losses\n", 1, "quote text"),
        ('a: "C:\\Users\\me"\n', 1, "single quotes"),
        ("a: 1\n---\na: 2\n", 3, "second document"),
        ("a: !!python/name:math.pi ''\n", 1, "tags are not read"),
        ("a: &x [*x]\n", 1, "no complete anchor"),
        ("[a]: 1\n", 1, "a key must be"),
        ("# nothing\n", None, "is empty"),
        pytest.param("a: " + "[" * 9999, 1, "limit of 50 levels", id="deep"),
        pytest.param(TOWER, 51, "limit of 50 levels", id="deep by aliases"),
        pytest.param(LAUGHS, 17, "limit of 500,000 values", id="wide by aliases"),
    ],
)
def test_a_bad_file_gets_its_line_and_cause(read, text, line, cause):
    with pytest.raises(InputError) as caught:
        read(text)
    assert cause in caught.value.cause
    assert caught.value.line == line


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("title: a\ntrails: 3", 2, "trails: unknown key; did you mean 'trials'?"),
        ("trials: true", 1, "trials: must be a number, not true"),
        ("trials: 0", 1, "trials: must be above 0, not 0"),
        ("trials: 2.5", 1, "trials: must be a whole number, not 2.5"),
        ("trials:", 1, "trials: must be a whole number, not empty"),
        ("title: 2012", 1, "title: must be text, not 2012; put it in quotes"),
        ("title: far too long", 1, "title: is too long"),
        ("at: al", 1, "at: must be 'all' or a list, not 'al'; did you mean 'all'?"),
        ("at:\n- 1\n- x", 3, "at[1]: must be a whole number, not 'x'"),
        ("at:\n- 1\n- false", 3, "at[1]: must be a number, not false"),
        ("weights: {loss: .inf}", 1, "weights.loss: must be a finite number, not inf"),
        (
            "weights:\n  los: 1",
            2,
            "weights.los: must be 'loss' or 'cost', not 'los'; did you mean 'loss'?",
        ),
        (
            "weights:\n  loss: 0,95",
            2,
            "weights.loss: must be a number, not '0,95'; "
            "write numbers with a decimal point and no commas",
        ),
        ("algorithms:\n- de\n- nme: x", 3, "algorithms[1].nme: unknown key; did you mean 'name'?"),
        ("algorithms:\n- population: 3", 2, "algorithms[0]: the key 'name' is missing"),
        ("algorithms: [3]", 1, "algorithms[0]: must be text or keys with values, not 3"),
        (
            "figures:\n- kind: curve\n  curve: a\n  colour: gren",
            4,
            "figures[0].colour: must be 'red' or 'green', not 'gren'; did you mean 'green'?",
        ),
        (
            "figures:\n- kind: curve\n  curve: a\n  width: 1",
            4,
            "figures[0].width: unknown key; the keys here are kind, curve, colour, range",
        ),
        ("figures:\n- kind: curve\n  curve: [a]", 3, "figures[0].curve: must be text, not a list"),
        (
            "figures:\n- kind: curve\n  range: [0, true]",
            3,
            "figures[0].range[1]: must be a number, not true",
        ),
        ("figures:\n- kidn: curve", 2, "figures[0].kidn: unknown key; did you mean 'kind'?"),
        ("figures:\n- {kind: curve, range: [1]}", 2, "figures[0].range: has too few entries (1)"),
        (
            "figures:\n- {kind: curve, range: [0,9,1,1]}",
            2,
            "figures[0].range: has 4 entries but takes at most 2",
        ),
        ("- a", None, "must be keys with values, not a list"),
    ],
)
def test_a_bad_value_gets_its_line_keys_and_cause(read, text, line, cause):
    with pytest.raises(InputError) as caught:
        read(text).validate(Study)
    assert (caught.value.line, caught.value.cause) == (line, cause)


def test_a_valid_file_builds_its_model(read):
    study = read("title: no\ntrials: 1e4\nquick: true\n").validate(Study)
    assert study == Study(title="no", trials=10000, quick=True)


def test_an_error_in_merged_data_points_to_the_nearest_line(read):
    document = read("title: a\nweights:\n  loss: 1\n")
    with pytest.raises(InputError, match=r"a\.yaml, line 2: weights\.cost: must be a number"):
        document.validate(Study, {"weights": {"loss": 1, "cost": "x"}})


PLAIN = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats(allow_nan=False) | st.text("ab :#'-é"),
    lambda inner: st.lists(inner) | st.dictionaries(st.text("xyz", min_size=1), inner),
    max_leaves=10,
)


@settings(derandomize=True, deadline=None, database=None, max_examples=60)
@given(value=PLAIN, flow=st.booleans())
def test_what_pyyaml_writes_reads_back(tmp_path_factory, value, flow):
    path = tmp_path_factory.getbasetemp() / "written.yaml"
    path.write_text(yaml.safe_dump({"a": value}, default_flow_style=flow))
    assert read_yaml(path).data == {"a": value}


def test_reading_config_imports_no_numpy():
    code = "import sys, orpd.files.yaml, orpd.network.locate; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
