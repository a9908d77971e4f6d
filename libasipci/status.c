// SPDX-License-Identifier: LGPL-2.1-or-later
/* The card's state, and the causes that it shows for a failure. */
#include <string.h>

#include "card.h"

int asipci_card_get_status(struct asipci_card *card, struct asipci_status *status,
			   unsigned int flags)
{
	struct asipci_dev_status raw = { .flags = flags };
	int ret = asipci_check_flags(flags, ASIPCI_FRESH) ?:
			  asipci_request(card, ASIPCI_DEV_GET_STATUS, &raw, NULL);

	memset(status, 0, sizeof(*status));
	if (ret)
		return ret;
	status->state = raw.state;
	status->fault = raw.fault;
	status->interrupts = raw.interrupts;
	status->config_ok_delay_ns = raw.config_ok_delay_ns;
	status->watchdog_left_ns = raw.watchdog_left_ns;
	asipci_copy_owner(&status->watchdog_owner, &raw.watchdog_owner);
	asipci_copy_owner(&status->lock_owner, &raw.lock_owner);
	for (int i = 0; i < ASIPCI_CIRCUITS; i++) {
		const struct asipci_dev_circuit *from = &raw.circuit[i];

		status->circuit[i] = (struct asipci_circuit_status){
			.active = from->active,
			.detected = from->detected,
			.projected = from->projected,
			.faulty = from->faulty,
			.offline_slaves = from->offline_slaves,
			.claimed = from->claimed,
			.own = from->own,
			.flags = from->flags,
			.host_flags = from->host_flags,
		};
	}
	return 0;
}

int asipci_read_status(struct asipci_card *card, struct asipci_status *status)
{
	int ret = asipci_card_get_status(card, status, ASIPCI_FRESH);

	if (!ret && status->fault != ASIPCI_FAULT_NONE && status->fault < ASIPCI_FAULT_IRQ_LOST)
		return asipci_fail(-ASIPCI_E_CARD_FAULT,
				   "%s; if that lasts, \"asictl reset\" restarts it",
				   asipci_fault_describe(status->fault));
	return ret;
}

int asipci_read_circuit(struct asipci_card *card, int circuit, struct asipci_circuit_status *status)
{
	struct asipci_status whole;
	int ret = asipci_check_circuit(circuit) ?: asipci_read_status(card, &whole);

	*status = ret ? (struct asipci_circuit_status){ 0 } : whole.circuit[circuit - 1];
	return ret;
}

bool asipci_is_running(const struct asipci_circuit_status *status)
{
	uint32_t phase =
		ASIPCI_FLAG_NORMAL_OPERATION | ASIPCI_FLAG_OFFLINE | ASIPCI_FLAG_POWER_FAIL;

	return (status->flags & phase) == ASIPCI_FLAG_NORMAL_OPERATION &&
	       !(status->host_flags & ASIPCI_HOST_OFFLINE);
}

int asipci_fail_offline(const struct asipci_status *status, int circuit)
{
	const struct asipci_circuit_status *now = &status->circuit[circuit - 1];
	const char *cause = "is starting, or has no slave; try again in a moment";

	if (status->state & ASIPCI_STATE_WATCHDOG_TRIPPED)
		cause = "is offline because the watchdog has tripped; find the cause, then run \"asictl watchdog recover\"";
	else if (now->flags & ASIPCI_FLAG_POWER_FAIL)
		cause = "has no AS-i power; check its supply";
	else if (now->host_flags & ASIPCI_HOST_OFFLINE)
		cause = "is offline; start it with \"asictl online\"";
	else if (now->flags & ASIPCI_FLAG_OFFLINE && now->offline_slaves)
		cause = "is offline after a fault of one of its offline slaves (LOS); mend that, then run \"asictl online\"";
	return asipci_fail(-ASIPCI_E_OFFLINE, "circuit %d %s", circuit, cause);
}

int asipci_fail_inactive(const struct asipci_status *status, int slave)
{
	const struct asipci_circuit_status *now = &status->circuit[ASIPCI_CIRCUIT_OF(slave) - 1];
	bool detected = now->detected & SLAVE_BIT(slave);
	bool projected = now->projected & SLAVE_BIT(slave);
	const char *cause;

	if (!asipci_is_running(now)) {
		asipci_fail_offline(status, ASIPCI_CIRCUIT_OF(slave));
		cause = asipci_last_error();
	} else if (ASIPCI_ADDRESS_OF(slave) == 0) {
		cause = "a slave at address 0 never is; give it an address first";
	} else if (!detected && projected) {
		cause = "it is missing; check its cable";
	} else if (!detected) {
		cause = "no slave is detected there; \"asictl slaves\" lists them";
	} else if (now->flags & ASIPCI_FLAG_CONFIG_MODE) {
		cause = "the master has yet to activate it; try again in a moment";
	} else if (!projected) {
		cause = "it is not projected; project it, as \"asictl adopt\" does";
	} else {
		cause = "it may not be of the projected type; \"asictl slaves\" shows both";
	}
	return asipci_fail(-ASIPCI_E_NOT_ACTIVE, "%s is not active: %s", SLAVE_TEXT(slave), cause);
}

static bool is_active(const struct asipci_status *status, int slave)
{
	return status->circuit[ASIPCI_CIRCUIT_OF(slave) - 1].active & SLAVE_BIT(slave);
}

static int check_active_now(struct asipci_card *card, int slave)
{
	struct asipci_status status;
	int ret = asipci_read_status(card, &status);

	return ret || is_active(&status, slave) ? ret : asipci_fail_inactive(&status, slave);
}

int asipci_require_active(struct asipci_card *card, int slave)
{
	struct asipci_status status;
	int ret = asipci_card_get_status(card, &status, 0);

	/* The driver's copy costs no bus access, but may not know a new slave yet. */
	return ret || is_active(&status, slave) ? ret : check_active_now(card, slave);
}

int asipci_require_unclaimed(struct asipci_card *card, int circuit, unsigned int flags)
{
	struct asipci_dev_owner owner = { .circuit = circuit - 1 };
	struct asipci_status status;
	uint64_t others;
	int ret;

	if (flags & ASIPCI_FORCE)
		return 0;
	ret = asipci_card_get_status(card, &status, 0);
	others = status.circuit[circuit - 1].claimed & ~status.circuit[circuit - 1].own;
	if (ret || !others)
		return ret;
	owner.address = __builtin_ctzll(others);
	ret = asipci_transport_call(&card->transport, ASIPCI_DEV_GET_OWNER, &owner);
	if (ret == -ENOENT)
		return 0;
	return asipci_request_failed(card, ASIPCI_DEV_GET_OWNER, ret ?: -EBUSY, &owner);
}

int asipci_explain_refusal(struct asipci_card *card, int slave, int error)
{
	if (error == -ASIPCI_E_NOK || error == -ASIPCI_E_SND || error == -ASIPCI_E_NOT_ACTIVE)
		return check_active_now(card, slave) ?: error;
	return error;
}
