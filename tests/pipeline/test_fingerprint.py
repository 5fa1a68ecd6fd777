import pytest

from orpd.pipeline.fingerprint import Fingerprints

CODE = "from lib.moves import step\n\ndef f(x, a=1):\n    return step(x) + a, f'{x:.2f}'\n"


@pytest.mark.parametrize(
    ("file", "old", "new", "same"),
    [
        ("mine.py", "def f(x, a=1):", 'def f(\n    x,\n    a=1,\n):\n    """Doc."""  # why', True),
        ("mine.py", "f'{x:.2f}'", 'f"{x:.2f}"', True),
        ("mine.py", "\n", "\r\n", True),
        ("lib/moves.py", "return", "'Doc.'; return", True),
        ("mine.py", "a=1", "a=1.0", False),
        ("mine.py", "a=1", "a=True", False),
        ("mine.py", "+ a", "- a", False),
        ("mine.py", ".2f", ".3f", False),
        ("lib/moves.py", "SIZE * x", "x * SIZE", False),
        ("lib/sizes.py", "None", "0", False),
        ("lib/__init__.py", "1", "2", False),
    ],
)
def test_only_a_change_of_meaning_counts(tmp_path, file, old, new, same):
    files = {
        "mine.py": CODE,
        "lib/__init__.py": "A = 1\n",
        "lib/moves.py": "from .sizes import (\n    SIZE,\n)\ndef step(x):\n    return SIZE * x\n",
        "lib/sizes.py": "SIZE = None\n",
    }
    (tmp_path / "lib").mkdir()

    def meaning():
        for name, text in files.items():
            (tmp_path / name).write_bytes(text.encode())
        hashes = Fingerprints(tmp_path / "cache")
        found = hashes.meaning(tmp_path / "mine.py")
        hashes.save()
        return found

    before = meaning()
    files[file] = files[file].replace(old, new)
    assert (meaning() == before) == same
