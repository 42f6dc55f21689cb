"""Writes resources/samples with the libraries that users write their files with, so that no reader checks itself.

Needs numpy, pandas, h5py, pyarrow and polars, and a psql that reaches a PostgreSQL server by its PG variables, where
it makes only a temporary table. The tests read the committed files and do not run this.
"""

import datetime
import decimal
import gzip
import io
import os
import pathlib
import shutil
import subprocess
import uuid

import h5py
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq

os.chdir(pathlib.Path(__file__).parent / "resources" / "samples")

# Exact in float16, so that every type must give the same float32.
VECTORS = np.array([[0.5, -1.25, 3, 0], [1, 2, 0.125, -8], [-0.75, 100, 0.0625, 4]], dtype="f4")
TABLE = pd.DataFrame({
    "id": ["007", "b c", "ü"],
    "text": ['Café; "au lait", s’il', "two\nlines", None],
    "year": [2020, 1999, -5],
    "price": [1234.5, None, 0.1],
    "ok": [True, False, True],
})


def write_gzip(name, content):
    pathlib.Path(name).write_bytes(gzip.compress(content, mtime=0))


def npy(array):
    out = io.BytesIO()
    np.save(out, array)
    return out.getvalue()


def long_matrix(rows, dimension):
    """Spans several of a reader's blocks, and compresses to almost nothing."""
    return np.add.outer(np.arange(rows) % 11, np.arange(dimension) % 3)


def arrays():
    for name, dtype in {"f2": "<f2", "f4": "<f4", "f8": "<f8", "big-f2": ">f2", "big-f4": ">f4"}.items():
        np.save(f"{name}.npy", VECTORS.astype(dtype))
    np.save("fortran-big-f8.npy", np.asfortranarray(VECTORS.astype(">f8")))
    np.save("batches-of-one.npy", VECTORS[:, None, :])
    with open("version-2.npy", "wb") as out:
        np.lib.format.write_array(out, VECTORS, version=(2, 0))
    np.save("one-dimension.npy", VECTORS[0])
    np.save("complex.npy", VECTORS.astype("c8"))
    write_gzip("long-fortran.npy.gz", npy(np.asfortranarray(long_matrix(600, 4096).astype("u1"))))
    np.hstack([np.full((3, 1), 4, "<i4"), VECTORS.view("<i4")]).tofile("vectors.fvecs")
    np.savetxt("savetxt.txt", VECTORS)
    pd.DataFrame(VECTORS).to_csv("array-frame.csv")
    pd.DataFrame(VECTORS).to_parquet("array-frame.parquet")


def hdf5():
    with h5py.File("ann.hdf5", "w") as file:
        file.attrs["distance"] = "euclidean"
        file["train"], file["test"], file["neighbors"] = VECTORS, VECTORS[:1] + 1, np.zeros((1, 2), "i4")
    for name, dtype in {"f2": "<f2", "big-f8": ">f8"}.items():
        with h5py.File(f"{name}.h5", "w", libver="v110") as file:
            file.create_dataset("model/out", data=VECTORS.astype(dtype), compression="lzf")
    with h5py.File("long.h5", "w") as file:
        file.create_dataset("embeddings", data=long_matrix(600, 4096).astype("f4"), chunks=(100, 3000), compression=9)
        file["ids"] = [f"p{i}" for i in range(600)]
        file["n"] = np.arange(600, dtype="i2")
    write_gzip("long.h5.gz", pathlib.Path("long.h5").read_bytes())
    os.remove("long.h5")


def tables():
    lists = TABLE.assign(embedding=VECTORS.tolist())
    printed = TABLE.assign(embedding=list(VECTORS))
    spread = pd.concat([TABLE, pd.DataFrame(VECTORS).add_prefix("dim_")], axis=1)
    lists.to_csv("lists.csv", index=False)
    printed.to_csv("printed-with-index.csv")
    TABLE.assign(embedding=[list(row) for row in VECTORS]).to_csv("numpy-scalars.csv", index=False)
    spread.to_csv("spread-german.csv", sep=";", decimal=",", encoding="utf-8-sig", lineterminator="\r\n", index=False)
    spread.to_csv("spread-utf16.tsv", sep="\t", encoding="utf-16", index=False)
    lists.to_json("lines.jsonl", orient="records", lines=True)
    lists.to_json("list.json", orient="records", indent=1)
    printed.set_axis([9, 3, 4]).to_parquet("pandas-snappy.parquet")
    spread.to_parquet("spread-gzip.parquet", compression="gzip")
    pl.from_pandas(lists).cast({"embedding": pl.Array(pl.Float32, 4)}).write_parquet("polars-zstd.parquet")
    halves = pa.FixedSizeListArray.from_arrays(VECTORS.astype("f2").ravel(), 4)
    pq.write_table(pa.Table.from_pandas(TABLE).append_column("vector", halves), "f2-lz4.parquet", compression="lz4")
    pd.DataFrame({"embedding": [np.ones(3), np.ones(1536)]}).to_csv("elided.csv")


def parquet_types():
    moment = datetime.datetime(2024, 1, 31, 12, 30, 5)
    pq.write_table(pa.table({
        "id": pa.array([2**64 - 1, 1], pa.uint64()),
        "vector": [[1, 2], [3, 4]],
        "day": [moment.date(), None],
        "at": pa.array([moment, None], pa.timestamp("ms", "UTC")),
        "cost": [decimal.Decimal("12.50"), None],
        "score": pa.array([0.1, float("nan")], pa.float32()),
        "key": pa.array([uuid.UUID(int=1).bytes, None], pa.uuid()),
        "tags": [["a", "b"], []],
        "source": [{"page": 3, "path": ["x"]}, None],
        "metadata": pa.array([[("lang", "en")], None], pa.map_(pa.string(), pa.string())),
        "authors": [[{"name": "x"}], []],
        "image": [b"\xff\xd8", None],
    }), "types.parquet", store_schema=False)
    long = {"id": [f"p{i}" for i in range(600)], "n": range(600), "vector": list(long_matrix(600, 5).astype("f4"))}
    pq.write_table(pa.table(long), "long.parquet", row_group_size=290, data_page_size=512, compression="zstd")
    pq.write_table(pa.table({"vector": [[1.0, 2.0], [3.0, None]]}), "null-component.parquet")


def hdf5_kinds() -> None:
    cities = [name.encode() for name in ("東京", "大阪", "京都")]
    with h5py.File("text.h5", "w") as file:
        file["train"], file["id"], file["ok"] = VECTORS, np.array(cities), np.array([True, False, True])
        file.create_dataset("text", data=[b"", *cities[:2]], dtype=h5py.string_dtype("ascii"), compression="lzf",
                            shuffle=True)
        file.create_dataset("rank", (3,), "i4", chunks=(1,), fillvalue=-1)[1] = 7
        file.create_dataset("weight", (3,), "f8", fillvalue=2.5)
        file.create_dataset("level", (3,), "i2", chunks=(2,), fillvalue=9)
    with h5py.File("latin.h5", "w") as file:
        file["train"], file["id"] = VECTORS, np.array([name.encode("latin-1") for name in "äöü"])
    noise = np.random.default_rng(1).standard_normal((50, 7)).astype("f4")
    np.save("noise.npy", noise)
    for name, filters in {
        "lzf": {"compression": "lzf", "shuffle": True, "fletcher32": True},
        "gzip": {"compression": "gzip", "shuffle": True, "fletcher32": True},
        "shuffle": {"shuffle": True, "fletcher32": True},
        "rounded": {"scaleoffset": 2},
    }.items():
        with h5py.File(f"noise-{name}.h5", "w") as file:
            file.create_dataset("train", data=noise, chunks=(16, 4), **filters)


def archives() -> None:
    np.savez("columns.npz", ids=TABLE["id"].to_numpy(str), embeddings=VECTORS, n=np.array([1, 2, 255], "u1"),
             ok=TABLE["ok"].to_numpy(), at=np.array(["2024-01-31T12:30", "NaT", "NaT"], "M8[s]"), model="m")
    np.savez_compressed("fortran.npz", np.asfortranarray(VECTORS))
    np.savez("objects.npz", vectors=VECTORS, ids=np.array(["a", "b", "c"], object))
    np.save("ids-text.npy", TABLE["id"].to_numpy(str))
    np.save("ids-int.npy", np.array([[2**53 + 1], [-5], [7]], ">i8"))


def savetxt() -> None:
    np.savetxt("savetxt-header.csv", VECTORS, delimiter=",", header="v0,v1,v2,v3")
    np.savetxt("savetxt-spaces.txt", VECTORS, header="Made today\nv0 v1 v2 v3", footer="the end")
    np.savetxt("savetxt-comment.csv", VECTORS, delimiter=",", header="Our embeddings", footer="3 rows")
    numbered = np.hstack([[[7], [80], [900]], VECTORS])
    np.savetxt("savetxt-ids.csv", numbered, delimiter=",", header="id,v0,v1,v2,v3")
    np.savetxt("savetxt-labels.csv", numbered, delimiter=",", header="label,a,b,c,d")


def write_arrow(table: pa.Table, name: str) -> None:
    with pa.ipc.new_file(name, table.schema) as writer:
        writer.write_table(table)


def columnar() -> None:
    table = TABLE.assign(embedding=list(VECTORS))
    table.to_parquet("brotli.parquet", compression="brotli")
    table.to_feather("pandas-lz4.feather")
    table.astype({"id": "category"}).to_feather("categories-zstd.feather", compression="zstd", chunksize=2)
    pl.from_pandas(table).cast({"embedding": pl.Array(pl.Float32, 4)}).write_ipc("polars.arrow")
    arrow = pa.Table.from_pandas(table)
    with pa.ipc.new_stream("stream.arrow", arrow.schema) as writer:
        writer.write_table(arrow, max_chunksize=2)
    for name, dictionary in {"empty-groups": True, "empty-groups-plain": False}.items():
        with pq.ParquetWriter(f"{name}.parquet", arrow.schema, use_dictionary=dictionary) as writer:
            for start, length in [(0, 0), (0, 1), (0, 0), (0, 0), (1, 2), (0, 0)]:
                writer.write_table(arrow.slice(start, length))
    keys = pa.array([uuid.UUID(int=1).bytes, None], pa.uuid())
    write_arrow(pq.read_table("types.parquet").set_column(6, "key", keys), "types.arrow")
    counted = pd.DataFrame({"embedding": list(VECTORS)}, pd.RangeIndex(30, 0, -10, name="id"))
    counted.to_parquet("range-index.parquet")
    counted.to_feather("range-index.feather")
    times = pd.to_datetime(["2024-03-05 11:00:00.000", "2024-03-05 11:00:00.250", None]).tz_localize("Europe/Paris")
    pd.DataFrame({"embedding": list(VECTORS), "at": times}).to_parquet("times.parquet")
    nested = pa.table({
        "row": [{"key": key, "vector": {"type": kind, "size": size, "indices": indices, "values": values}}
                for key, kind, size, indices, values in [("a", 1, None, None, [1.0, 2.0]), ("b", 0, 2, [1], [5.0])]],
        "links": [[{"url": "x", "at": {"box": [[1.5], []], "w": 0.5}}, {"url": "y", "at": None}], None],
    })
    pq.write_table(nested, "nested.parquet")
    write_arrow(nested, "nested.arrow")
    shutil.rmtree("parts", ignore_errors=True)
    parts = pd.DataFrame({"embedding": list(VECTORS), "lang": ["de", "en/GB", None], "year": [9, 10, 10]})
    parts.to_parquet("parts", partition_cols=["year", "lang"], basename_template="part-{i}.parquet")


def long_feather() -> None:
    """Has buffers of many LZ4 blocks, which pyarrow links to each other."""
    vectors = list(long_matrix(600, 512).astype("f4"))
    table = pd.DataFrame({"id": [f"p{i}" for i in range(600)], "n": range(600), "vector": vectors})
    table.to_feather("long-zstd.feather", compression="zstd")
    packed = io.BytesIO()
    table.to_feather(packed)
    write_gzip("long-lz4.feather.gz", packed.getvalue())


def json_layouts() -> None:
    table = TABLE.assign(embedding=VECTORS.tolist())
    table.to_json("columns.json")
    table.set_index("id").to_json("columns-labelled.json", force_ascii=False)
    table.set_index("id").to_json("index.json", orient="index")
    table.to_json("split.json", orient="split")
    table.to_json("table.json", orient="table", index=False)
    pd.DataFrame(VECTORS).to_json("array-frame.json")


def postgres() -> None:
    table = r"""
        set timezone = 'Europe/Paris';
        create temporary table t (id int, content text, page int, active bool, tags text[], at timestamptz, v text);
        insert into t values
            (1, E'"one\ntwo\t', 4, true, '{a,"b c",NULL}', '2024-03-05 10:00Z', '[0.5,-1.25,3,0]'),
            (2, '', null, false, '{}', null, '[1,2,0.125,-8]'),
            (3, 'C:\new"', 12, null, null, null, '[-0.75,100,0.0625,4]');
        """
    everything = "(select id, content, page, active, tags, at, v as embedding from t) to stdout"
    quotes = """(select id, (array['"We start', 'go on', 'and end"'])[id] content, v embedding from t) to stdout"""
    for name, copy in {
        "copy.tsv": everything + " (header)",
        "copy-bars.txt": everything + " (header, delimiter '|')",
        "copy-no-header.tsv": everything,
        "copy-quotes.tsv": quotes + " (header)",
        "copy-quotes-no-header.tsv": quotes,
        "copy-quotes-no-header.csv": quotes + " (format csv)",
    }.items():
        subprocess.run(["psql", "-qX", "-v", "ON_ERROR_STOP=1", "-o", name, "-c", table, "-c", "copy " + copy],
                       check=True)


arrays()
hdf5()
tables()
parquet_types()
hdf5_kinds()
archives()
savetxt()
columnar()
long_feather()
json_layouts()
postgres()
