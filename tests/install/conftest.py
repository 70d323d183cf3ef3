"""Fixtures: the build installed in two ways, in folders that a plain user can reach."""

import os
import shutil
import tempfile
from pathlib import Path

import pytest

from installing import BUILD, NOBODY, PLAIN_USER, run


@pytest.fixture(scope="session")
def public_folder():
    with tempfile.TemporaryDirectory(prefix="hybem-install-") as folder:
        os.chmod(folder, 0o755)
        yield Path(folder)


@pytest.fixture
def home(public_folder):
    folder = Path(tempfile.mkdtemp(dir=public_folder))
    if PLAIN_USER:
        os.chown(folder, NOBODY, NOBODY)
    return folder


@pytest.fixture(scope="session")
def moved_prefix(public_folder):
    run("cmake", "--install", BUILD, "--prefix", public_folder / "first", umask=0o022)
    return (public_folder / "first").rename(public_folder / "moved")


@pytest.fixture(scope="session")
def package(public_folder):
    if not shutil.which("dpkg-deb"):
        pytest.skip("this system has no dpkg")
    run("cpack", "-B", public_folder, cwd=BUILD, umask=0o022)
    [path] = public_folder.glob("hybem_*.deb")
    return path


@pytest.fixture(scope="session")
def package_prefix(public_folder, package):
    run("dpkg-deb", "--extract", package, public_folder / "unpacked")
    return public_folder / "unpacked" / "usr"
