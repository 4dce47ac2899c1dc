BURROW := node bin/burrow.cjs
BIN := node_modules/.bin
# The tools run large code once and make much garbage, so they do better with less optimising and a larger young heap.
TUNED_NODE := node --interrupt-budget=600000 --min-semi-space-size=64 --max-semi-space-size=64
REQUIRE := sh scripts/require-tool.sh
UNPACK := sh scripts/unpack-tool.sh
PACKAGES := node_modules/.package-lock.json
BUILD := dist/cli/bundle/main.js

.PHONY: run build check test test-quick test-features test-operations test-rest test-faults test-conformance test-clients test-browsers test-package test-containers pack lint format generate bench cluster run-cluster cluster-down tarantool

run: build
	@exec $(BURROW) serve

build: tarantool $(BUILD)

test: build
	@$(REQUIRE) chromium-headless-shell chromium-headless-shell "Chromium's headless shell, on the PATH under this name"
	@$(REQUIRE) systemd-analyze systemd "your system's systemd package"
	@$(REQUIRE) oathtool oathtool "your system's oath-toolkit package"
	@$(REQUIRE) zbarimg zbar-tools "your system's zbar package"
	@PATH=$$PATH:/usr/sbin $(REQUIRE) apache2 libapache2-mod-auth-openidc "your system's Apache, with mod_auth_openidc"
	@$(UNPACK) nginx nginx
	@$(UNPACK) caddy caddy
	@$(UNPACK) promtool prometheus
	@$(MAKE) --no-print-directory -j3 test-features test-operations test-rest
	$(BIN)/jest --maxWorkers=2 'test/faults/(succession|linearizability|extension)'
	$(BIN)/jest test/faults/answers

# Three parts run at once, each on its own cluster: two would leave the cores idle while they wait.
# The faults need the cores to themselves, so only those of the durability rule fit in the time. test-faults has all.
# Two of those mostly wait, and take a core each. The answers are timed in tenths of a second, and run alone.
FEATURES := test/features/
OPERATIONS := test/(operations|platform)/
test-features:
	$(TUNED_NODE) $(BIN)/jest '$(FEATURES)'

test-operations:
	$(TUNED_NODE) $(BIN)/jest '$(OPERATIONS)'

test-rest: lint
	$(TUNED_NODE) $(BIN)/jest --testPathIgnorePatterns '$(FEATURES)' '$(OPERATIONS)' test/faults/

# For each small change: the linters, beside the suites that need no cluster and no browser.
QUICK := test/(layout|api/|features/(users/(register|changes)|sessions/(sessions|door)|recovery/)|server/http/(access|bad-input|postman|request-path)|platform/(common|config|store/(procedure|user-rows)|audit/records))
check: build
	@$(MAKE) --no-print-directory -j2 lint test-quick

test-quick:
	TEST_WITHOUT_CLUSTER=1 $(TUNED_NODE) $(BIN)/jest '$(QUICK)'

FAULT_MINUTES ?= $(shell expr $(if $(ONLY),20,90) + $(or $(TEST_MINUTES),0))
FAULT_MEMORY_MB ?= 4096
test-faults: build
	@PATH=$$PATH:/usr/sbin:/sbin $(REQUIRE) ip iproute2 "your system's iproute2 package; the suite needs Linux"
	@$(REQUIRE) nsenter util-linux "your system's util-linux package"
	TEST_ALL_FAULTS=1 node scripts/confine.mjs --minutes=$(FAULT_MINUTES) --memory-mb=$(FAULT_MEMORY_MB) -- $(BIN)/jest test/faults/$(ONLY)

test-conformance: build
	@test -f "$(SUITE_JAR)" || { echo 'SUITE_JAR must name the fapi-test-suite.jar that you built; see docs/openid.md' >&2; exit 1; }
	@for tool in java mongod openssl; do command -v $$tool >/dev/null || { echo "$$tool must be on the PATH" >&2; exit 1; }; done
	@PATH=$$PATH:/usr/sbin:/sbin $(REQUIRE) ip iproute2 "your system's iproute2 package; the suite needs Linux"
	SUITE_JAR="$(SUITE_JAR)" TEST_WITHOUT_CLUSTER=1 node scripts/confine.mjs --minutes=20 --memory-mb=4096 -- $(BIN)/jest --testMatch '**/*.conformance.ts'

CLIENTS := node_modules/.cache/clients
test-clients: build $(CLIENTS)/installed
	$(BIN)/jest --testMatch '**/*.clients.ts'

$(CLIENTS)/installed: tools/clients/install.sh
	sh $< $(CLIENTS)

test-browsers: build
	@command -v geckodriver >/dev/null || { echo 'geckodriver must be on the PATH; conda-forge and Mozilla have it' >&2; exit 1; }
	@$(REQUIRE) firefox-esr firefox-esr "your system's Firefox, on the PATH under this name"
	@$(REQUIRE) WebKitWebDriver webkit2gtk-driver "your system's WebKitGTK driver"
	@$(REQUIRE) Xvfb xvfb "your system's Xvfb package"
	@$(REQUIRE) oathtool oathtool "your system's oath-toolkit package"
	TEST_WITHOUT_CLUSTER=1 $(BIN)/jest --testMatch '**/*.browsers.ts'

test-package: build
	TEST_INSTALLS=1 $(BIN)/jest 'test/deploy/((connector-)?package|example|nest-versions)'

pack: $(BUILD)
	@rm -rf dist/packages
	$(BIN)/tsx tools/pack/main.ts

test-containers: build
	node test/deploy/run-containers.mjs $(ONLY)

lint: $(PACKAGES)
	@$(REQUIRE) luacheck lua-check 'luarocks install luacheck'
	$(TUNED_NODE) --import tsx tools/generate-api/main.ts --check
	$(TUNED_NODE) $(BIN)/prettier --check --log-level warn .
	$(TUNED_NODE) $(BIN)/eslint .
	$(TUNED_NODE) $(BIN)/tsc
	$(TUNED_NODE) $(BIN)/tsc -p tools/lint/tsconfig.browser.json
	$(TUNED_NODE) $(BIN)/tsc -p tools/pack/tsconfig.client.json --noEmit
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
	@$(REQUIRE) tarantool tarantool 'install Tarantool (2.6 or later; a cluster needs 2.x) from https://www.tarantool.io/en/download/'

$(PACKAGES): package.json package-lock.json
	@node -e 'const [a, b] = process.versions.node.split(".").map(Number); process.exit(a * 1000 + b < 20019 ? 1 : 0)' \
		|| { echo 'Burrow needs Node.js 20.19 or later: https://nodejs.org/en/download' >&2; exit 1; }
	npm ci --include=dev --ignore-scripts --no-audit --no-fund --loglevel=error

$(BUILD): $(PACKAGES) tsconfig.json tsconfig.build.json tools/bundle/main.js $(shell find src)
	npm run --silent build || { rm -f $@; exit 1; }
