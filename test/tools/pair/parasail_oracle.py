"""Prints parasail's semi-global score for each case in the JSON on standard input."""

import json
import sys

import parasail

scores = []
for case in json.load(sys.stdin):
    align = parasail.sg if case["noEndPenalties"] else parasail.sg_dx
    matrix = parasail.matrix_create("ACGT", case["scoreMatch"], case["scoreMismatch"])
    gaps = case["penaltyOpen"], case["penaltyExtend"]
    scores.append(align(case["first"], case["second"], *gaps, matrix).score)
json.dump(scores, sys.stdout)
