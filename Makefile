PYTHON ?= python3
BIN := .venv/bin
# Everything that the installed package is built from.
SOURCES := pyproject.toml CMakeLists.txt $(shell find src cpp -type f -not -name '*.pyc' -not -name '*.so')
CPP := $(filter cpp/%,$(SOURCES)) tests/kernels/self_check.cpp
WORKERS := -n auto --maxprocesses 4
KERNEL_TESTS := tests/kernels tests/search tests/fptas tests/test_oracles.py

.PHONY: demo test test-clang self-check test-minimums platforms lint format soak fuzz sanitize bench docs dist check-dist clean

demo: .venv/built
	$(BIN)/haversack knapsack examples/projects.csv --capacity 500000

test: .venv/built .venv/extra-test
	$(BIN)/python -m pytest -q $(WORKERS)

CLANG ?= clang++
test-clang: build/with-$(CLANG)/built .venv/extra-test
	PYTHONPATH=build/with-$(CLANG) $(BIN)/python -m pytest -q $(WORKERS) $(KERNEL_TESTS)

self-check:
	mkdir -p build
	$(CLANG) -std=c++20 -O2 -ffp-contract=off -Wno-psabi -Wno-pass-failed -pthread -Icpp \
		tests/kernels/self_check.cpp -o build/self-check
	build/self-check

# Every ">=" in pyproject.toml, the build's included, becomes "==". What those packages need is the newest.
test-minimums:
	$(PYTHON) -m venv --clear .venv-minimums
	grep -oE '"[a-z-]+(\[[a-z]+\])?>=[0-9.]+' pyproject.toml | tr -d '"' | sed 's/>=/==/' | sort -u \
		> .venv-minimums/pins.txt
	.venv-minimums/bin/python -m pip install -q -r .venv-minimums/pins.txt cmake ninja
	.venv-minimums/bin/python -m pip install -q --no-build-isolation -Cbuild-dir=build/minimums \
		-r .venv-minimums/pins.txt ".[test]"
	.venv-minimums/bin/python -m pytest -q

platforms:
	.ci/platforms

lint: .venv/extra-test .venv/extra-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	PYTHONPATH=src $(BIN)/lint-imports --no-cache
	$(BIN)/clang-format --dry-run --Werror $(CPP)

format: .venv/extra-lint
	$(BIN)/ruff check --fix .
	$(BIN)/ruff format .
	$(BIN)/clang-format -i $(CPP)

CASES ?= 100000
soak: .venv/built .venv/extra-test
	$(BIN)/python -m tests.soak --cases $(CASES)

SECONDS ?= 120
fuzz: .venv/built .venv/extra-fuzz
	$(BIN)/python -m tests.fuzz -max_total_time=$(SECONDS) -artifact_prefix=build/

# Needs GCC on Linux. The sanitized package goes to build/, and is found there before the installed one.
sanitize: .venv/extra-test
	$(BIN)/python -m pip install -q --no-deps --upgrade --target build/sanitized \
		-Cbuild-dir=build/sanitizing -Ccmake.define.HAVERSACK_SANITIZE=ON -Cinstall.strip=false .
	PYTHONPATH=build/sanitized ASAN_OPTIONS=detect_leaks=0 \
		LD_PRELOAD="$$($(CXX) -print-file-name=libasan.so) $$($(CXX) -print-file-name=libstdc++.so)" \
		$(BIN)/python -m pytest -q $(KERNEL_TESTS)

bench: .venv/built .venv/extra-bench
	$(BIN)/python -m benchmarks.knapsack $(FLAGS)

docs: .venv/built .venv/extra-docs
	$(BIN)/sphinx-build -q --fresh-env --fail-on-warning docs build/site

dist: .venv/extra-dist
	rm -rf dist build/unrepaired
	$(BIN)/python -m build --outdir build/unrepaired
	PATH="$(CURDIR)/$(BIN):$$PATH" auditwheel repair --wheel-dir dist build/unrepaired/*.whl
	mv build/unrepaired/*.tar.gz dist

# With an empty PATH there is no compiler to find.
check-dist:
	$(PYTHON) -m venv --clear .venv-dist
	PATH= .venv-dist/bin/python -m pip install -q --only-binary :all: dist/*.whl
	PATH= .venv-dist/bin/haversack knapsack examples/projects.csv --capacity 500000 --json > .venv-dist/result.json
	PATH= .venv-dist/bin/haversack verify examples/projects.csv .venv-dist/result.json

clean:
	rm -rf .venv .venv-minimums .venv-dist build dist

.venv/pyvenv.cfg:
	$(PYTHON) -m venv .venv

.venv/built: .venv/pyvenv.cfg $(SOURCES)
	$(BIN)/python -m pip install -q .
	touch $@

build/with-$(CLANG)/built: .venv/pyvenv.cfg $(SOURCES)
	CXX=$(CLANG) $(BIN)/python -m pip install -q --no-deps --upgrade --target $(@D) \
		-Cbuild-dir=build/compiling-$(CLANG) .
	touch $@

# Installs an extra's requirements without building the package again.
.venv/extra-%: .venv/pyvenv.cfg pyproject.toml
	$(BIN)/python -c 'import tomllib; p = tomllib.load(open("pyproject.toml", "rb"))["project"]; \
		print(*p["dependencies"], *p["optional-dependencies"]["$*"], sep="\n")' > $@.txt
	$(BIN)/python -m pip install -q --no-compile -r $@.txt
	touch $@
