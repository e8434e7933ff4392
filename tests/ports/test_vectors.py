import json
import math

import jsonschema
import numpy as np
import pytest
from ports import plain
from scipy import integrate

from hibp_verify.ports.edge_inputs import HAZARDS
from hibp_verify.ports.vectors import FLAGS, all_vectors, write_vectors


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    return [json.loads(path.read_text()) for path in write_vectors(tmp_path_factory.mktemp("vectors"))]


def test_the_file_follows_its_schema_and_the_schema_can_refuse(files):
    data, schema = files
    jsonschema.validate(data, schema)
    for damage in {"expected": 1.5}, {"args": {}}, {"tier": "acceptable"}:
        with pytest.raises(jsonschema.ValidationError):
            jsonschema.validate({**data, "vectors": [{**data["vectors"][0], **damage}]}, schema)


def test_the_command_writes_the_same_vectors(files, cli, tmp_path):
    assert cli("vectors", "--out", "v").returncode == 0
    assert json.loads((tmp_path / "v/vectors.json").read_text()) == files[0]


def test_ids_are_distinct_and_every_flag_has_a_vector(files):
    vectors = files[0]["vectors"]
    assert len({vector["id"] for vector in vectors}) == len(vectors)
    assert {flag for vector in vectors for flag in vector["flags"]} == set(FLAGS)


def test_even_the_nearest_single_precision_number_fails():
    for vector in all_vectors():
        if vector.expected != "-inf":
            assert len(vector.expected.partition("e")[0].replace(".", "").lstrip("-0")) == 30
            assert not vector.accepts(float(np.float32(vector.expected))), vector.id


def test_the_manuals_formulas_in_doubles_pass_core_with_room_to_spare():
    for vector in all_vectors():
        if vector.tier == "core":
            error = abs(plain.value(vector.op, vector.args) - float(vector.expected))
            assert error < vector.tolerance / 100, vector.id


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize(
    "hazard", [each for each in HAZARDS if each.flag != "singular-end"], ids=lambda hazard: hazard.flag
)
def test_the_same_formulas_fall_to_each_hazard(hazard):
    def answer(vector):
        try:
            return plain.value(vector.op, vector.args)
        except (ArithmeticError, ValueError):
            return math.nan

    assert not all(vector.accepts(answer(vector)) for vector in all_vectors() if vector.hazard is hazard)


@pytest.mark.filterwarnings("ignore::scipy.integrate.IntegrationWarning")
@pytest.mark.parametrize(("name", "passes"), [("sb-kappa-6.5", True), ("sb-alpha-near-one", False)])
def test_quadrature_falls_to_a_singular_end(name, passes):
    (vector,) = (each for each in all_vectors() if each.id == f"laplace_exponent/{name}")
    alpha, beta, theta = (vector.args["levy"][key] for key in ("alpha", "beta", "theta"))

    def integrand(s):
        return (
            -theta * math.expm1(-vector.args["kappa"] * s) * s ** (-alpha - 1) * (1 - s) ** (beta + alpha - 1)
        )

    assert vector.accepts(integrate.quad(integrand, 0, 1, epsabs=0, epsrel=1e-12, limit=200)[0]) == passes
