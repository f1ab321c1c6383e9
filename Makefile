# make demo           set up, then align real sequences from data/ (the default)
# make test           run the tests
# make test-peers     compare with the installed samtools, bcftools, HMMER, BLAST+ and EMBOSS
# make test-model     install PyTorch, fetch the smallest ESM-2, and test --model with it
# make test-lowest    run the commands on the lowest dependencies that pyproject.toml allows
# make lint           check style, types and the manual's site
# make docs           write the reference from the code, and build the manual into build/site
# make sanitize       run the kernel tests under ASan and UBSan; SANITIZE=short on one kernel set
# make check-install  install a wheel, the sdist and a git URL, each in a new venv, and use them
# make bench          time aligncli against its peers; BENCH="pairwise --runs 3" narrows it
# make clean          remove everything that the other targets made

PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin

SOURCES := $(sort $(shell find aligncli -type f -not -path '*/__pycache__/*'))
CXX_SOURCES := $(filter %.cpp %.hpp,$(SOURCES))
listed_as = $(shell sed -n '/^$(1) = /{s/.*\[//;s/\].*//;s/", "/" "/g;p;}' pyproject.toml)
BUILD_REQUIRES := $(call listed_as,requires)
BENCH_REQUIRES := $(call listed_as,bench)

# The build tools live in the venv and the objects in build/, so only changed C++ is recompiled.
# Python compiles the few modules that it imports; pip would compile all of NumPy and Biopython.
PIP := $(BIN)/python -m pip --disable-pip-version-check install --quiet --no-compile
INSTALL := PATH="$(CURDIR)/$(BIN):$$PATH" SKBUILD_BUILD_DIR=build/native \
	$(PIP) --no-build-isolation --editable

.PHONY: demo setup test test-peers test-model test-lowest lint docs sanitize check-install bench clean FORCE
# Two pips must not write to one venv at once. The compiler still uses every core.
.NOTPARALLEL:

demo: setup
	$(BIN)/aligncli global data/hbb_human.fa data/hba_macfa.fa
	$(BIN)/aligncli local data/hbb_human.fa data/hba_macfa.fa

setup: $(VENV)/installed

test: $(VENV)/extra-test
	$(BIN)/python -m pytest --numprocesses auto

test-peers: $(VENV)/extra-test
	$(BIN)/python -m pytest --peers live

test-model: $(VENV)/extra-test $(VENV)/extra-model
	$(BIN)/python -m pytest tests/engines/context

test-lowest: $(VENV)/extra-test
	bash tests/install/lowest.sh $(BIN)/python

lint: $(VENV)/extra-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	$(BIN)/mkdocs build --strict
	@echo "$(BIN)/clang-format --dry-run -Werror ($(words $(CXX_SOURCES)) files)"
	@$(BIN)/clang-format --dry-run -Werror $(CXX_SOURCES)

docs: $(VENV)/extra-lint
	$(BIN)/python docs/write_reference.py
	$(BIN)/mkdocs build --strict

KERNEL_SETS = $(shell $(BIN)/python -c 'import _aligncli.cpu as cpu; print(*cpu.kernel_sets())')
SANITIZED = $(if $(filter short,$(SANITIZE)),$(lastword $(KERNEL_SETS)),$(KERNEL_SETS))
SITE_PACKAGES = $(shell $(BIN)/python -c 'import site; print(site.getsitepackages()[0])')

# Python itself is not sanitized, so the runtime is loaded first and leaks are not reported.
# -S keeps the editable install from supplying the ordinary modules.
sanitize: $(VENV)/extra-test
	PATH="$(CURDIR)/$(BIN):$$PATH" cmake -S aligncli/native -B build/sanitize -G Ninja --log-level=ERROR \
		-DALIGNCLI_SANITIZE=ON -DALIGNCLI_KERNEL_SETS="$$(echo $(SANITIZED) | tr ' ' ';')" \
		-DPython_EXECUTABLE="$(CURDIR)/$(BIN)/python" -DCMAKE_PREFIX_PATH="$(SITE_PACKAGES)" \
		-DCMAKE_BUILD_TYPE=None
	$(BIN)/cmake --build build/sanitize -- --quiet
	$(BIN)/cmake --install build/sanitize --prefix build/sanitize/site >/dev/null
	for kernels in $(SANITIZED); do \
		LD_PRELOAD="$$($(CXX) -print-file-name=libasan.so) $$($(CXX) -print-file-name=libstdc++.so)" \
		ASAN_OPTIONS=detect_leaks=0:allocator_may_return_null=1:malloc_context_size=5 \
		PYTHONMALLOC=malloc ALIGNCLI_SIMD=$$kernels \
		PYTHONPATH="build/sanitize/site:$(SITE_PACKAGES)" $(BIN)/python -S -m pytest --capture=sys \
		$(if $(filter short,$(SANITIZE)),tests/native tests/engines/index tests/engines/comparison,tests/native tests/engines) || exit; \
	done

check-install:
	PYTHON=$(PYTHON) bash tests/install/check.sh

bench: $(VENV)/extra-bench
	@$(BIN)/python -m benchmarks $(BENCH)

clean:
	rm -rf $(VENV) build dist .mypy_cache .pytest_cache .ruff_cache
	find . -name __pycache__ -type d -prune -exec rm -rf {} +

$(VENV)/build-tools: pyproject.toml
	test -x $(BIN)/pip || $(PYTHON) -m venv $(VENV)
	$(PIP) $(BUILD_REQUIRES) cmake ninja
	@touch $@

# Rewritten only when a file is added, moved or removed, which an editable install must be told.
$(VENV)/sources: FORCE | $(VENV)/build-tools
	@echo $(SOURCES) | cmp -s - $@ || echo $(SOURCES) > $@

$(VENV)/installed: $(VENV)/build-tools $(VENV)/sources $(CXX_SOURCES) aligncli/native/CMakeLists.txt
	@echo "Compiling and installing aligncli into $(VENV); the first time takes a few minutes."
	@$(INSTALL) .
	@touch $@

# Some peers come as source, and need build tools of their own.
$(VENV)/extra-bench: pyproject.toml | $(VENV)/installed
	@echo "Installing the benchmark's peers into $(VENV)."
	@$(PIP) $(BENCH_REQUIRES)
	@touch $@

$(VENV)/extra-%: pyproject.toml | $(VENV)/installed
	@echo "Installing the $* extra into $(VENV)."
	@$(INSTALL) '.[$*]'
	@touch $@
