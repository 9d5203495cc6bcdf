"""A real Dask cluster on loopback gives the same bits as this machine's threads."""

import json
import os
import signal

import pytest
import sympy

import altkit as ak
from altkit._cli import main
from altkit._simulation import cluster, simulation
from oracle import EXAMPLES

distributed = pytest.importorskip("distributed")
pytestmark = pytest.mark.filterwarnings("ignore::altkit.AltkitWarning")

KAMAL = EXAMPLES / "weibull_geometric.toml"


def local_cluster(folder, workers, **options):
    return distributed.LocalCluster(
        n_workers=workers,
        threads_per_worker=2,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        local_directory=folder,
        **options,
    )


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    made = local_cluster(tmp_path_factory.mktemp("dask"), 2)
    with made, distributed.Client(made, set_as_default=False) as client:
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


@pytest.mark.parametrize("checked_first", [True, False])
def test_a_worker_with_another_altkit(client, tmp_path, monkeypatch, checked_first):
    def pretend(origin):
        import altkit_kernels

        was, altkit_kernels.__spec__.origin = altkit_kernels.__spec__.origin, origin
        return was

    if not checked_first:  # as when it joins later
        monkeypatch.setattr(cluster, "_check", lambda *_: None)
    origin = next(iter(client.run(pretend, str(tmp_path / "__init__.py")).values()))
    try:
        with pytest.raises(ak.InputError, match=r"Dask worker .*has the altkit with checksum"):
            ak.simulate(KAMAL, 100, 1, client=client)
        client.run(pretend, None)
        with pytest.raises(ak.InputError, match=r"Dask worker .*has no altkit"):
            ak.simulate(KAMAL, 100, 1, client=client)
    finally:
        client.run(pretend, origin)


def test_no_workers(tmp_path, command):
    with local_cluster(tmp_path, 0) as empty:
        words = "--replicates", 10, "--seed", 1, "--scheduler", empty.scheduler_address
        status, _, error = command("simulate", KAMAL, *words)
    assert status == 2
    assert error.count("\n") == 1
    assert "has no workers" in error


@pytest.mark.parametrize("lost", ["scheduler", "workers"])
def test_a_cluster_is_lost_midway(tmp_path, monkeypatch, lost):
    made, results = local_cluster(tmp_path, 1, processes=False, protocol="tcp"), simulation.results

    def with_a_loss(*arguments):
        for number, sums in enumerate(results(*arguments)):
            if number == 0:
                made.close() if lost == "scheduler" else made.scale(0)
            yield sums

    monkeypatch.setattr(simulation, "results", with_a_loss)
    monkeypatch.setattr(cluster, "PATIENCE", 0.5)
    with (
        made,
        distributed.Client(made.scheduler_address, timeout=1, set_as_default=False) as client,
        pytest.raises(ak.InputError, match=lost),
    ):
        ak.simulate(KAMAL, 10_000_000, 1, client=client)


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
