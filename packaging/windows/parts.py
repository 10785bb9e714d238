"""What the installer is made of. Each part is fetched once, and checked against its hash."""

import hashlib
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
WORK = ROOT / "build" / "windows"
DOWNLOADS = WORK / "downloads"
FOR_WINDOWS = [
    *("--platform", "win_amd64", "--python-version", "3.11", "--only-binary=:all:"),
    *("--no-deps", "--quiet", "--disable-pip-version-check"),
]
GSTREAMER = "1.28.7"
_OFFICIAL_PYTHON = "009d6bf7e3b2ddca3d784fa09f90fe54336d5b60f0e0f305c37f400bf83cfd3b"
_HASHES = {
    "python-3.11.16-hb12b558_0_cpython.conda": (
        "2d6b42b3749d92a07ebb74fb02e1c4a3b8082cc2dede986351f8fd07a803de56"
    ),
    "bzip2-1.0.8-h0ad9c76_10.conda": (
        "04767466ee9227c9c57ab2c6503e0149177d34111c7418d2f420297acb1eb229"
    ),
    "libexpat-2.8.1-hac47afa_1.conda": (
        "1a54d874addda73b6f7164d5f3905821277a1831bcc05edd74b3085391688571"
    ),
    "libffi-3.7.0-h3d046cb_1.conda": (
        "613e8077c5cca5df7fe84ade7d5050301bee3c6c4c450ffe61d34a349ab4f11c"
    ),
    "liblzma-5.8.3-hfd05255_1.conda": (
        "d36c4a1e1f80fd08e18a407e03622ff2f34dfdd022da6488ad19603dea19e6d5"
    ),
    "libsqlite-3.53.4-hf5d6505_1.conda": (
        "0a45d7c0f20146fff787a106f8fa187872e309c70975ff8f0936e188914c26ad"
    ),
    "libzlib-1.3.2-hfd05255_3.conda": (
        "0629c2cc0404d3bb29d6baa7b4ba62da80797015e86de050db81ea5a07050527"
    ),
    "openssl-3.6.4-hf411b9b_0.conda": (
        "9dddb559ba49744d5d94092d8d13cb0567f5c3b3f439f3acf28433d1f4256acc"
    ),
    "vc14_runtime-14.51.36247-habf1de7_41.conda": (
        "4e4cb599cdc41bf2109d1464c127b5bcbddf548ce3e322e612afb691338b48f8"
    ),
    "ucrt-10.0.26100.0-h57928b3_0.conda": (
        "3005729dce6f3d3f5ec91dfc49fc75a0095f9cd23bab49efb899657297ac91a5"
    ),
    f"gstreamer_libs-{GSTREAMER}-cp39-abi3-win_amd64.whl": (
        "ea81c0f3aba25ca53053202b274c9a05e71037761def9e2dbb172982e8e961bf"
    ),
    "fonts-inter_4.0~beta7+ds-1_all.deb": (
        "6afd9014550e04b58bccf64b94f92ae1dbfd8018489b92de835408970234c24c"
    ),
}


def run(*words: object, cwd: Path | None = None) -> None:
    subprocess.run(list(map(str, words)), check=True, cwd=cwd)


def pip(*words: object) -> None:
    run(sys.executable, "-m", "pip", *words)


def digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


def _checked(path: Path, expected: str) -> Path:
    if not path.is_file():
        sys.exit(f"There is no file {path}.")
    if (found := digest(path)) != expected:
        sys.exit(f"{path} is not the pinned file: its SHA-256 is {found}, not {expected}.")
    return path


def _pinned(start: str) -> Path:
    (name,) = (name for name in _HASHES if name.startswith(start))
    DOWNLOADS.mkdir(parents=True, exist_ok=True)
    return DOWNLOADS / name


def _fetched(start: str, *command: object) -> Path:
    if not (path := _pinned(start)).exists():
        run(*command, cwd=DOWNLOADS)
    return _checked(path, _HASHES[path.name])


def official_python(path: Path) -> Path:
    return _checked(path, _OFFICIAL_PYTHON)


def conda_package(name: str) -> Path:
    """The folder of conda-forge's Windows package, unpacked. None of its scripts is run."""
    if not shutil.which("micromamba"):
        sys.exit(f"micromamba must be on the path, to fetch {name} from conda-forge.")
    if not (path := _pinned(f"{name}-")).exists():
        wanted = "=".join(path.stem.rsplit("-", 2))
        source = ["--platform", "win-64", "--override-channels", "--channel", "conda-forge"]
        with tempfile.TemporaryDirectory() as cache:
            create = ["micromamba", "create", "-qy", "--prefix", f"{cache}/unused", *source]
            subprocess.run(
                [*create, "--download-only", "--no-deps", wanted],
                check=True,
                env=os.environ | {"CONDA_PKGS_DIRS": cache},
            )
            shutil.copy(next(Path(cache).rglob(path.name)), path)
    shutil.rmtree(folder := WORK / "conda" / name, ignore_errors=True)
    run("micromamba", "package", "extract", "-q", _checked(path, _HASHES[path.name]), folder)
    return folder


def pango_wheel() -> Path:
    download = [sys.executable, "-m", "pip", "download", *FOR_WINDOWS]
    return _fetched("gstreamer_libs", *download, f"gstreamer-libs=={GSTREAMER}")


def inter_package() -> Path:
    return _fetched("fonts-inter", "apt-get", "download", "-qq", "fonts-inter=4.0~beta7+ds-1")


def debian_notice(package: str) -> str:
    """The copyright file of a Debian package, which is not installed. Apt checks its hash."""
    with tempfile.TemporaryDirectory() as folder:
        run("apt-get", "download", "-qq", package, cwd=Path(folder))
        run("dpkg-deb", "--extract", next(Path(folder).glob("*.deb")), folder)
        return Path(folder, "usr/share/doc", package, "copyright").read_text("utf-8")
