"""A case file's statements, taken in order. One that is not understood is refused, not skipped."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from orpd.arrays import Floats, Ints
from orpd.errors import InputError
from orpd.files.text import read_text
from orpd.network.locate import matpower_case, network_names
from orpd.network.matlab.expressions import ADVICE, Expressions, size_of
from orpd.network.matlab.source import COMMENT, CONTINUATION, NAME, STRING, Source


def _numbered(names: str, first: int = 1) -> dict[str, int]:
    return {name: number for number, name in enumerate(names.split(), first)}


# In the order of each function's outputs, which is not always that of the columns.
_INDEX_FUNCTIONS = {
    "idx_bus": _numbered("PQ PV REF NONE")
    | _numbered("BUS_I BUS_TYPE PD QD GS BS BUS_AREA VM VA BASE_KV ZONE VMAX VMIN")
    | _numbered("LAM_P LAM_Q MU_VMAX MU_VMIN", 14),
    "idx_brch": _numbered("F_BUS T_BUS BR_R BR_X BR_B RATE_A RATE_B RATE_C TAP SHIFT BR_STATUS")
    | _numbered("PF QF PT QT MU_SF MU_ST", 14)
    | _numbered("ANGMIN ANGMAX", 12)
    | _numbered("MU_ANGMIN MU_ANGMAX", 20),
    "idx_gen": _numbered("GEN_BUS PG QG QMAX QMIN VG MBASE GEN_STATUS PMAX PMIN")
    | _numbered("MU_PMAX MU_PMIN MU_QMAX MU_QMIN", 22)
    | _numbered("PC1 PC2 QC1MIN QC1MAX QC2MIN QC2MAX RAMP_AGC RAMP_10 RAMP_30 RAMP_Q APF", 11),
    "idx_cost": _numbered("PW_LINEAR POLYNOMIAL") | _numbered("MODEL STARTUP SHUTDOWN NCOST COST"),
}
_OPENERS = ("if", "for", "parfor", "while", "switch", "try")
_CLOSERS = ("end", "endif", "endfor", "endwhile", "endswitch", "end_try_catch", "endfunction")

_GAP = re.compile(rf"(?:[\s;,]++|{COMMENT}|{CONTINUATION})*+")
_NOTHING = re.compile(r"\[[ \t]*+\]")
_PARAMETERS = re.compile(r"[^\n%#;(]*+(?:\([^)]*+\))?")
_SKIPPED_TOKEN = re.compile(
    rf"{COMMENT}|{CONTINUATION}|(?<![\w)\]}}.'])(?:{STRING.pattern})|\.?[A-Za-z]\w*|[][(){{}}]"
)

MAX_LOADS = 3
_TIDYING = "clear clearvars clc close clf format more warning echo diary tic toc global"
_PRINTING = "disp display fprintf printf printpf runpf"
_SAADAT_SOLVING = "lfybus lfgauss lfnewton decouple busout lineflow"
_HARMLESS = {*_TIDYING.split(), *_PRINTING.split(), *_SAADAT_SOLVING.split()}
_ASSIGNS = re.compile(r"[ \t]*+[=.]|\([^()\n]*+\)[ \t]*+=")
_COMMAND_WORD = re.compile(r"[^\n;,%#()\[\]{}=]++|[(\[{]")
_ARGUMENT = re.compile(
    rf"(?<![\w)\]}}.'])(?:{STRING.pattern})|{CONTINUATION}|[^\n'\"()\[\]{{}}.]++|[^\n]"
)
_LOADS = re.compile(
    r"""[ \t]*+(?:loadcase[ \t]*+\([ \t]*+['"]?(\w*?)(?:\.m)?['"]?[ \t]*+\)|loadcase\b"""
    r"""|(case\w++)(?:\(\))?(?=[ \t]*+(?:[;%\n]|$)))"""
)


def parse_matlab(text: str, file: object) -> dict[str, Any]:
    """What the file's function returns, by field; for a script, all of its variables."""
    return _Interpreter(Source(text, file)).run()


class _Interpreter:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.variables: dict[str, Any] = {}
        self.loads = 0
        self.expressions = Expressions(source, self.variables)

    def run(self) -> dict[str, Any]:
        source = self.source
        outputs = self.signature()
        closer = self.block()
        if closer != "return":
            source.take(_GAP)
            if source.peek() or closer in ("else", "elseif"):
                raise source.error(f"the '{closer}' before this belongs to no 'if'; {ADVICE}")
        for name in outputs[:4]:
            if name not in self.variables:
                raise InputError(f"the function never sets its output '{name}'", source.file)
        if len(outputs) >= 4:
            fields = zip(("baseMVA", "bus", "gen", "branch"), outputs, strict=False)
            costs = {name: self.variables[name] for name in outputs[4:] if name in self.variables}
            return (
                costs | {field: self.variables[name] for field, name in fields} | {"version": "1"}
            )
        return {name: self.variables[name] for name in outputs} or self.variables

    def signature(self) -> list[str]:
        """The outputs named on the function line, if there is one."""
        source = self.source
        source.take(_GAP)
        start = source.at
        if source.take(NAME) != "function":
            source.at = start
            return []
        outputs = self.names() if source.accept("[") else [source.name()]
        if not source.accept("="):
            raise source.error("this function returns nothing, so it is not a case file")
        source.skip_space()
        source.take(_PARAMETERS)
        return outputs

    def names(self) -> list[str]:
        """The names up to `]`."""
        source, names = self.source, []
        while not source.accept("]"):
            source.count_term()
            names.append("~" if source.accept("~") else source.name())
            source.accept(",")
        return names

    def block(self) -> str:
        """Carry out statements, and return the word that ends them: empty at the file's end."""
        source = self.source
        while True:
            source.take(_GAP)
            source.count_term()
            word = source.take(NAME)
            if word in (*_CLOSERS, "else", "elseif", "return") or not (word or source.peek()):
                return word
            if word == "if":
                if self.conditional() == "return":
                    return "return"
            elif word in (*_OPENERS, "function"):
                raise source.error(f"'{word}' is not read, since case files are not run; {ADVICE}")
            elif word == "define_constants":
                for constants in _INDEX_FUNCTIONS.values():
                    self.define(list(constants), constants)
                self.empty_call()
            elif word in _HARMLESS and not _ASSIGNS.match(source.text, source.at):
                self.harmless(word)
            elif word:
                self.assignment(word)
            elif source.accept("["):
                self.index_constants()
            else:
                raise source.unexpected("a statement")
            self.end_of_statement()

    def end_of_statement(self) -> None:
        self.source.skip_space()
        if self.source.peek() not in ("", ";", ",", "\n"):
            raise self.source.unexpected("the end of the statement")

    def empty_call(self) -> None:
        if self.source.accept("("):
            self.source.expect(")")

    def index_constants(self) -> None:
        names = self.names()
        self.source.expect("=")
        function = self.source.name()
        if function not in _INDEX_FUNCTIONS:
            cause = f"'{function}' is not a function that this reader knows; {ADVICE}"
            raise self.source.error(cause)
        if len(names) > len(_INDEX_FUNCTIONS[function]):
            raise self.source.error(f"{function} has fewer outputs than are named here")
        self.define(names, _INDEX_FUNCTIONS[function])
        self.empty_call()

    def define(self, names: list[str], constants: dict[str, int]) -> None:
        for name, number in zip(names, constants.values(), strict=False):
            self.source.count_term()
            self.variables[name] = np.array([[float(number)]])

    def conditional(self) -> str:
        source, start = self.source, self.source.at
        source.descend()
        word, done = "if", False
        while word in ("if", "elseif", "else"):
            if not done and (word == "else" or self.flag()):
                word, done = self.block(), True
            else:
                word = self.skip_block()
        if not word:
            raise source.error("this 'if' has no 'end'", start)
        source.depth -= 1
        return word

    def flag(self) -> bool:
        negated = self.source.accept("~")
        value = self.expressions.numeric(self.expressions.value())
        self.source.skip_space()
        if value.size != 1 or np.isnan(value).any() or self.source.peek() not in (";", ",", "\n"):
            raise self.source.error(f"only 'if' on a plain flag is read; {ADVICE}")
        return bool(value.item()) != negated

    def skip_block(self) -> str:
        """Pass a branch that is not taken, which may hold any code."""
        source = self.source
        blocks = brackets = 0  # `end` inside brackets is a subscript
        for match in _SKIPPED_TOKEN.finditer(source.text, source.at):
            source.at, token = match.end(), match[0]
            source.count_term()
            brackets += (token in ("(", "[", "{")) - (token in (")", "]", "}"))
            if brackets == 0:
                if blocks == 0 and token in (*_CLOSERS, "else", "elseif"):
                    return token
                blocks += (token in _OPENERS) - (token in _CLOSERS)
        return ""

    def assignment(self, name: str) -> None:
        source, path = self.source, [name]
        while source.accept("."):
            source.descend()
            path.append(source.name())
        source.depth -= len(path) - 1
        target, struct = ".".join(path), self.variables
        for step in path[:-1]:
            struct = struct.get(step, {})
            if not isinstance(struct, dict):
                raise source.error(f"'{step}' is not a struct")
        matrix = struct.get(path[-1])
        if isinstance(matrix, np.ndarray) and source.accept("("):
            rows, columns = self.expressions.subscripts(matrix)
            source.expect("=")
            value: Any = self.with_cells(matrix, rows, columns)
        elif source.accept("="):
            value = self.loaded_case() or self.copy(self.expressions.value())
        else:
            cause = f"this statement with '{target}' is not an assignment that can be read"
            raise source.error(f"{cause}; {ADVICE}")
        struct = self.variables
        for step in path[:-1]:
            struct = struct.setdefault(step, {})
        struct[path[-1]] = value

    def harmless(self, word: str) -> None:
        """Pass a statement that only prints or solves. Of those that tidy up, `clear` counts."""
        source, start = self.source, self.source.at
        brackets = 0
        while token := source.take(_ARGUMENT if brackets else _COMMAND_WORD):
            source.count_term()
            brackets += (token in "([{") - (token in ")]}")
        if brackets:
            raise source.unexpected("a closing bracket")
        if word in ("clear", "clearvars"):
            words = source.text[start : source.at]
            if re.search(r"[-*]", words.replace("-all", "")) and self.variables:
                raise source.error(f"only '{word}' with plain names is read; {ADVICE}")
            for name in set(NAME.findall(words)) - {"all", "variables"} or list(self.variables):
                self.variables.pop(name, None)

    def loaded_case(self) -> dict[str, Any] | None:
        """The right-hand side, if it loads one of MATPOWER's own cases."""
        source = self.source
        match = _LOADS.match(source.text, source.at)
        name = match and next(filter(None, match.groups()), "")
        if match is None or name is None or name in self.variables:
            return None
        own = Path(str(source.file)).parent
        is_shadowed = any(
            (own / f"{name}.{end}").exists() for end in ("m", "mat") if name.isidentifier()
        )
        if name not in network_names() or is_shadowed or self.loads >= MAX_LOADS:
            raise source.error(
                "this case is derived from another by loadcase, which is read only for MATPOWER's "
                "own cases; in a problem file, name that one under 'network' and list the 'edits'"
            )
        source.at, self.loads = match.end(), self.loads + 1
        path = matpower_case(name)
        return dict(self.copy(next(iter(parse_matlab(read_text(path), path).values()))))

    def with_cells(self, matrix: Floats, rows: Ints, columns: Ints) -> Floats:
        """`matrix` after the right-hand side is written into those cells."""
        source = self.source
        source.skip_space()
        if source.take(_NOTHING):
            source.count_numbers(matrix.size)
            if len(np.unique(columns)) == matrix.shape[1]:
                return np.delete(matrix, rows, axis=0)
            raise source.error("only whole rows can be deleted")
        value = self.expressions.numeric(self.expressions.value())
        shape = (len(rows), len(columns))
        if value.size != 1:
            if value.shape != shape and not (1 in shape and value.shape == shape[::-1]):
                raise source.error(
                    f"{size_of(value)} values do not fit {shape[0]}×{shape[1]} cells"
                )
            value = value.reshape(shape)
        matrix[np.ix_(rows, columns)] = value.copy()  # it may be a view of the matrix
        return matrix

    def copy(self, value: Any) -> Any:
        """MATLAB assigns by value."""
        self.source.count_term()
        if isinstance(value, dict):
            self.source.descend()
            value = {field: self.copy(inner) for field, inner in value.items()}
            self.source.depth -= 1
        elif isinstance(value, np.ndarray):
            self.source.count_numbers(value.size)
            return value.copy()
        return value
