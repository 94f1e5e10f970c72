"""Reads [pattern, text] pairs as JSON and prints edlib's distance, ends and prefix distance."""

import json
import sys

import edlib

WILDCARDS = [("V", base) for base in "ACG"]


def describe(pattern: str, text: str) -> dict:
    infix = edlib.align(pattern, text, mode="HW", task="locations", additionalEqualities=WILDCARDS)
    whole = edlib.align(pattern, text, mode="NW", additionalEqualities=WILDCARDS)
    return {
        "infix": infix["editDistance"],
        "locations": infix["locations"],
        "whole": whole["editDistance"],
    }


print(json.dumps([describe(*pair) for pair in json.load(sys.stdin)]))
