// SPDX-License-Identifier: LGPL-2.1-or-later
/* Requests to the driver, and what its errors and the card's refusals mean to a user. */
#include <string.h>

#include "card.h"

#define REFUSAL_BASE 0x1000
#define OWNER_TEXT_SIZE (QUOTED_SIZE + 24)

/* Flags, states and the like pass between the two headers unchanged. */
#define SAME(ours, theirs) _Static_assert((int)(ours) == (int)(theirs), #ours)
SAME(ASIPCI_FORCE, ASIPCI_DEV_FORCE);
SAME(ASIPCI_FRESH, ASIPCI_DEV_FRESH);
SAME(ASIPCI_REQUIRE_ACTIVE, ASIPCI_DEV_REQUIRE_ACTIVE);
SAME(ASIPCI_CHECK_ONLY, ASIPCI_DEV_CHECK_ONLY);
SAME(ASIPCI_FEED, ASIPCI_DEV_FEED);
SAME(ASIPCI_CLEAR, ASIPCI_DEV_CLEAR);
SAME(ASIPCI_FLAG_PERIPHERY_OK, ASIPCI_DEV_EC_PERIPHERY_OK);
SAME(ASIPCI_HOST_AUTO_ADDRESS, ASIPCI_DEV_HOST_AUTO_ADDRESS);
SAME(ASIPCI_STATE_HANDLE_TRIPPED, ASIPCI_DEV_STATE_HANDLE_TRIPPED);
SAME(ASIPCI_FAULT_IRQ_STORM, ASIPCI_DEV_FAULT_IRQ_STORM);
SAME(ASIPCI_WATCH_INPUTS, ASIPCI_DEV_WATCH_INPUTS);
SAME(ASIPCI_EVENT_INPUT, ASIPCI_DEV_EVENT_INPUT);
SAME(ASIPCI_NAME_SIZE, ASIPCI_DEV_NAME_SIZE);

void asipci_copy_owner(struct asipci_owner *to, const struct asipci_dev_owner *from)
{
	memset(to, 0, sizeof(*to));
	memcpy(to->name, from->name, strnlen(from->name, sizeof(to->name) - 1));
	to->pid = from->pid;
}

static char *format_owner(const struct asipci_dev_owner *conflict, char text[OWNER_TEXT_SIZE])
{
	struct asipci_owner owner;
	size_t length;

	asipci_copy_owner(&owner, conflict);
	if (owner.name[0])
		asipci_quote(owner.name, text);
	else
		stpcpy(text, "another program");
	length = strlen(text);
	if (owner.pid)
		snprintf(text + length, OWNER_TEXT_SIZE - length, " (pid %d)", owner.pid);
	return text;
}

static int fail_conflict(unsigned int request, int error, const struct asipci_dev_owner *conflict)
{
	bool forcible = request != ASIPCI_DEV_EXCHANGE && request != ASIPCI_DEV_WRITE_ANALOG &&
			request != ASIPCI_DEV_CLAIM;
	int slave = ASIPCI_SLAVE_AT(conflict->circuit + 1, conflict->address);
	char owner[OWNER_TEXT_SIZE];

	if (error == -ENXIO)
		return asipci_fail(-ASIPCI_E_NOT_ACTIVE,
				   "%s is not active; \"asictl slaves\" shows why",
				   SLAVE_TEXT(slave));
	if (error == -ENOLCK)
		return asipci_fail(
			-ASIPCI_E_LOCKED,
			"the configuration is locked by %s; try again when it has finished",
			format_owner(conflict, owner));
	return asipci_fail(-ASIPCI_E_CLAIMED, "%s is claimed by %s; stop that program%s",
			   SLAVE_TEXT(slave), format_owner(conflict, owner),
			   forcible ? ", or force the change" : " first");
}

int asipci_request_failed(struct asipci_card *card, unsigned int request, int error,
			  const struct asipci_dev_owner *conflict)
{
	static const struct {
		int from, to;
		const char *remedy;
	} meanings[] = {
		{ ENODEV, ASIPCI_E_GONE, "open it again when it is back" },
		{ EIO, ASIPCI_E_CARD_FAULT,
		  "\"asictl status\" shows how, and \"asictl reset\" restarts it" },
		{ ETIMEDOUT, ASIPCI_E_NO_ANSWER,
		  "the command may still take effect, so check before repeating it" },
		{ EBADF, ASIPCI_E_READ_ONLY, "open it for writing to change anything" },
		{ ETIME, ASIPCI_E_TRIPPED,
		  "find the cause, then recover with \"asictl watchdog recover\" or asipci_watchdog_recover()" },
		{ ETXTBSY, ASIPCI_E_PLC_RUNNING, "stop it first with \"asictl control stop\"" },
	};

	if (conflict && (error == -EBUSY || error == -ENOLCK || error == -ENXIO))
		return fail_conflict(request, error, conflict);
	for (size_t i = 0; i < ARRAY_SIZE(meanings); i++)
		if (error == -meanings[i].from)
			return asipci_fail(-meanings[i].to, "%s; %s",
					   asipci_strerror(-meanings[i].to), meanings[i].remedy);
	return asipci_fail(error, "the driver of %s failed request %u: %s", card->path,
			   (unsigned int)_IOC_NR(request), asipci_strerror(error));
}

int asipci_request(struct asipci_card *card, unsigned int request, void *arg,
		   const struct asipci_dev_owner *conflict)
{
	int ret;

	do
		ret = asipci_transport_call(&card->transport, request, arg);
	while (ret == -EINTR);
	return ret < 0 ? asipci_request_failed(card, request, ret, conflict) : 0;
}

int asipci_action(struct asipci_card *card, unsigned int request, int64_t time_ns,
		  unsigned int flags)
{
	struct asipci_dev_action action = { .time_ns = time_ns, .flags = flags };

	return asipci_request(card, request, &action, &action.conflict);
}

int asipci_refused(uint8_t code)
{
	static const char *const remedies[] = {
		[ASIPCI_E_NOK - REFUSAL_BASE] = "\"asictl status\" may show one",
		[ASIPCI_E_SND - REFUSAL_BASE] = "check the address and the slave's cable",
		[ASIPCI_E_SD0 - REFUSAL_BASE] = "give it an address first",
		[ASIPCI_E_SD2 - REFUSAL_BASE] = "choose a free one",
		[ASIPCI_E_DE - REFUSAL_BASE] = "check its cable and try again",
		[ASIPCI_E_SE - REFUSAL_BASE] = "check its cable and try again",
		[ASIPCI_E_AT - REFUSAL_BASE] = "its memory may be worn, so replace it",
		[ASIPCI_E_ET - REFUSAL_BASE] = "its memory may be worn, so replace it",
		[ASIPCI_E_RE - REFUSAL_BASE] = "check its cable and try again",
		[ASIPCI_E_REQUEST - REFUSAL_BASE] = "\"asictl info\" shows its firmware",
		[ASIPCI_E_CTRL_BUFF - REFUSAL_BASE] = "try again, or stop the program",
		[ASIPCI_E_NOT_IMPLEMENTED - REFUSAL_BASE] = "\"asictl info\" lists its features",
	};
	int error = -(REFUSAL_BASE + code);

	if (code >= ARRAY_SIZE(remedies) || !remedies[code])
		return asipci_fail(
			-ASIPCI_E_NOK,
			"the card refused the command with code %02Xh, which its manual does not list",
			code);
	return asipci_fail(error, "%s; %s", asipci_strerror(error), remedies[code]);
}

bool asipci_is_refusal(int error)
{
	return error <= -ASIPCI_E_NOK && error >= -ASIPCI_E_NOT_IMPLEMENTED;
}

int asipci_command(struct asipci_card *card, struct asipci_dev_command *command)
{
	int ret = asipci_request(card, ASIPCI_DEV_COMMAND, command, &command->conflict);

	return !ret && command->refused ? asipci_refused(command->error) : ret;
}

int asipci_check_timeout(int64_t timeout_ns)
{
	if (timeout_ns < 0 || timeout_ns > (int64_t)ASIPCI_DEV_MAX_TIMEOUT_NS)
		return asipci_fail(-EINVAL,
				   "a timeout of %lld ns is out of range; give 0 to 24 hours",
				   (long long)timeout_ns);
	return 0;
}
