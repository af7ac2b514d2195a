#!/usr/bin/env python3
"""Check roa-proof/1 files exactly, with Python 3.9+ and the package roa_proof beside this file.

Exit code: 0 if every proof is valid, 1 if one is not, and 2 for bad usage or a file that cannot be read.
"""
import sys
from pathlib import Path

if __name__ == "__main__":
    sys.dont_write_bytecode = True
    sys.path.insert(0, str(Path(__file__).resolve().parent))  # Isolated mode leaves this folder out.
    from roa_proof.command import run

    run()
