// SPDX-License-Identifier: GPL-2.0-only
/* Claims: which handle drives which slave's outputs, and what they fall back to. */
#include <linux/pid.h>

#include "internal.h"

static int asipci_claim_refuse(struct asipci_circuit *circuit, u64 slaves, int error,
			       struct asipci_dev_owner *conflict)
{
	unsigned int address = __ffs64(slaves);

	asipci_user_describe(error == -EBUSY ? &circuit->owner[address]->user : NULL, conflict);
	conflict->circuit = circuit->index;
	conflict->address = address;
	return error;
}

/* Whether the handle may drive these slaves. Heeds ASIPCI_DEV_REQUIRE_ACTIVE. */
int asipci_claim_permit(struct asipci_handle *handle, struct asipci_circuit *circuit, u64 slaves,
			u32 flags, struct asipci_dev_owner *conflict)
{
	u64 foreign = slaves & circuit->claimed & ~handle->claimed[circuit->index];

	if (foreign)
		return asipci_claim_refuse(circuit, foreign, -EBUSY, conflict);
	if (!(flags & ASIPCI_DEV_REQUIRE_ACTIVE) || !(slaves & ~circuit->lists.active))
		return 0;

	/* It may have come since the last look. */
	asipci_scan_refresh(circuit, false);
	if (slaves & ~circuit->lists.active)
		return asipci_claim_refuse(circuit, slaves & ~circuit->lists.active, -ENXIO,
					   conflict);
	return asipci_card_error(handle->card);
}

/* Whether the handle may disturb every slave of the card. Heeds ASIPCI_DEV_FORCE. */
int asipci_claim_permit_card(struct asipci_handle *handle, u32 flags,
			     struct asipci_dev_owner *conflict)
{
	struct asipci_circuit *circuit;
	int ret = 0;

	asipci_for_each_circuit(circuit, handle->card)
		if (!ret && !(flags & ASIPCI_DEV_FORCE))
			ret = asipci_claim_permit(handle, circuit, ASIPCI_SLAVES, 0, conflict);
	return ret;
}

static bool asipci_claim_name_valid(const char *name)
{
	size_t len = strnlen(name, ASIPCI_DEV_NAME_SIZE), i;

	if (!len || len == ASIPCI_DEV_NAME_SIZE ||
	    memchr_inv(name + len, 0, ASIPCI_DEV_NAME_SIZE - len))
		return false;
	for (i = 0; i < len; i++)
		if ((u8)name[i] < ' ' || name[i] == 0x7f)
			return false;
	return true;
}

static bool asipci_claim_valid(const struct asipci_dev_claim *arg, unsigned int c)
{
	unsigned int address;

	if (arg->slaves[c] & ~ASIPCI_SLAVES)
		return false;
	for (address = 0; address < ASIPCI_DEV_ADDRESSES; address++) {
		bool claimed = arg->slaves[c] & BIT_ULL(address);

		if (arg->safe[c][address] > (claimed ? 0xf : 0))
			return false;
		if (!claimed && address < ASIPCI_DEV_ANALOG_ADDRESSES &&
		    memchr_inv(arg->safe_analog[c][address], 0, sizeof(arg->safe_analog[0][0])))
			return false;
	}
	return true;
}

static void asipci_claim_grant(struct asipci_handle *handle, struct asipci_circuit *circuit,
			       const struct asipci_dev_claim *arg)
{
	struct asipci_analog *analog = &circuit->analog;
	unsigned int c = circuit->index;
	u64 slaves = arg->slaves[c];

	handle->claimed[c] |= slaves;
	circuit->claimed |= slaves;
	/* New safe values are for the end of this claim, so they must not be enforced now. */
	circuit->held &= ~slaves;
	analog->held &= ~slaves | analog->due | analog->refused;

	while (slaves) {
		unsigned int address = asipci_list_pop(&slaves);

		circuit->owner[address] = handle;
		circuit->safe[address] = arg->safe[c][address];
		if (address < ASIPCI_DEV_ANALOG_ADDRESSES)
			memcpy(analog->safe[address], arg->safe_analog[c][address],
			       sizeof(analog->safe[address]));
	}
}

int asipci_claim_take(struct asipci_handle *handle, struct asipci_dev_claim *arg)
{
	struct asipci_user user = { .pid = task_tgid(current) };
	struct asipci_circuit *circuit;
	int ret;

	if (!asipci_claim_name_valid(arg->name) || !asipci_claim_valid(arg, 0) ||
	    !asipci_claim_valid(arg, 1))
		return -EINVAL;

	asipci_for_each_circuit(circuit, handle->card) {
		ret = asipci_claim_permit(handle, circuit, arg->slaves[circuit->index], 0,
					  &arg->conflict);
		if (ret)
			return ret;
	}

	asipci_for_each_circuit(circuit, handle->card)
		asipci_claim_grant(handle, circuit, arg);
	memcpy(user.name, arg->name, sizeof(user.name));
	asipci_user_set(&handle->user, &user);
	return 0;
}

/* A slave that is being held at its safe values keeps them, since they are its outputs. */
static void asipci_claim_forget(struct asipci_circuit *circuit, u64 slaves)
{
	struct asipci_analog *analog = &circuit->analog;

	while (slaves) {
		unsigned int address = asipci_list_pop(&slaves);

		if (!(circuit->held & BIT_ULL(address)))
			circuit->safe[address] = 0;
		if (address < ASIPCI_DEV_ANALOG_ADDRESSES && !(analog->held & BIT(address)))
			memset(analog->safe[address], 0, sizeof(analog->safe[address]));
	}
}

void asipci_claim_release(struct asipci_handle *handle, const u64 *slaves, bool keep)
{
	struct asipci_circuit *circuit;

	asipci_for_each_circuit(circuit, handle->card) {
		u64 ending = slaves[circuit->index] & handle->claimed[circuit->index];

		if (keep) {
			asipci_claim_forget(circuit, ending);
		} else {
			asipci_outputs_make_safe(circuit, ending);
			asipci_analog_make_safe(circuit, ending);
		}
		handle->claimed[circuit->index] &= ~ending;
		circuit->claimed &= ~ending;
		while (ending)
			circuit->owner[asipci_list_pop(&ending)] = NULL;
	}
}

int asipci_claim_get_owner(struct asipci_handle *handle, struct asipci_dev_owner *arg)
{
	struct asipci_circuit *circuit;
	u64 slave;

	if (arg->circuit >= ASIPCI_DEV_CIRCUITS || arg->address >= ASIPCI_DEV_ADDRESSES)
		return -EINVAL;

	circuit = &handle->card->circuit[arg->circuit];
	slave = BIT_ULL(arg->address);
	if (!(circuit->claimed & slave))
		return -ENOENT;
	asipci_claim_refuse(circuit, slave, -EBUSY, arg);
	return 0;
}
