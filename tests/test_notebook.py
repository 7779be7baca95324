"""What a notebook's user expects of the library."""

import gzip
import io

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import acb_core
from acb_core import InputError, Method, Problem
from acb_core.measurements.examples import labelled_example, repeats_example

FRAME = pd.read_csv(io.BytesIO(repeats_example()))


def test_results_print_as_a_few_lines():
    shown = [
        acb_core.run(Problem(2000)),
        acb_core.simulate(Problem(), trials=1000),
        acb_core.compute_bounds(Problem()),
        acb_core.cluster_file(FRAME, "sample", 3),
        acb_core.play(Problem(6, 2)),
    ]
    for text in map(repr, shown):
        assert text.count("\n") < 9
        assert len(text) < 1000


def test_a_method_may_be_a_name_and_a_seed_none_or_a_generator():
    problem = Problem(8, 2, 3)
    for name, method in (("certify", Method("certify")), ("acb-proof", Method(sizes="proof"))):
        assert acb_core.run(problem, name).budget == acb_core.run(problem, method).budget
    fresh = [acb_core.run(problem, seed=None) for _ in range(2)]
    assert fresh[0].seed != fresh[1].seed
    assert (acb_core.run(problem, seed=fresh[0].seed).pulls == fresh[0].pulls).all()
    first, second = (acb_core.simulate(problem, seed=np.random.default_rng(1)) for _ in range(2))
    assert (first.seed, first.budget_mean) == (second.seed, second.budget_mean)


@pytest.mark.parametrize(
    "given",
    [
        lambda: FRAME,
        lambda: FRAME.set_index("sample"),
        lambda: FRAME.convert_dtypes().astype({"sample": "category"}),
        lambda: pa.Table.from_pandas(FRAME),
        lambda: io.BytesIO(repeats_example()),
        lambda: io.StringIO(repeats_example().decode()),
        lambda: gzip.compress(repeats_example()),
        FRAME.to_parquet,
        FRAME.set_index("sample").to_parquet,
    ],
)
def test_a_table_gives_the_same_groups_in_any_container(given, tmp_path):
    table, plain = given(), tmp_path / "plain.csv"
    if isinstance(table, bytes):
        (tmp_path / "packed").write_bytes(table)
        table = tmp_path / "packed"
    plain.write_bytes(repeats_example())
    assert acb_core.cluster_file(table, "sample", 3) == acb_core.cluster_file(plain, "sample", 3)


def test_classes_come_from_a_frame_with_numbered_columns_and_holes():
    frame = pd.read_csv(io.BytesIO(labelled_example())).set_axis([0, 1, 2, 3, "kind"], axis=1)
    frame.loc[0, 1] = np.nan
    assert acb_core.read_classes(frame, "kind").sizes == (49, 50, 50)


@pytest.mark.parametrize("content", [gzip.compress(repeats_example()), FRAME.to_parquet()], ids=len)
def test_a_packed_file_that_is_cut_short_gets_one_sentence(content):
    with pytest.raises(InputError, match="damaged or incomplete"):
        acb_core.cluster_file(io.BytesIO(content[:-40]), "sample", 3)
