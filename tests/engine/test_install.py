"""The wheel, used outside the checkout."""

import compileall
import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

ROOT = Path(__file__).parents[2]
PACKAGES = {"hibp_verify": "hibp_verify", "derivations": "hibp_verify/derivations"}


def test_the_wheel_holds_every_file_and_audits_the_paper(tmp_path):
    source, site = tmp_path / "source", tmp_path / "site"
    for folder in PACKAGES:
        shutil.copytree(ROOT / folder, source / folder, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, source)
    build = f"from setuptools.build_meta import build_wheel; build_wheel({str(tmp_path)!r})"
    subprocess.run([sys.executable, "-c", build], cwd=source, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(site)
    for folder, installed in PACKAGES.items():
        for file in (source / folder).rglob("*.*"):
            assert (site / installed / file.relative_to(source / folder)).exists(), file

    # As an installer does.
    assert compileall.compile_dir(site, quiet=1)

    def python(*arguments):
        options = {"cwd": tmp_path, "env": {**os.environ, "PYTHONPATH": str(site)}, "text": True}
        return subprocess.check_output([sys.executable, *arguments], **options)

    assert python("-c", "import hibp_verify.derivations as d; print(d.__file__)").startswith(str(site))
    python("-m", "hibp_verify", "audit", "--only", "eq-2.13")
    assert 'id="eq-2.13"' in (tmp_path / "out/audit/report.html").read_text()
