"""The example files of the page "Your data"."""

import numpy as np

from acb_core.problems.classes import bundled


def labelled_example() -> bytes:
    """Fisher's irises, as scikit-learn ships them."""
    iris = bundled("iris")
    lines = ["sepal length,sepal width,petal length,petal width,species"]
    for name, rows in zip(iris.names, iris.rows, strict=True):
        lines += [",".join([*(f"{value:g}" for value in row), name]) for row in rows]
    return "\n".join([*lines, ""]).encode()


def repeats_example() -> bytes:
    """24 simulated samples of three kinds, on six sensors. Two samples are measured only once."""
    rng = np.random.default_rng(0)
    centres = 20 + 2.5 * np.eye(3, 6)
    lines = ["sample,site,repeat," + ",".join(f"sensor {letter}" for letter in "ABCDEF")]
    for sample, kind in enumerate(rng.permutation(24) % 3, start=1):
        site = "north" if sample <= 12 else "south"
        n_repeats = 1 if sample in (7, 19) else rng.integers(12, 17)
        for repeat, row in enumerate(rng.normal(centres[kind], 1, (n_repeats, 6)), start=1):
            lines.append(f"S{sample:02},{site},{repeat},{','.join(f'{x:.2f}' for x in row)}")
    return "\n".join([*lines, ""]).encode()
