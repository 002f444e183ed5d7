# Each target installs the Debian packages that it lacks, and builds only what it needs.
PREFIX ?= $(HOME)/.local
PYTHON ?= /usr/bin/python3
OPTIONS ?=
COMMAND = maths command mpi plot
ONE_THREAD_A_CORE = OMP_PROC_BIND=spread OMP_PLACES=threads

configure = scripts/packages.sh core $(2) && scripts/kokkos.sh $(or $(3),openmp) && \
            cmake --preset $(1) $(OPTIONS) --log-level=NOTICE >/dev/null
build = cmake --build --preset default --target

.PHONY: demo build test lint bench bench-anuga validate install package consumers headers gpu-check \
        gpu-check-cuda gpu-check-hip sanitize fuzz nanobind pip-installs clean

demo: ## Run and draw the paper's Gaussian obstacle, and a tsunami that floods a town
	@$(call configure,default,$(COMMAND))
	@$(build) undular_command
	@mkdir -p build/demo && cp examples/cases/gaussian_obstacle.toml examples/cases/town.toml build/demo
	build/bin/undular run build/demo/gaussian_obstacle.toml --overwrite
	build/bin/undular plot build/demo/gaussian_obstacle.nc
	build/bin/undular run build/demo/town.toml --overwrite
	build/bin/undular plot build/demo/town.nc
	build/bin/undular plot build/demo/town.nc --output build/demo/town.gif

build: ## The command, the examples and the paper's drivers, in build/bin
	@$(call configure,default,$(COMMAND))
	@$(build) undular_command examples drivers

test: nanobind ## Build and run the tests: the short ones on all threads, then the rest side by side
	@$(call configure,default,$(COMMAND) test venv python)
	@scripts/checkers.sh
	@$(build) all
	ctest --preset default --label-exclude 'long|command'
	OMP_NUM_THREADS=1 ctest --preset default --label-regex 'long|command' --parallel "$$(getconf _NPROCESSORS_ONLN)"

lint: nanobind ## clang-format, clang-tidy, flake8, mypy and shellcheck
	@$(call configure,lint,$(COMMAND) test bench clang lint python)
	scripts/lint.sh

bench: nanobind ## Speed and memory against the paper's design, the machine's limits and release 1.1.0
	@$(call configure,default,$(COMMAND) bench python)
	@$(build) benchmarks undular_command undular_python
	$(ONE_THREAD_A_CORE) build/bin/undular_bench
	$(ONE_THREAD_A_CORE) $(PYTHON) -B benchmarks/command.py
	$(ONE_THREAD_A_CORE) $(PYTHON) -B benchmarks/release.py
	$(ONE_THREAD_A_CORE) PYTHONPATH=build/python $(PYTHON) -B benchmarks/from_python.py
	$(ONE_THREAD_A_CORE) $(PYTHON) -B benchmarks/setting_up.py
	benchmarks/ranks.sh

bench-anuga: ## Monai here and in ANUGA, which it installs with pip. Set UNDULAR_DATA.
	@$(call configure,default,$(COMMAND) venv)
	@$(build) undular_command
	$(PYTHON) -m venv .cache/anuga && .cache/anuga/bin/pip install --quiet anuga==4.2.0 netCDF4
	$(ONE_THREAD_A_CORE) .cache/anuga/bin/python -B benchmarks/monai_anuga.py

validate: ## Both models against exact solutions and measurements; rewrites their pages. Set UNDULAR_DATA.
	@$(call configure,default,$(COMMAND))
	@$(build) undular_command hansen_svendsen drivers
	$(PYTHON) -B examples/validation/run.py
	$(PYTHON) -B examples/plot/validate.py

install: ## The library and the command, under PREFIX
	@$(call configure,default,$(COMMAND))
	@$(build) undular_command
	cmake --install build --prefix "$(PREFIX)" >/dev/null

package: ## The same, as an archive in build
	@$(call configure,default,$(COMMAND))
	@$(build) undular_command
	cpack --config build/CPackConfig.cmake -B build

consumers: package ## Use the library and the command from outside the checkout
	tests/package/consumers.sh

pip-installs: ## Install the Python package from a folder, from git and as a wheel, and use each
	@scripts/packages.sh core maths command python test
	tests/package/pip_installs.sh

nanobind:
	@scripts/nanobind.sh

headers: ## Each header alone, and all from two translation units, under g++ and clang
	@$(call configure,lint,$(COMMAND) clang)
	tests/package/headers.sh

gpu-check: gpu-check-cuda gpu-check-hip ## Compile and link for CUDA and HIP; QUICK=1 leaves out the command
gpu-check-cuda gpu-check-hip: gpu-check-%:
	@scripts/packages.sh core $(COMMAND) $(filter hip,$*)
	scripts/gpu_check.sh $* $(if $(QUICK),quick)

sanitize: ## The tests under ASan, UBSan and Kokkos's bounds checks; QUICK=1 for the quick ones
	@$(call configure,sanitize,$(COMMAND) test clang,checked)
	scripts/sanitize.sh $(if $(QUICK),quick)

fuzz: ## Fuzz each parser for SECONDS (180)
	@$(call configure,default,clang)
	tests/fuzz/run.sh $(or $(SECONDS),180)

clean: ## Remove the build; the Kokkos in .cache stays
	rm -rf build
