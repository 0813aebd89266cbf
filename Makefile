# Installs dotmatrixd as a system service; see docs/install.md.
#
#     make && sudo make install [PREFIX=/usr] [DESTDIR=/staging]

PREFIX ?= /usr/local
SYSCONFDIR ?= /etc
BINDIR ?= $(PREFIX)/bin
DATADIR ?= $(PREFIX)/share
MANDIR ?= $(DATADIR)/man
DOCDIR ?= $(DATADIR)/doc/dotmatrixd
UNITDIR ?= $(PREFIX)/lib/systemd/system
SYSUSERSDIR ?= $(PREFIX)/lib/sysusers.d
UDEVRULESDIR ?= $(PREFIX)/lib/udev/rules.d
DBUSSERVICEDIR ?= $(DATADIR)/dbus-1/system-services
# The bus reads policies from /usr/share and /etc, but not from /usr/local.
DBUSPOLICYDIR ?= $(if $(filter /usr,$(PREFIX)),$(DATADIR),$(SYSCONFDIR))/dbus-1/system.d
ZSHCOMPLETIONDIR ?= $(DATADIR)/zsh/site-functions

CARGO ?= cargo
# Where the built programs are and, if they are for another machine, what runs them.
PROGRAMS ?= $(or $(CARGO_TARGET_DIR),target)/release
EMULATOR ?=

CTL = $(EMULATOR) $(PROGRAMS)/dotmatrixctl

# Everything but the files to edit. The one list serves install and uninstall, which give
# their own meaning to program, data, relocated, manual and completion.
define files
$(call into,program,$(PROGRAMS)/dotmatrixd $(PROGRAMS)/dotmatrixctl,$(BINDIR))
$(call into,relocated,$(wildcard systemd/*),$(UNITDIR))
$(call into,data,dbus/io.dotmatrix1.conf,$(DBUSPOLICYDIR))
$(call into,data,dbus/io.dotmatrix1.service,$(DBUSSERVICEDIR))
$(call into,data,$(wildcard dbus/*.xml),$(DATADIR)/dbus-1/interfaces)
$(call into,data,packaging/49-dotmatrixd.rules,$(UDEVRULESDIR))
$(call into,data,packaging/dotmatrix-tray.desktop,$(DATADIR)/applications)
$(call into,data,packaging/dotmatrixd.svg,$(DATADIR)/icons/hicolor/scalable/apps)
$(call into,data,$(wildcard docs/*.md),$(DOCDIR))
$(call into,data,$(wildcard config/*.* examples/*.service),$(DOCDIR)/examples)
$(call into,program,examples/notify.sh examples/now-playing.sh,$(DOCDIR)/examples)
$(call data,packaging/dotmatrixd.sysusers,$(SYSUSERSDIR)/dotmatrixd.conf)
$(call manual,dotmatrixctl,$(MANDIR)/man1/dotmatrixctl.1)
$(call manual,dotmatrixd,$(MANDIR)/man8/dotmatrixd.8)
$(call completion,bash,$(DATADIR)/bash-completion/completions/dotmatrixctl)
$(call completion,fish,$(DATADIR)/fish/vendor_completions.d/dotmatrixctl.fish)
$(call completion,zsh,$(ZSHCOMPLETIONDIR)/_dotmatrixctl)
endef

# $(call into,KIND,SOURCES,DIRECTORY): one recipe line for each source.
define into
$(foreach source,$2,$(call $1,$(source),$3/$(notdir $(source)))
)
endef

program = install -D -m 755 $1 "$(DESTDIR)$2"
data = install -D -m 644 $1 "$(DESTDIR)$2"
editable = test -e "$(DESTDIR)$2" || { $(relocated); }
relocated = $(call output,$(RELOCATE) $1,$2)
# In a pipe, a failure to print the page would go unseen.
manual = $(call output,page=$$($(CTL) manual $1) && printf '%s\n' "$$page" | $(RELOCATE),$2)
completion = $(call output,$(CTL) completions $1,$2)
output = $(call data,/dev/null,$2) && $1 >"$(DESTDIR)$2"

# Units and man pages are written with a distribution's paths.
RELOCATE = sed -e 's|/usr/bin/dotmatrix|$(BINDIR)/dotmatrix|g' \
               -e 's|/usr/share/doc/dotmatrixd|$(DOCDIR)|g' \
               -e 's|/usr/share/dbus-1/interfaces|$(DATADIR)/dbus-1/interfaces|g' \
               -e 's|--config /etc/|--config $(SYSCONFDIR)/|' \
               -e 's|SCREENS=/etc/|SCREENS=$(SYSCONFDIR)/|'

.PHONY: all install uninstall

all:
	$(CARGO) build --release --locked

# This builds nothing, because root seldom has the user's Rust toolchain.
install: $(PROGRAMS)/dotmatrixd $(PROGRAMS)/dotmatrixctl
	$(files)
	$(call into,editable,packaging/dotmatrixd.toml packaging/screens.toml,$(SYSCONFDIR)/dotmatrixd)

uninstall: program = rm -f "$(DESTDIR)$2"
uninstall: data = $(program)
uninstall: output = $(program)
uninstall:
	$(files)

$(PROGRAMS)/dotmatrixd $(PROGRAMS)/dotmatrixctl:
	$(error $@ is not built: run make first)
