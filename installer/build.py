"""Build dist/rotabend-VERSION-setup.exe on Linux. `make installer` runs this.

It packs conda-forge's Windows Python and the Windows wheels, so that the lab's PC needs nothing else.
"""

import io
import json
import shutil
import subprocess
import sys
import zipfile
from importlib.resources import files
from pathlib import Path

from licences import write_licences
from rotabend.version import __version__

HERE = Path(__file__).parent
ROOT = HERE.parent
WORK = ROOT / "build" / "installer"
CONDA, STAGE = WORK / "conda", WORK / "files"
PYTHON = STAGE / "python"
PACKAGES = PYTHON / "Lib" / "site-packages"
OUT = ROOT / "dist" / f"rotabend-{__version__}-setup.exe"

PYTHON_VERSION = "3.11"
# Every version is pinned, so that an installer can be built again. `make pins` writes the wheels' anew.
CONDA_PINS, WHEEL_PINS = HERE / "conda-pins.txt", HERE / "wheel-pins.txt"
MOST_BYTES = 200_000_000

_LIBRARIES = ("ffi-*", "libbz2", "libcrypto-*", "libexpat", "liblzma", "libssl-*", "sqlite3", "zlib")
_UNUSED_PYTHON = (
    "site-packages",
    "test",
    "tkinter",
    "idlelib",
    "turtledemo",
    "lib2to3",
    "ensurepip",
    "__pycache__",
)
_QT_MODULES = ("Core", "Gui", "Widgets", "Svg", "OpenGL", "OpenGLWidgets", "Test", "Network")
_QT_PLUGINS = ("platforms", "styles", "imageformats", "iconengines")


def run(*command: object) -> None:
    subprocess.run([str(word) for word in command], check=True)


def add_python() -> None:
    pins = [line for line in CONDA_PINS.read_text().splitlines() if not line.startswith("#")]
    if not all(any(CONDA.glob(f"conda-meta/{pin.replace('=', '-')}-*")) for pin in pins):
        remove(CONDA)
        if not shutil.which("micromamba"):
            sys.exit("The installer is built with micromamba, which is not on the path.")
        channel = ("--platform", "win-64", "--override-channels", "-c", "conda-forge")
        run(
            "micromamba",
            "create",
            "--yes",
            "--quiet",
            "-p",
            CONDA,
            *channel,
            *pins,
        )
    shutil.copytree(CONDA / "Lib", PYTHON / "Lib", ignore=shutil.ignore_patterns(*_UNUSED_PYTHON))
    shutil.copytree(CONDA / "DLLs", PYTHON / "DLLs", ignore=shutil.ignore_patterns("*.pdb", "_tk*", "_test*"))
    for pattern in ("python*.exe", "python*.dll", "vcruntime*.dll", "msvcp*.dll", "zlib.dll"):
        for file in CONDA.glob(pattern):
            shutil.copy(file, PYTHON)
    for name in _LIBRARIES:
        (file,) = (CONDA / "Library" / "bin").glob(f"{name}.dll")
        shutil.copy(file, PYTHON / "DLLs")
    # With this file, Python ignores PYTHONPATH and any other Python on the PC.
    paths = "DLLs\nLib\nLib\\site-packages\nimport site\n"
    (PYTHON / f"python{PYTHON_VERSION.replace('.', '')}._pth").write_text(paths)
    # That file does not keep out the packages that the user has installed for another Python 3.11. This does.
    (PYTHON / "pyvenv.cfg").write_text("include-system-site-packages = false\n")


def add_packages() -> None:
    """With uv, since pip would choose the dependencies of Linux."""
    run(
        sys.executable,
        "-m",
        "uv",
        "build",
        "--quiet",
        "--system-certs",
        "--wheel",
        "--out-dir",
        WORK / "wheel",
        ROOT,
    )
    wheel = WORK / "wheel" / f"rotabend-{__version__}-py3-none-any.whl"
    target = ("--python-platform", "x86_64-pc-windows-msvc", "--python-version", PYTHON_VERSION)
    options = (
        "--quiet",
        "--system-certs",
        "--only-binary",
        ":all:",
        "--link-mode",
        "copy",
        "--target",
        PACKAGES,
    )
    run(
        sys.executable,
        "-m",
        "uv",
        "pip",
        "install",
        *options,
        *target,
        "--refresh-package",
        "rotabend",
        wheel,
        "--constraint",
        WHEEL_PINS,
    )
    for unused in (PACKAGES / "bin", *PACKAGES.glob("rotabend-*/direct_url.json"), *PACKAGES.rglob("tests")):
        remove(unused)


def remove_unused_qt() -> None:
    qt = PACKAGES / "PySide6"
    kept = {f"Qt6{name}.dll" for name in _QT_MODULES} | {f"Qt{name}.pyd" for name in _QT_MODULES}
    languages = [po.stem for po in PACKAGES.glob("rotabend/language/locale/*.po")]
    unused = [
        *(file for file in qt.glob("Qt*.*") if file.name not in kept),
        *(
            file
            for pattern in ("*.exe", "*.lib", "*.pyi", "opengl32sw.dll", "pyside6qml*")
            for file in qt.glob(pattern)
        ),
        *(
            qt / name
            for name in ("qml", "metatypes", "include", "typesystems", "glue", "scripts", "doc", "lib")
        ),
        *(folder for folder in (qt / "plugins").iterdir() if folder.name not in _QT_PLUGINS),
        *(
            file
            for file in (qt / "translations").iterdir()
            if not any(file.name.startswith(f"qtbase_{code}") for code in languages)
        ),
    ]
    for path in unused:
        remove(path)


def add_launcher(name: str, stub: str, python: str, module: str) -> None:
    """As pip makes them, but with a path that holds wherever it is installed."""
    script = io.BytesIO()
    with zipfile.ZipFile(script, "w") as archive:
        source = f"import sys\nfrom {module} import main\nif __name__ == '__main__':\n    sys.exit(main())\n"
        archive.writestr("__main__.py", source)
    shebang = f"#!<launcher_dir>\\..\\python\\{python}\r\n".encode()
    (STAGE / "bin").mkdir(exist_ok=True)
    (STAGE / "bin" / name).write_bytes((files("distlib") / stub).read_bytes() + shebang + script.getvalue())


def remove(path: Path) -> None:
    if path.is_dir():
        shutil.rmtree(path)
    else:
        path.unlink(missing_ok=True)


def main() -> None:
    remove(STAGE)
    add_python()
    add_packages()
    remove_unused_qt()
    add_launcher("rotabend.exe", "t64.exe", "python.exe", "rotabend.cli")
    add_launcher("rotabend-gui.exe", "w64.exe", "pythonw.exe", "rotabend.gui.app")
    shutil.copy(HERE / "icon.ico", STAGE / "bin" / "rotabend.ico")
    shutil.copy(HERE / "user_path.py", PYTHON)
    conda_packages = [json.loads(file.read_text()) for file in (CONDA / "conda-meta").glob("*.json")]
    write_licences(STAGE / "licences", PACKAGES, conda_packages)
    OUT.parent.mkdir(exist_ok=True)
    defines = (f"-DVERSION={__version__}", f"-DFILES={STAGE}", f"-DOUT={OUT}")
    run("makensis", "-V2", "-INPUTCHARSET", "UTF8", *defines, HERE / "rotabend.nsi")
    size = OUT.stat().st_size
    print(f"{OUT.relative_to(ROOT)}: {size / 1e6:.0f} MB")
    if size > MOST_BYTES:
        sys.exit(f"That is over the limit of {MOST_BYTES / 1e6:.0f} MB.")


if __name__ == "__main__":
    main()
