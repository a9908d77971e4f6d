// SPDX-License-Identifier: LGPL-2.1-or-later
/* Claims on the outputs of slaves. */
#include <string.h>

#include "card.h"

static int check_name(const char *name)
{
	size_t length = name ? strnlen(name, ASIPCI_NAME_SIZE) : 0;
	bool fit = length && length < ASIPCI_NAME_SIZE;

	for (size_t i = 0; i < length; i++)
		fit &= (unsigned char)name[i] >= ' ' && name[i] != 0x7f;
	if (!fit)
		return asipci_fail(
			-EINVAL,
			"%s cannot name a claim; give 1 to %d bytes without control characters",
			QUOTED(name ?: ""), ASIPCI_NAME_SIZE - 1);
	return 0;
}

static int add_claim(struct asipci_dev_claim *request, const struct asipci_claim *claim)
{
	static const struct asipci_claim zero;
	int index = ASIPCI_CIRCUIT_OF(claim->slave) - 1, address = ASIPCI_ADDRESS_OF(claim->slave);
	size_t size = sizeof(claim->safe_analog);
	int ret = memcmp(claim->safe_analog, zero.safe_analog, size) ?
			  asipci_check_analog(claim->slave) :
			  asipci_check_addressed(claim->slave);

	if (ret || asipci_check_range("safe value", claim->safe, 0, 15))
		return -EINVAL;
	if (memcmp(claim->reserved, zero.reserved, sizeof(zero.reserved)))
		return asipci_fail(-EINVAL, "the claim on %s has reserved bytes set; zero them",
				   SLAVE_TEXT(claim->slave));
	if (request->slaves[index] & SLAVE_BIT(claim->slave) &&
	    (request->safe[index][address] != claim->safe ||
	     (address < ASIPCI_B &&
	      memcmp(request->safe_analog[index][address], claim->safe_analog, size))))
		return asipci_fail(-EINVAL, "%s is given two different safe values; give it one",
				   SLAVE_TEXT(claim->slave));

	request->slaves[index] |= SLAVE_BIT(claim->slave);
	request->safe[index][address] = claim->safe;
	if (address < ASIPCI_B)
		memcpy(request->safe_analog[index][address], claim->safe_analog, size);
	return 0;
}

int asipci_card_claim(struct asipci_card *card, const char *name, const struct asipci_claim *claims,
		      size_t count)
{
	struct asipci_dev_claim request = { 0 };
	int ret = check_name(name);

	for (size_t i = 0; !ret && i < count; i++)
		ret = add_claim(&request, &claims[i]);
	if (ret)
		return ret;
	snprintf(request.name, sizeof(request.name), "%s", name);
	return asipci_request(card, ASIPCI_DEV_CLAIM, &request, &request.conflict);
}

int asipci_slave_claim(struct asipci_card *card, int slave, const char *name)
{
	const struct asipci_claim claim = { .slave = slave };

	return asipci_card_claim(card, name, &claim, 1);
}

static int end_claim(struct asipci_card *card, int slave, unsigned int flags)
{
	struct asipci_dev_release release = { .flags = flags };
	int ret = asipci_check_slave(slave);

	if (ret)
		return ret;
	release.slaves[ASIPCI_CIRCUIT_OF(slave) - 1] = SLAVE_BIT(slave) & USABLE_ADDRESSES;
	return asipci_request(card, ASIPCI_DEV_RELEASE, &release, NULL);
}

int asipci_slave_release(struct asipci_card *card, int slave)
{
	return end_claim(card, slave, 0);
}

int asipci_slave_unclaim(struct asipci_card *card, int slave)
{
	return end_claim(card, slave, ASIPCI_DEV_KEEP);
}

int asipci_card_release(struct asipci_card *card)
{
	struct asipci_dev_release release = { .slaves = { USABLE_ADDRESSES, USABLE_ADDRESSES } };

	return asipci_request(card, ASIPCI_DEV_RELEASE, &release, NULL);
}

int asipci_slave_get_owner(struct asipci_card *card, int slave, struct asipci_owner *owner)
{
	struct asipci_dev_owner raw = {
		.circuit = ASIPCI_CIRCUIT_OF(slave) - 1,
		.address = ASIPCI_ADDRESS_OF(slave),
	};
	int ret = asipci_check_slave(slave);

	memset(owner, 0, sizeof(*owner));
	if (ret || !raw.address)
		return ret;
	ret = asipci_transport_call(&card->transport, ASIPCI_DEV_GET_OWNER, &raw);
	if (ret)
		return ret == -ENOENT ?
			       0 :
			       asipci_request_failed(card, ASIPCI_DEV_GET_OWNER, ret, NULL);
	asipci_copy_owner(owner, &raw);
	return 1;
}
