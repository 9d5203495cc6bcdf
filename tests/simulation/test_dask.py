"""A real Dask cluster on loopback gives the same bits as this machine's threads."""

import json
import os
import signal

import pytest
import sympy

import altkit as ak
from altkit._cli import main
from altkit._simulation import simulation
from oracle import EXAMPLES

distributed = pytest.importorskip("distributed")
pytestmark = pytest.mark.filterwarnings("ignore::altkit.AltkitWarning")

KAMAL = EXAMPLES / "weibull_geometric.toml"


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    cluster = distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=2,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        local_directory=tmp_path_factory.mktemp("dask"),
    )
    with cluster, distributed.Client(cluster, set_as_default=False) as client:
        yield client


def assert_same(one, other):
    assert one.to_dict() == other.to_dict()
    assert one.estimates().equals(other.estimates())


def test_the_same_bits(client):
    options = {"use": {"stress": 0}, "times": [0.5]}
    local = ak.simulate(KAMAL, 30_000, 1, **options)
    assert_same(ak.simulate(KAMAL, 30_000, 1, client=client, **options), local)


def test_a_distribution_of_ones_own(client):
    t, scale = sympy.symbols("t scale", positive=True)
    survival = (1 + t / scale) * sympy.exp(-t / scale)
    own = ak.Distribution("erlang", survival=survival, parameters={scale: "positive"})
    study = ak.Study(own, {"intercept": 1}, [{"units": 2000, "steps": [{"until_time": 5}]}])
    local = ak.simulate(study, 2000, 1)
    assert local.outcomes["converged"] == 2000
    assert_same(ak.simulate(study, 2000, 1, client=client), local)


def test_the_command(client, capsys):
    words = ["simulate", str(KAMAL), "--replicates", "9000", "--seed", "2", "--json"]
    assert main([*words, "--scheduler", client.scheduler.address]) == 0
    assert json.loads(capsys.readouterr().out) == ak.simulate(KAMAL, 9000, 2).to_dict()


def test_a_worker_is_killed_midway(client, monkeypatch):
    local, results = ak.simulate(KAMAL, 200_000, 3), simulation.results
    address, pid = next(iter(client.run(os.getpid).items()))

    def with_a_death(*arguments):
        for number, sums in enumerate(results(*arguments)):
            if number == 10:
                os.kill(pid, signal.SIGTERM if os.name == "nt" else signal.SIGKILL)
            yield sums

    monkeypatch.setattr(simulation, "results", with_a_death)
    assert_same(ak.simulate(KAMAL, 200_000, 3, client=client), local)
    assert address not in client.nthreads()
