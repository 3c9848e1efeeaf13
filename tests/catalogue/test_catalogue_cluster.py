"""Catalogues that a real Dask cluster solves, on the loopback interface."""

import os
import signal
import socket
import sys
from contextlib import contextmanager

import pytest

from sage_bethe_rc.cli import main
from sage_bethe_rc.errors import ComputationError
from sage_bethe_rc.io.catalogue import tasks as workers
from sage_bethe_rc.io.catalogue import write_catalogue
from sage_bethe_rc.model.sectors import Sector

pytest.importorskip("pyarrow")
dask, distributed = pytest.importorskip("dask"), pytest.importorskip("distributed")

SECTOR = Sector.checked(12)


def local_cluster(**options):
    # Dask opens an HTTP port even without a dashboard: let it be any free one.
    return distributed.LocalCluster(
        host="127.0.0.1",
        dashboard_address=None,
        protocol="tcp",
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        **options,
    )


@pytest.fixture(scope="module")
def client():
    with (
        # How long the scheduler goes on asking a dead worker for its results.
        dask.config.set({"distributed.comm.timeouts.connect": "8s"}),
        local_cluster(n_workers=2, threads_per_worker=2) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        yield client


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    directory = tmp_path_factory.mktemp("clean")
    write(directory)
    return contents(directory)


def write(directory, scheduler=None, after_three_files=int):
    @contextmanager
    def stages(total, doing):
        calls = []

        def progress(count):
            calls.append(count)
            if doing == "solving" and len(calls) == 3:
                after_three_files()

        yield progress

    # More files than tasks are sent at once.
    return write_catalogue(SECTOR, directory, 1, scheduler, stages, part_size=32)


def contents(directory):
    return {path.name: path.read_bytes() for path in directory.iterdir()}


def test_the_command_with_workers_that_have_no_sage(client, tmp_path):
    address = client.scheduler.address
    assert main(["catalogue", "12", str(tmp_path / "far"), "--scheduler", address]) == 0
    assert main(["catalogue", "12", str(tmp_path / "near"), "--jobs", "1"]) == 0
    assert contents(tmp_path / "far") == contents(tmp_path / "near")
    loaded = client.run(lambda: set(sys.modules)).values()
    assert any("sage_bethe_rc.spectrum.parts" in modules for modules in loaded)
    assert not any("sage" in modules for modules in loaded)


def test_a_worker_is_killed_part_way(client, tmp_path, clean):
    killed = []

    def kill():
        killed.append(min(client.run(os.getpid).values()))
        os.kill(killed[0], signal.SIGKILL)

    assert write(tmp_path, client.scheduler.address, kill).solved == 924
    assert contents(tmp_path) == clean
    client.wait_for_workers(2, timeout=60)
    assert killed[0] not in client.run(os.getpid).values()


def test_workers_of_another_version_are_refused(client, tmp_path, monkeypatch):
    monkeypatch.setattr(workers, "__version__", "99")
    with pytest.raises(ComputationError, match="99: a worker has version"):
        write(tmp_path, client.scheduler.address)


def test_workers_without_the_package_say_so_and_live(client, tmp_path):
    before, name = client.run(os.getpid), workers.__name__
    client.run(lambda: sys.modules.update({name: None}))
    try:
        with pytest.raises(ComputationError, match="every worker needs sage_bethe_rc"):
            write(tmp_path, client.scheduler.address)
    finally:
        client.run(lambda: sys.modules.__delitem__(name))
    assert client.run(os.getpid) == before


def test_resume_here_after_the_scheduler_is_lost(tmp_path, clean, monkeypatch):
    monkeypatch.setattr(workers, "CONNECT_SECONDS", 2)
    with (
        local_cluster(n_workers=1, threads_per_worker=1, processes=False) as cluster,
        pytest.raises(ComputationError, match="scheduler was lost"),
    ):
        write(tmp_path, cluster.scheduler_address, cluster.close)
    assert 0 < write(tmp_path).solved < 924
    assert contents(tmp_path) == clean


@pytest.mark.parametrize("form", ["", " ", "127.0.0.1", "ftp://127.0.0.1:{}", "127.0.0.1:{}"])
def test_no_scheduler_at_the_address(form, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(workers, "CONNECT_SECONDS", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = form.format(deaf.getsockname()[1])
        assert main(["catalogue", "6", str(tmp_path / "out"), "--scheduler", address]) == 2
    assert len(capsys.readouterr().err.splitlines()) == 1
    assert not os.listdir(tmp_path)


def test_workers_solve_other_spins_and_ranks(client, tmp_path):
    sector = Sector.checked(4, su=3, spin=[1, 0.5, 1.5, 1])
    write_catalogue(sector, tmp_path / "here", 1, part_size=8)
    write_catalogue(sector, tmp_path / "there", 1, client.scheduler.address, part_size=8)
    assert contents(tmp_path / "there") == contents(tmp_path / "here")
