"""The expected values follow from MATLAB's rules of syntax and precedence."""

import math

import numpy as np
import pytest
from pypower import idx_brch, idx_bus, idx_gen

from orpd.errors import InputError
from orpd.network.matlab.statements import parse_matlab


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ("x = [7 -2]", [[7, -2]]),
        ("x = [7 - 2, 7-2, 7- 2 (7 -2)]", [[5, 5, 5, 5]]),
        ("x = [7 ...\n -2]", [[7, -2]]),
        ("x = [7...\n2]", [[7, 2]]),
        ("x = [1, -2\n\n 3 +4;;]", [[1, -2], [3, 4]]),
        ("x = [-2^2 2^-1 2^3^2 --1 2*-3]", [[-4, 0.5, 64, 1, -6]]),
        ("x = [8/4/2 1-2-3 1+2*3]", [[1, -4, 7]]),
        ("x = [1d2 1.e1 .5 5. -Inf]", [[100, 10, 0.5, 5, -math.inf]]),
        ("x = 2./[1 4].^2", [[2, 0.125]]),
        ("x = [1 2]' .* [1 10]", [[1, 10], [2, 20]]),
        ("a = 3; x = [a (1) a -1 a' a']", [[3, 1, 3, -1, 3, 3]]),
        ("x = [1:3 7:-2:4 2:1]", [[1, 2, 3, 7, 5]]),
        ("x = [1 2]; x = [x; 3 4; []]", [[1, 2], [3, 4]]),
        ("a = [1 2; 3 4]; x = a(end, [end 1:end-1])", [[4, 3]]),
        ("x = [1 2; 3 4]; x(:, 1) = [5 6]; x(1, :) = 0", [[0, 0], [6, 4]]),
        ("x = [1 2; 3 4]; x(:, :) = x'", [[1, 3], [2, 4]]),
        ("x = [1 2; 3 4]; x(1, :) = []", [[3, 4]]),
        ("x = [1 2; 3 4]; x(1, :) = [ ]", [[3, 4]]),
        ("x = [1 2]; y = x; y(1, 1) = 9", [[1, 2]]),
        ("s.a.b = [1 2]; t = s; t.a.b(1, 1) = 9; x = s.a.b", [[1, 2]]),
        ("x = cos(pi) * sqrt(4)", [[-2]]),
        ("x = 1; if 0, x = 2; elseif ~0, x = 3; else, x = 4; end", [[3]]),
        ("if 1\n x = 2;\nelse\n x = f(3);\nend", [[2]]),
        ("x = 1;\nif 0\n for k = a', y(end) = 'end'; end % end\n s.end = 1; x = 2;\nend", [[1]]),
        ("x = 1; if true, return; end\nx = 2;", [[1]]),
        ("x = 1;\n%{\n %{\n %}\nx = 2;\n%}\n", [[1]]),
        ("x = 1; %{\nx = 2;\n%}\n", [[2]]),
        ("n = {'a%', \"b}\"; {1, 'it''s'}}; m = ['ab'; 'cd']; x = 1", [[1]]),
        ("function x = f(a) % note\nx = 1;\nendfunction\n# note", [[1]]),
    ],
)
def test_code_gives_what_matlab_would(code, expected):
    assert parse_matlab(code, "a.m")["x"].tolist() == expected


@pytest.mark.parametrize(
    ("code", "cause"),
    [
        ("x = [1 2.3.4]", "a blank or a comma"),
        ("x = [1 2i]", "a blank or a comma"),
        ("x = [1_000]", "a blank or a comma"),
        ("x = [1,,2]", "expected a number"),
        ("x = [1 −2]", "expected a number, not '−2"),
        ("x = [1 0,95 1,05]", "decimal commas"),
        ("x = [1 0,95 ...\n 1,05]", "decimal commas"),
        ("x = 0,95", "expected a statement"),
        ("x = [1 'a']", "not text"),
        ("x = [1 2\n3 4", "never closed"),
        ("x = [1 2; y.a = 1", "is a ']' missing"),
        ("%{\nx = 1", "never closed"),
        ("if 1\nx = 1", "has no 'end'"),
        ("if a == 1, end", "plain flag"),
        ("end, x = 2", "belongs to no 'if'"),
        ("while 1, end", "'while' is not read"),
        ("plot(a)", "not an assignment"),
        ("a += 1", "not an assignment"),
        ("x = {f(1)}", "quoted text"),
        ("x = y", "'y' is not defined"),
        ("x = a(3, 1)", "no row 3"),
        ("x = a(1, 1.5)", "no column 1.5"),
        ("x = a(1)", r"\(rows, columns\)"),
        ("x = a * a", r"did you mean '\.\*'"),
        ("x = a + [1 2 3]", "2×2 and 1×3"),
        ("a(:, 1) = [1 2 3]", "do not fit"),
        ("a(1, 1) = []", "whole rows"),
        ("a.b = 1", "not a struct"),
        ("x = sqrt(-1)", "not a real number"),
        ("x = (-8)^(1/3)", "not a real number"),
        ("x = 1:1e12", "limit of 1,000,000"),
        ("x = Inf:Inf", "limit of 1,000,000"),
        ("x = (1:1e5)' + (1:1e5)", "limit of 40,000,000"),
        ("k = 1 + 0 * (1:1e5); x = a(k, k)", "limit of 40,000,000"),
        pytest.param("x = " + "(" * 999, "limit of 40 levels", id="parentheses"),
        pytest.param("x = " + "[-2^" * 999, "limit of 40 levels", id="brackets"),
        pytest.param("if 1, " * 999, "limit of 40 levels", id="ifs"),
        pytest.param("s.s = 1; " + "s.s = s; " * 99, "limit of 40 levels", id="structs"),
    ],
)
def test_anything_else_is_refused_by_line(code, cause):
    with pytest.raises(InputError, match=cause) as caught:
        parse_matlab("%{\nnote\n%}\na = [1 2; 3 4];\n" + code, "a.m")
    assert caught.value.line == 5


def test_the_work_on_a_file_is_limited(monkeypatch):
    monkeypatch.setattr("orpd.network.matlab.source.MAX_TERMS", 100)
    with pytest.raises(InputError, match="limit of 100 terms"):
        parse_matlab("x = 1" + "+1" * 100, "a.m")


def test_column_constants_agree_with_pypower():
    constants = parse_matlab("define_constants", "a.m")
    columns = vars(idx_bus) | vars(idx_gen) | vars(idx_brch)
    names = [name for name in columns if name.isupper() and name not in ("PQ", "PV", "REF", "NONE")]
    assert len(names) == 17 + 25 + 21
    assert np.ravel([constants[name] for name in names]).tolist() == [columns[n] + 1 for n in names]
