"""What `cmake --install` puts in place. tests/shipping has the slow checks in clean roots."""

import gzip
import json
import os
import re
import subprocess

import pytest

from support.paths import PROGRAM, ROOT
from support.problems import example1

BUILD = PROGRAM.parent
EXPECTED = "optimal: 4.06082 at (1.000, 1.744)\n"


def run(*words, **settings):
    done = subprocess.run(words, capture_output=True, text=True, env=os.environ | settings, cwd="/")
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def prefix(ratiod, tmp_path_factory):
    """Moved after it is installed, so that no path into it can have been recorded."""
    if re.search("RATIOD_SANITIZE:STRING=.", (BUILD / "CMakeCache.txt").read_text()):
        pytest.skip("a sanitized library cannot be linked by an ordinary program")
    folder = tmp_path_factory.mktemp("install")
    run("cmake", "--install", BUILD, "--prefix", folder / "first")
    return (folder / "first").rename(folder / "moved")


@pytest.fixture
def library(prefix):
    return next(prefix.rglob("libratiod.so"))


def test_the_program_solves_an_installed_example(prefix):
    example = prefix / "share/doc/ratiod/examples/example1.json"
    assert json.loads(run(prefix / "bin/ratiod", "solve", "--json", example))["status"] == "optimal"
    assert not re.search("RPATH|RUNPATH", run("readelf", "--dynamic", *prefix.glob("bin/*")))


def test_the_installed_daemon_solves(prefix, start_daemon):
    assert start_daemon(program=prefix / "bin/ratiod").solve(example1())["status"] == "optimal"


def test_only_the_service_loads_the_libraries_that_are_slow_to_load(prefix):
    def needed(name):
        return set(re.findall(r"\[lib(\w+)\.so", run("readelf", "-d", prefix / "bin" / name)))

    slow = {"curl", "microhttpd", "gnutls", "nettle", "sqlite3", "z"}
    assert needed("ratiod") & slow == set() and needed("ratiod-service") >= slow


def test_the_service_puts_no_copy_in_place_of_a_systems_library(prefix):
    assert " T " not in run("nm", "--dynamic", "--defined-only", prefix / "bin/ratiod-service")


def test_a_program_builds_with_pkg_config(prefix, library, tmp_path):
    path = str(library.parent / "pkgconfig")
    flags = run("pkg-config", "--cflags", "--libs", "ratiod", PKG_CONFIG_PATH=path).split()
    source = prefix / "share/doc/ratiod/examples/library/example1.c"
    run("cc", "-std=c99", "-pedantic", "-Wall", "-Werror", source, *flags, "-o", tmp_path / "a")
    assert run(tmp_path / "a", LD_LIBRARY_PATH=str(library.parent)) == EXPECTED
    version = run("pkg-config", "--modversion", "ratiod", PKG_CONFIG_PATH=path)
    assert run(prefix / "bin/ratiod", "--version") == f"ratiod {version}"


def test_a_program_builds_with_cmake(prefix, tmp_path):
    source = prefix / "share/doc/ratiod/examples/library"
    run("cmake", "-S", source, "-B", tmp_path, "-G", "Ninja", f"-DCMAKE_PREFIX_PATH={prefix}")
    run("cmake", "--build", tmp_path)
    assert run(tmp_path / "example1") == EXPECTED
    first, second = run(tmp_path / "two_runs").splitlines()
    assert first.startswith("node_limit") and second.startswith("optimal from its checkpoint")
    terms = " + ".join(f"sqrt(x{i})/(x{i} + x{(i + 1) % 5}^2 + 1)" for i in range(5))
    (tmp_path / "ring.txt").write_text(
        f"max {terms}" + "".join(f"; 0 <= x{i} <= 4" for i in range(5))
    )
    result = json.loads(run(PROGRAM, "solve", "--json", tmp_path / "ring.txt"))
    assert float(second.split()[-1]) == pytest.approx(result["objective"], abs=2e-5)


def test_the_examples_come_with_their_tables(prefix):
    def files(folder):
        return {path.relative_to(folder) for path in folder.rglob("*.*")}

    assert files(prefix / "share/doc/ratiod/examples") == files(ROOT / "examples")


def test_the_notices_of_what_is_compiled_in_are_installed(prefix):
    notices = {path.name for path in (prefix / "share/doc/ratiod/third-party").iterdir()}
    assert {"libglpk-dev", "libopenblas-serial-dev", "libgfortran5", "libcsv-dev"} <= notices


def symbols(library, kind):
    listing = run("nm", "--dynamic", kind, "--format=just-symbols", library)
    return {name.partition("@")[0] for name in listing.split()}


def test_the_library_exports_its_header_and_no_more(library):
    header = (ROOT / "core/include/ratiod.h").read_text()
    declared = set(re.findall(r"^RATIOD_API [^(]*?(\w+)\(", header, re.MULTILINE))
    assert symbols(library, "--defined-only") == declared | {"RATIOD_0"}


def test_the_library_neither_prints_nor_exits(library):
    forbidden = r"(__)?(v?[fd]?printf|f?puts|f?putc|putchar|fwrite|write|perror)(_chk)?"
    forbidden += "|stdout|stderr|_?exit|_Exit|abort|__assert_fail|signal|sigaction"
    used = symbols(library, "--undefined-only")
    assert "malloc" in used
    assert [name for name in used if re.fullmatch(forbidden, name)] == []


@pytest.mark.parametrize("command", ["solve", "jobs", "serve"])
def test_the_man_page_has_every_flag(prefix, command):
    page = gzip.decompress((prefix / "share/man/man1/ratiod.1.gz").read_bytes()).decode()
    entries = re.findall(r"^\.TP\n\.B (.*)\n\\&\S", page.replace("\\-", "-"), re.MULTILINE)
    flags = re.findall(r"^  (?:-\w, )?(--[\w-]+)", run(PROGRAM, command, "--help"), re.MULTILINE)
    assert len(flags) > 5
    assert set(flags) <= set(" ".join(entries).split())
