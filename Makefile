BURROW := node bin/burrow.cjs
BIN := node_modules/.bin
REQUIRE := sh scripts/require-tool.sh
UNPACK := sh scripts/unpack-tool.sh
PACKAGES := node_modules/.package-lock.json
BUILD := dist/cli/main.js

.PHONY: run build test test-first-half test-second-half test-faults test-package test-containers lint format generate bench cluster run-cluster cluster-down tarantool

run: build
	@exec $(BURROW) serve

build: tarantool $(BUILD)

test: build lint
	@$(REQUIRE) chromium chromium 'https://www.chromium.org/getting-involved/download-chromium/'
	@$(UNPACK) nginx nginx
	@$(UNPACK) promtool prometheus
	@$(MAKE) --no-print-directory -j2 test-first-half test-second-half
	$(BIN)/jest test/faults/

# Two halves run at once, to use both cores, each on its own cluster. The faults need the cores to themselves.
FIRST_HALF := test/(accounts|http|store|cluster|connector)/
test-first-half:
	$(BIN)/jest '$(FIRST_HALF)'

test-second-half:
	$(BIN)/jest --testPathIgnorePatterns '$(FIRST_HALF)' test/faults/

test-faults: build
	@PATH=$$PATH:/usr/sbin:/sbin $(REQUIRE) ip iproute2 "your system's iproute2 package; the suite needs Linux"
	TEST_ALL_FAULTS=1 sh scripts/in-private-network.sh $(BIN)/jest test/faults/$(ONLY)

test-package: build
	TEST_INSTALLS=1 $(BIN)/jest test/operators/package

test-containers: build
	node test/containers/run.mjs

lint: $(PACKAGES)
	@$(REQUIRE) luacheck lua-check 'luarocks install luacheck'
	$(BIN)/tsx tools/generate-api/main.ts --check
	$(BIN)/prettier --check --log-level warn .
	$(BIN)/eslint .
	$(BIN)/tsc
	luacheck --quiet .

format: $(PACKAGES)
	$(BIN)/prettier --write --log-level warn .

generate: $(PACKAGES)
	$(BIN)/tsx tools/generate-api/main.ts

bench: build
	@$(REQUIRE) wrk wrk 'https://github.com/wg/wrk'
	$(BIN)/tsx bench/main.ts $(ONLY)

cluster: build
	$(BURROW) cluster up

run-cluster: cluster
	@exec $(BURROW) serve --local-cluster

cluster-down: $(BUILD)
	$(BURROW) cluster down

tarantool:
	@$(REQUIRE) tarantool tarantool 'install Tarantool 2.x (2.6 or later) from https://www.tarantool.io/en/download/'

$(PACKAGES): package.json package-lock.json
	@node -e 'const [a, b] = process.versions.node.split(".").map(Number); process.exit(a * 1000 + b < 20019 ? 1 : 0)' \
		|| { echo 'Burrow needs Node.js 20.19 or later: https://nodejs.org/en/download' >&2; exit 1; }
	npm ci --include=dev --ignore-scripts --no-audit --no-fund --loglevel=error

$(BUILD): $(PACKAGES) tsconfig.json tsconfig.build.json $(shell find src)
	$(BIN)/nest build || { rm -f $@; exit 1; }
