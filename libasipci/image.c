// SPDX-License-Identifier: LGPL-2.1-or-later
/* The process image: the exchange, and single accesses made from it. */
#include <stdlib.h>
#include <string.h>

#include "card.h"

#define DRIVER_FLAGS (ASIPCI_FRESH | ASIPCI_REQUIRE_ACTIVE | ASIPCI_CHECK_ONLY | ASIPCI_FEED)
#define WAIT_FLAGS (ASIPCI_WAIT_CHANGE | ASIPCI_WAIT_CYCLE_1 | ASIPCI_WAIT_CYCLE_2)
#define WAIT_SHIFT 8

_Static_assert(ASIPCI_WAIT_CHANGE == ASIPCI_DEV_WAKE_CHANGE << WAIT_SHIFT &&
		       ASIPCI_WAIT_CYCLE_2 == ASIPCI_DEV_WAKE_CYCLE_1 << WAIT_SHIFT,
	       "the wait flags are the driver's, shifted");

int asipci_image_new(struct asipci_image **image)
{
	*image = calloc(1, sizeof(**image));
	return *image ? 0 : asipci_fail_plain(-ENOMEM);
}

void asipci_image_free(struct asipci_image *image)
{
	free(image);
}

int asipci_card_exchange(struct asipci_card *card, struct asipci_image *image, unsigned int flags,
			 int64_t timeout_ns)
{
	struct asipci_dev_exchange exchange = {
		.flags = flags & DRIVER_FLAGS,
		.wait = (flags & WAIT_FLAGS) >> WAIT_SHIFT,
		.timeout_ns = timeout_ns,
	};
	int ret;

	memcpy(exchange.mask, image->mask, sizeof(exchange.mask));
	memcpy(exchange.values, image->values, sizeof(exchange.values));
	memset(image, 0, sizeof(*image));
	ret = asipci_check_flags(flags, DRIVER_FLAGS | WAIT_FLAGS);
	if (!ret)
		ret = asipci_check_timeout(timeout_ns);
	if (!ret)
		ret = asipci_request(card, ASIPCI_DEV_EXCHANGE, &exchange, &exchange.conflict);
	if (ret)
		return ret;
	memcpy(image->circuit, exchange.image, sizeof(image->circuit));
	image->state = exchange.state;
	image->valid = true;
	return exchange.woken << WAIT_SHIFT & flags;
}

static int stage(struct asipci_image *image, int slave, uint8_t mask, uint8_t bits)
{
	int ret = asipci_check_slave(slave);
	int index = ASIPCI_CIRCUIT_OF(slave) - 1, address = ASIPCI_ADDRESS_OF(slave);

	if (ret)
		return ret;
	if (!address)
		return asipci_fail(
			-ASIPCI_E_NOT_ACTIVE,
			"%s is not active: a slave at address 0 never is; give it an address first",
			SLAVE_TEXT(slave));
	image->mask[index][address] |= mask;
	image->values[index][address] = (image->values[index][address] & ~mask) | bits;
	return 0;
}

int asipci_image_set(struct asipci_image *image, int slave, int value)
{
	return asipci_check_range("value", value, 0, 15) ?: stage(image, slave, 0xf, value);
}

int asipci_image_set_bit(struct asipci_image *image, int slave, int bit, bool on)
{
	return asipci_check_range("bit", bit, 0, 3) ?: stage(image, slave, 1 << bit, on << bit);
}

static int check_data(const struct asipci_image *image)
{
	if (!image->valid)
		return asipci_fail(-ENODATA,
				   "the image holds no data; an exchange must succeed first");
	return 0;
}

static const struct asipci_dev_image *circuit_of(const struct asipci_image *image, int slave)
{
	return &image->circuit[ASIPCI_CIRCUIT_OF(slave) - 1];
}

int asipci_image_get(const struct asipci_image *image, int slave)
{
	int ret = asipci_check_slave(slave) ?: check_data(image);

	if (ret)
		return ret;
	if (!(circuit_of(image, slave)->active & SLAVE_BIT(slave)))
		return asipci_fail(-ASIPCI_E_NOT_ACTIVE,
				   "%s is not active; \"asictl slaves\" shows why",
				   SLAVE_TEXT(slave));
	return circuit_of(image, slave)->inputs[ASIPCI_ADDRESS_OF(slave)];
}

int asipci_image_get_bit(const struct asipci_image *image, int slave, int bit)
{
	int ret = asipci_check_range("bit", bit, 0, 3) ?: asipci_image_get(image, slave);

	return ret < 0 ? ret : ret >> bit & 1;
}

int asipci_image_get_output(const struct asipci_image *image, int slave)
{
	int ret = asipci_check_slave(slave) ?: check_data(image);

	return ret ?: circuit_of(image, slave)->outputs[ASIPCI_ADDRESS_OF(slave)];
}

int asipci_image_get_flags(const struct asipci_image *image, int circuit)
{
	int ret = asipci_check_circuit(circuit) ?: check_data(image);

	return ret ?: image->circuit[circuit - 1].flags;
}

int asipci_image_get_host_flags(const struct asipci_image *image, int circuit)
{
	int ret = asipci_check_circuit(circuit) ?: check_data(image);

	return ret ?: image->circuit[circuit - 1].host_flags;
}

int asipci_image_get_state(const struct asipci_image *image)
{
	return check_data(image) ?: (int)image->state;
}

/* An image without data is all zeros already. */
static const struct asipci_dev_image *circuit_or_empty(const struct asipci_image *image,
						       int circuit)
{
	static const struct asipci_dev_image empty;

	return circuit >= 1 && circuit <= ASIPCI_CIRCUITS ? &image->circuit[circuit - 1] : &empty;
}

bool asipci_image_config_ok(const struct asipci_image *image, int circuit)
{
	return circuit_or_empty(image, circuit)->flags & ASIPCI_FLAG_CONFIG_OK;
}

uint64_t asipci_image_get_active(const struct asipci_image *image, int circuit)
{
	return circuit_or_empty(image, circuit)->active;
}

int64_t asipci_image_get_time(const struct asipci_image *image, int circuit)
{
	return circuit_or_empty(image, circuit)->time_ns;
}

int asipci_slave_read(struct asipci_card *card, int slave)
{
	struct asipci_image image = { 0 };
	int ret = asipci_check_slave(slave) ?: asipci_card_exchange(card, &image, 0, 0);

	return ret ?: asipci_image_get(&image, slave);
}

int asipci_slave_read_bit(struct asipci_card *card, int slave, int bit)
{
	int ret = asipci_check_range("bit", bit, 0, 3) ?: asipci_slave_read(card, slave);

	return ret < 0 ? ret : ret >> bit & 1;
}

int asipci_slave_write(struct asipci_card *card, int slave, int value)
{
	struct asipci_image image = { 0 };
	int ret = asipci_image_set(&image, slave, value);

	return ret ?: asipci_card_exchange(card, &image, ASIPCI_REQUIRE_ACTIVE, 0);
}

int asipci_slave_write_bit(struct asipci_card *card, int slave, int bit, bool on)
{
	struct asipci_image image = { 0 };
	int ret = asipci_image_set_bit(&image, slave, bit, on);

	return ret ?: asipci_card_exchange(card, &image, ASIPCI_REQUIRE_ACTIVE, 0);
}
