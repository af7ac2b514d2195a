"""Tests how the checker is packed: the core without the extensions, and the zipapp."""
from __future__ import annotations

import json
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

AUDITOR = Path(__file__).resolve().parent
SCRIPT = AUDITOR / "check_proof.py"
PROOFS = AUDITOR.parent / "tests/proofs"
SMALL = [path for path in sorted(PROOFS.glob("valid/*.json")) if path.stat().st_size < 10_000]
CORE = [path for path in SMALL if not json.loads(path.read_bytes()).get("uses")]
EXTENDED = [path for path in SMALL if path not in CORE]


class Package(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(tempfile.mkdtemp())
        self.addCleanup(shutil.rmtree, self.folder)

    def python(self, *arguments: Path) -> subprocess.CompletedProcess[str]:
        """Runs in another folder, with the standard library alone."""
        command = [sys.executable, "-I", "-S", *map(str, arguments)]
        return subprocess.run(command, cwd=self.folder, capture_output=True, encoding="utf-8", check=False)

    def test_a_core_proof_needs_no_extension(self) -> None:
        copy = self.folder / "core"
        shutil.copytree(AUDITOR, copy, ignore=shutil.ignore_patterns("extensions"))
        core = self.python(copy / SCRIPT.name, *CORE)
        self.assertEqual(core.returncode, 0, core.stderr)
        extended = self.python(copy / SCRIPT.name, EXTENDED[0])
        self.assertIn("No module named 'roa_proof.extensions'", extended.stderr)

    def test_the_zipapp_says_what_the_script_says(self) -> None:
        archive = self.folder / "check_proof.pyz"
        built = self.python(AUDITOR / "build_zipapp.py", archive)
        self.assertEqual(built.returncode, 0, built.stderr)
        for code, paths in [(0, [CORE[0], EXTENDED[0]]), (1, [PROOFS / "forged/zero-pivot.json"]), (2, [PROOFS])]:
            packed = self.python(archive, *paths)
            self.assertEqual(packed.returncode, code, packed.stderr)
            self.assertEqual(packed.stdout, self.python(SCRIPT, *paths).stdout)
