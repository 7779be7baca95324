"""`help()` is enough: every public name documents its parameters, and has an example that runs."""

import dataclasses
import doctest
import inspect
import re

import pytest

import acb_core


def public_names():
    """The exports, and the public methods of the exported classes."""
    found = {"Study.result": acb_core.Study.result.fget}
    for name in acb_core.__all__:
        export = found[name] = getattr(acb_core, name)
        if inspect.isclass(export):
            for member in vars(export):
                if not member.startswith("_") and inspect.isroutine(getattr(export, member)):
                    found[f"{name}.{member}"] = getattr(export, member)
    return found


PUBLIC = public_names()


def names_under(heading, thing):
    """The names that one section of a NumPy-style docstring describes."""
    pattern = rf"^{heading}\n-+\n(.*?)(?=^\w+\n-+\n|\Z)"
    section = "".join(re.findall(pattern, inspect.getdoc(thing), re.M | re.S))
    entries = re.findall(r"^\**(\w[\w, ]*?)(?: : .*)?\n    \S", section, re.M)
    return {name for entry in entries for name in entry.split(", ")}


@pytest.mark.parametrize("name", PUBLIC)
def test_the_parameters_and_the_result_are_documented(name):
    thing = PUBLIC[name]
    if inspect.isclass(thing) and issubclass(thing, Exception):
        return
    signature = inspect.signature(thing)
    parameters = set(signature.parameters) - {"self"}
    if thing in (acb_core.Result, acb_core.Summary):  # users read these, and do not make them
        assert parameters <= names_under("Attributes", thing)
    else:
        assert parameters == names_under("Parameters", thing)
    if inspect.isroutine(thing) and signature.return_annotation is not None:
        assert "\nReturns\n-------\n" in inspect.getdoc(thing)


def test_every_field_of_an_answer_about_items_is_documented():
    answer = acb_core.Study(3, n_groups=2).result
    for field in dataclasses.fields(answer):
        assert f"`{field.name}`" in acb_core.cluster_file.__doc__


@pytest.mark.parametrize("name", PUBLIC)
def test_the_example_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = inspect.getdoc(PUBLIC[name])
    assert "\nExamples\n--------\n" in text
    example = doctest.DocTestParser().get_doctest(text, {"__name__": "example"}, name, None, 0)
    failed, attempted = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(example)
    assert attempted
    assert not failed
