// SPDX-License-Identifier: GPL-2.0-only
/* Keeps the card open across removals, failures and watchdog trips. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <systemd/sd-daemon.h>

#include "log.h"
#include "server.h"

void link_put(struct link *link)
{
	if (!link || --link->users)
		return;
	asipci_card_close(link->writer);
	asipci_card_close(link->watcher);
	asipci_card_close(link->reader);
	free(link);
}

/* A number, or "the only card", can mean another machine's outputs once this card has gone. */
static int remember_card(struct server *server, struct asipci_card *card)
{
	struct asipci_info info;
	int error = asipci_card_get_info(card, &info);

	if (error < 0)
		return error;
	server->identity = strdup(strcmp(info.location, "simulator") ? info.location :
								       asipci_card_get_path(card));
	return server->identity ? 0 : -ENOMEM;
}

/* Logs only changes, since this is called several times a second. */
static void report(struct server *server, int trouble, const char *cause)
{
	if (trouble == server->trouble)
		return;
	server->trouble = trouble;
	if (trouble)
		note("%s", cause);
	else
		note("serving %s again", server->identity);
	sd_notifyf(false, "STATUS=%s", trouble ? cause : "Serving the card");
}

int link_open(struct server *server)
{
	const char *name = server->identity ? server->identity : server->options.card;
	struct link *link = calloc(1, sizeof(*link));
	int error;

	if (!link)
		return -ENOMEM;
	link->users = 1;
	error = asipci_card_open(&link->reader, name, ASIPCI_READ_ONLY);
	if (error >= 0 && !server->identity)
		error = remember_card(server, link->reader);
	if (error >= 0)
		error = asipci_card_open(&link->watcher, server->identity, ASIPCI_READ_ONLY);
	if (error >= 0 && server->options.networks)
		error = asipci_card_open(&link->writer, server->identity, ASIPCI_READ_WRITE);
	if (error < 0) {
		report(server, error, asipci_last_error());
		link_put(link);
		return error;
	}
	server->link = link;
	return 0;
}

static void link_drop(struct server *server)
{
	/* A thread may keep the handle open a while, and the next one needs the slaves. */
	if (server->link->writer)
		asipci_card_release(server->link->writer);
	link_put(server->link);
	server->link = NULL;
}

void link_check(struct server *server)
{
	struct asipci_status status;
	struct link *link;
	int error;

	if (!server->link && link_open(server) < 0)
		return;
	link = server->link;
	error = asipci_card_get_status(link->writer ? link->writer : link->reader, &status, 0);
	if (error < 0) {
		report(server, error, asipci_last_error());
		link_drop(server);
	} else if (!status_has_data(&status)) {
		report(server, -ASIPCI_E_CARD_FAULT, asipci_fault_describe(status.fault));
	} else if (status.state & ASIPCI_STATE_WATCHDOG_TRIPPED) {
		report(server, -ASIPCI_E_TRIPPED, asipci_strerror(-ASIPCI_E_TRIPPED));
	} else if (status.state & ASIPCI_STATE_HANDLE_TRIPPED) {
		/*
		 * Someone has recovered the card. asipci_watchdog_recover() would clear this
		 * handle, but also end a new trip that came just before it. A new handle cannot.
		 */
		link_drop(server);
		link_open(server);
	} else {
		report(server, 0, NULL);
	}
}
