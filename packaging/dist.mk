# The archives and wheels for every system, built on Debian or Ubuntu for x86-64. `make dist-SYSTEM` builds one of them.

SYSTEMS := linux-x86_64 linux-aarch64 windows-x86_64 macos-arm64
CHECKED_TRIPLES := x86_64-pc-windows-gnu aarch64-apple-darwin
# The tools and the builds for other systems.
export CROSS ?= $(TARGET)/cross
export DIST := $(TARGET)/dist

.PHONY: dist $(SYSTEMS:%=dist-%) cross-packages test-cross check-cross

dist: $(SYSTEMS:%=dist-%)

$(SYSTEMS:%=dist-%): dist-%: $(CROSS)/rust.env $(CROSS)/venv/.installed cross-packages
	MAKE="$(MAKE)" packaging/dist $* $(VERSION)

cross-packages:
	@scripts/get-packages gcc-mingw-w64-x86-64-win32 binutils-aarch64-linux-gnu

$(CROSS)/rust.env:
	scripts/get-cross-rust $(CROSS) $(CHECKED_TRIPLES) aarch64-unknown-linux-gnu

$(CROSS)/venv/.installed: packaging/requirements.txt
	$(PYTHON) -m venv $(CROSS)/venv
	$(CROSS)/venv/bin/python -m pip install --quiet -r $<
	@touch $@

test-cross: dist
	@scripts/get-packages wine64 qemu-user gcc-aarch64-linux-gnu libc6-dev-arm64-cross cmake pkg-config
	tests/install/cross.sh $(VERSION)

# The standard library for Windows needs MinGW's dlltool, even for a type check.
check-cross: $(CROSS)/rust.env
	@scripts/get-packages binutils-mingw-w64-x86-64
	. $< && RUSTFLAGS='-D warnings' \
	  $(CARGO) check --release --locked --target-dir $(CROSS)/build $(CHECKED_TRIPLES:%=--target %)
