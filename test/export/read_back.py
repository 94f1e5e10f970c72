"""Prints, as JSON, what the programs that users have make of foxtail's exports.

read_back.py bam FILE         pysam: each record's name and tags
read_back.py matrices FOLDER  pandas: each table's columns, index, values and types
read_back.py parquet FOLDER   pyarrow: each file's types and rows
read_back.py sql QUERY        DuckDB: the rows
"""

import json
import sys
from pathlib import Path


def bam(path):
    import pysam

    with pysam.AlignmentFile(path, check_sq=False) as records:
        return [{"name": record.query_name, **dict(record.tags)} for record in records]


def matrices(folder):
    import pandas

    tables = {}
    for path in Path(folder).iterdir():
        table = pandas.read_csv(path, sep="\t", index_col=0)
        kinds = [dtype.kind for dtype in table.dtypes]
        tables[path.stem] = {**json.loads(table.to_json(orient="split")), "kinds": kinds}
    return tables


def parquet(folder):
    import pyarrow.parquet

    files = {}
    for path in Path(folder).rglob("*.parquet"):
        table = pyarrow.parquet.ParquetFile(path).read()
        types = {field.name: str(field.type) for field in table.schema}
        files[str(path.relative_to(folder))] = {"types": types, "rows": table.to_pylist()}
    return files


def sql(query):
    import duckdb

    return duckdb.sql(query).fetchall()


READERS = {"bam": bam, "matrices": matrices, "parquet": parquet, "sql": sql}
json.dump(READERS[sys.argv[1]](sys.argv[2]), sys.stdout, default=list)
