# make demo       install into .venv and run a simulated campaign; needs only Python
# make quick      the linters and the fast tests, in about a minute; needs only Python
# make test       install what is missing, then run every check (Debian or Ubuntu)
# make installer  build dist/rotabend-VERSION-setup.exe for Windows; needs micromamba
# make pins       pin the installer to the newest wheels
# make test-windows  build that, install it under Wine, and use it
# make bench      measure the figures of docs/figures.md; BENCH=name runs one file of benchmarks/
# make screenshots  photograph the window in each language, at 1366×768 and 125%, into build/screenshots
# make translations  bring the .po files up to date; NEW=es starts another language
# make drawings   redraw hardware/drawings and docs/turn-view.png
# make firmware   build build/firmware/firmware.elf with Debian's AVR compiler
# make hex        put that build into the package, after a change to the firmware

PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
TEST_WORKERS ?= 4
# Without its cache of bytecode, every process that a test starts would compile the libraries again.
unexport PYTHONDONTWRITEBYTECODE
BENCH ?= firmware true_count traces one_sensor recording viewers thermal_coverage default_bound staircase_coverage sn_speed limit_calibration peers calibration diagnostics window large_campaign

FIRMWARE_PACKAGES := gcc-avr avr-libc arduino-core-avr
QT_PACKAGES := libegl1 libgl1 libglib2.0-bin libxkbcommon0 libdbus-1-3 libfontconfig1 fonts-dejavu-core
XVFB_PACKAGES := xvfb xauth libxkbcommon-x11-0 libxcb-cursor0 libxcb-icccm4 libxcb-keysyms1 libxcb-shape0
# The last three are only for their copyright notices.
INSTALLER_PACKAGES := nsis avr-libc libqt6svg6 libtiff6 libwebp7
WINE_PACKAGES := wine wine64 binutils-mingw-w64-x86-64
TEST_PACKAGES := $(FIRMWARE_PACKAGES) libsimavr-dev libelf-dev avrdude cppcheck g++ chromium $(QT_PACKAGES)

APT := $(if $(filter 0,$(shell id -u)),,sudo) env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=120

# Where there is no dpkg, the tools are the user's to install.
define install-missing
@command -v dpkg-query >/dev/null || exit 0; \
missing=; \
for package in $(1); do \
    dpkg-query -W -f='$${Status}' $$package 2>/dev/null | grep -q 'ok installed' || missing="$$missing $$package"; \
done; \
if [ -n "$$missing" ]; then \
    echo "Installing$$missing"; \
    $(APT) update; \
    $(APT) install -y --no-install-recommends $$missing; \
fi
endef

.PHONY: demo quick quick-tests test installer pins rs274 test-windows bench screenshots translations drawings lint firmware hex firmware-lint simavr-rig native firmware-packages test-packages test-tools venv-package

demo: $(VENV)/installed
	$(BIN)/rotabend demo

quick: $(VENV)/installed-dev
	$(MAKE) --no-print-directory -j2 lint quick-tests

# pytest-qt would load Qt, which needs libraries from apt.
quick-tests: $(VENV)/installed-dev
	OMP_NUM_THREADS=1 $(BIN)/pytest -m 'not slow' -p no:pytest-qt -n auto --maxprocesses $(TEST_WORKERS) --dist worksteal -q

# apt and the compilers work beside pip and the linters. The venv comes first, since it too may need apt.
test: $(BIN)/pip
	$(MAKE) --no-print-directory -j2 test-tools lint native
	$(MAKE) --no-print-directory firmware-lint
	OMP_NUM_THREADS=1 $(BIN)/pytest -n $(TEST_WORKERS) --dist loadfile --no-loadscope-reorder --durations 10

installer: $(VENV)/installed-dev
	$(call install-missing,$(INSTALLER_PACKAGES))
	$(BIN)/python installer/build.py

# PySide6 6.9 is the newest that loads under Wine, where the installer is tested.
pins: $(VENV)/installed-dev
	echo 'PySide6-Essentials<6.10' | $(BIN)/uv pip compile --quiet --system-certs --upgrade --no-header --no-annotate \
	    --python-platform x86_64-pc-windows-msvc --python-version 3.11 pyproject.toml - -o installer/wheel-pins.txt

test-windows: test-tools installer
	$(call install-missing,$(WINE_PACKAGES))
	$(BIN)/mypy --platform win32 --cache-dir .mypy_cache/win32
	$(BIN)/pytest tests/windows/test_under_wine.py --durations 7

bench: test-tools $(VENV)/installed-dev
	@set -e; for name in $(BENCH); do \
	    echo "== $$name"; OMP_NUM_THREADS=1 PYTHONPATH=tests $(BIN)/python benchmarks/$$name.py; \
	done

screenshots: $(VENV)/installed
	$(call install-missing,$(QT_PACKAGES) $(XVFB_PACKAGES))
	QT_SCALE_FACTOR=1.25 xvfb-run -a -s '-screen 0 1366x768x24' $(BIN)/python docs/screenshots.py

translations: $(VENV)/installed
	$(BIN)/python tools/catalogues.py $(NEW)

drawings: $(VENV)/installed-dev
	$(BIN)/python hardware/draw_wiring.py
	$(BIN)/python hardware/draw_mechanics.py
	PYTHONPATH=tests $(BIN)/python docs/turn_view.py

lint: $(VENV)/installed-dev
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/lint-imports --no-cache --no-logo
	$(BIN)/mypy

# These run in a make of their own, which reads its rules only after the compilers are installed.
firmware: firmware-packages
	$(MAKE) --no-print-directory -f firmware/firmware.mk $@

hex: firmware
	cp build/firmware/firmware.hex host/rotabend/device/firmware.hex

firmware-lint: test-packages $(VENV)/installed-dev
	$(MAKE) --no-print-directory -f firmware/firmware.mk $@

simavr-rig: test-packages
	$(MAKE) --no-print-directory -f tests/simavr/simavr.mk $@

test-tools: test-packages
	$(MAKE) --no-print-directory firmware simavr-rig rs274

# LinuxCNC's interpreter, which checks our G-code. It is only unpacked, since to install it takes 135 packages.
# Where the system has no such package, that test is skipped.
rs274: build/linuxcnc/usr/bin/rs274
build/linuxcnc/usr/bin/rs274:
	-mkdir -p build/linuxcnc && cd build/linuxcnc && apt-get -qq download linuxcnc-uspace \
	    $$(apt-cache depends linuxcnc-uspace | grep -Eo 'lib(boost-python|python3|edit|tirpc)[0-9.]+$$') && \
	    for deb in *.deb; do dpkg-deb -x $$deb . && rm $$deb; done

native: test-tools
	$(MAKE) --no-print-directory -f tests/firmware/native/native.mk $@

firmware-packages:
	$(call install-missing,$(FIRMWARE_PACKAGES))

test-packages:
	$(call install-missing,$(TEST_PACKAGES))

venv-package:
	$(call install-missing,python3-venv)

# Debian ships Python without ensurepip, and a venv made without it has no pip.
$(BIN)/pip:
	@$(PYTHON) -c 'import ensurepip' 2>/dev/null || $(MAKE) --no-print-directory venv-package
	$(PYTHON) -m venv $(VENV)

$(VENV)/installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	@touch $@

# Python compiles what it imports, which is a small part of what is installed.
$(VENV)/installed-dev: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --no-compile --quiet --disable-pip-version-check --editable '.[dev]'
	@touch $@ $(VENV)/installed
