#!/usr/bin/env python3
"""Packs the checker's sources into one file that Python runs."""
import argparse
import zipapp
from pathlib import Path


def is_source(path: Path) -> bool:
    return path.parts[0] == "roa_proof" and path.suffix == ".py"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("output", help="the file to write, such as check_proof.pyz")
    output = parser.parse_args().output
    try:
        zipapp.create_archive(Path(__file__).resolve().parent, output, main="roa_proof.command:run", filter=is_source)
    except OSError as error:
        parser.error(str(error))
