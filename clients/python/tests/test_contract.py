"""Holds the client to the OpenAPI document, and to what earlier releases of it had."""

import inspect
import re
from contextlib import suppress

import yaml
from conftest import ROOT

import hakes
from hakes import langchain
from hakes._collection_calls import CollectionCalls
from hakes._model import Search
from hakes._server_calls import ServerCalls

API = yaml.safe_load((ROOT / "docs/openapi.yaml").read_text())
ARGUMENTS = {"ids": ["x"], "points": [hakes.Point("x", [1])], "searches": [], "changes": {}, "version": 1}
HELPERS = {"call", "all_pages"}


def methods(owner):
    return {name: member for name, member in vars(owner).items() if inspect.isfunction(member) and name[0] != "_"}


def first_requests():
    server = ServerCalls(0)
    for calls in (server, CollectionCalls(server, "x", "session", 0, None)):
        for name in methods(type(calls)).keys() - HELPERS:
            method = getattr(calls, name)
            required = [
                ARGUMENTS.get(each.name, "x")
                for each in inspect.signature(method).parameters.values()
                if each.default is each.empty and each.kind is each.POSITIONAL_OR_KEYWORD
            ]
            with suppress(StopIteration):
                yield next(method(*required))


def test_every_operation_has_a_call():
    made = {(each.method.lower(), re.sub(r"/(x|1)\b", "/*", "/v1" + each.path)) for each in first_requests()}
    documented = {(method, re.sub(r"\{\w+}", "*", path)) for path, item in API["paths"].items() for method in item}
    assert made == documented


def test_both_clients_have_every_call():
    for calls, own, clients in (
        (ServerCalls, {"collection", "close"}, (hakes.Hakes, hakes.AsyncHakes)),
        (CollectionCalls, {"scroll"}, (hakes.Collection, hakes.AsyncCollection)),
    ):
        for client in clients:
            assert methods(client).keys() == methods(calls).keys() - HELPERS | own


def test_a_search_has_every_field():
    documented = API["components"]["schemas"]["SearchRequest"]["properties"]
    in_snake_case = {re.sub("[A-Z]", lambda letter: "_" + letter[0].lower(), name) for name in documented}
    assert in_snake_case == Search.__annotations__.keys() | {"allow_partial", "consistency", "min_sequence"}


def surface():
    for module in (hakes, langchain):
        for name in module.__all__:
            owner = getattr(module, name)
            yield name
            members = methods(owner) | ({"__init__": owner.__init__} if "__init__" in vars(owner) else {})
            for method, member in members.items():
                yield f"{name}.{method}"
                for place, each in enumerate(list(inspect.signature(member).parameters.values())[1:]):
                    yield f"{name}.{method}: {each.name}" + ("" if each.kind >= each.KEYWORD_ONLY else f" at {place}")


def test_the_public_names_are_those_of_the_baseline(tmp_path):
    now = sorted(surface())
    baseline = (ROOT / "compat/python.txt").read_text().splitlines()
    (tmp_path / "python.txt").write_text("\n".join(now) + "\n")
    assert set(baseline) - set(now) == set(), "programs that use these would break"
    assert now == baseline, f"if the additions are meant to be public: cp {tmp_path / 'python.txt'} compat"
