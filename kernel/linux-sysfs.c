// SPDX-License-Identifier: GPL-2.0-only
/* Attributes under /sys/class/asipci/asipciN. All are read-only, and cost no bus access. */
#include <linux/ctype.h>
#include <linux/stddef.h>
#include <linux/sysfs.h>

#include "linux.h"

/* The card's bytes are not trusted to be text. */
static ssize_t asipci_show_text(struct device *dev, char *buf, size_t offset, size_t size)
{
	struct asipci_card *card = &to_asipci_device(dev)->card;
	char text[sizeof(card->info.name)];
	size_t len, i;

	mutex_lock(&card->lock);
	memcpy(text, (const char *)&card->info + offset, size);
	mutex_unlock(&card->lock);

	for (len = size; len && (!text[len - 1] || text[len - 1] == ' '); len--)
		;
	for (i = 0; i < len; i++)
		if (!isascii(text[i]) || !isprint(text[i]))
			text[i] = '?';
	return sysfs_emit(buf, "%.*s\n", (int)len, text);
}

#define ASIPCI_TEXT_ATTR(field)                                                                   \
	static ssize_t field##_show(struct device *dev, struct device_attribute *attr, char *buf) \
	{                                                                                         \
		return asipci_show_text(dev, buf, offsetof(struct asipci_dev_info, field),        \
					sizeof_field(struct asipci_dev_info, field));             \
	}                                                                                         \
	static DEVICE_ATTR_RO(field)

ASIPCI_TEXT_ATTR(name);
ASIPCI_TEXT_ATTR(date_code);
ASIPCI_TEXT_ATTR(features);

enum asipci_attr_kind {
	ASIPCI_ATTR_STATE,
	ASIPCI_ATTR_WATCHDOG,
	ASIPCI_ATTR_FAULT,
	ASIPCI_ATTR_INTERRUPTS,
	/* The rest belong to a circuit. */
	ASIPCI_ATTR_MODE,
	ASIPCI_ATTR_FLAG,
	ASIPCI_ATTR_HOST_FLAG,
	ASIPCI_ATTR_LIST,
};

struct asipci_attr {
	struct device_attribute attr;
	enum asipci_attr_kind kind;
	unsigned int circuit;
	/* A flag's mask, or a list's offset in struct asipci_dev_circuit. */
	unsigned int which;
};

static const char *asipci_watchdog_word(u32 state)
{
	if (state & ASIPCI_DEV_STATE_WATCHDOG_TRIPPED)
		return "tripped";
	return state & ASIPCI_DEV_STATE_WATCHDOG_ARMED ? "armed" : "off";
}

static ssize_t asipci_show_list(char *buf, const void *list)
{
	char text[ASIPCI_LIST_TEXT_SIZE];

	asipci_list_format(*(const u64 *)list, text, sizeof(text));
	return sysfs_emit(buf, "%s\n", text);
}

static ssize_t asipci_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	const struct asipci_attr *this = container_of(attr, struct asipci_attr, attr);
	const struct asipci_dev_circuit *circuit;
	struct asipci_dev_status status;
	int ret;

	ret = asipci_card_status(&to_asipci_device(dev)->card, &status);
	if (ret)
		return ret;
	if (this->kind >= ASIPCI_ATTR_MODE && status.fault &&
	    status.fault < ASIPCI_DEV_FAULT_IRQ_LOST)
		return -EIO;

	circuit = &status.circuit[this->circuit];
	switch (this->kind) {
	case ASIPCI_ATTR_STATE:
		return sysfs_emit(buf, "%d\n", !!(status.state & this->which));
	case ASIPCI_ATTR_WATCHDOG:
		return sysfs_emit(buf, "%s\n", asipci_watchdog_word(status.state));
	case ASIPCI_ATTR_FAULT:
		return sysfs_emit(buf, "%s\n", asipci_fault_name(status.fault));
	case ASIPCI_ATTR_INTERRUPTS:
		return sysfs_emit(buf, "%llu\n", status.interrupts);
	case ASIPCI_ATTR_MODE:
		return sysfs_emit(buf, "%s\n",
				  circuit->flags & ASIPCI_DEV_EC_CONFIG_MODE ? "config" :
									       "protected");
	case ASIPCI_ATTR_FLAG:
		return sysfs_emit(buf, "%d\n", !!(circuit->flags & this->which));
	case ASIPCI_ATTR_HOST_FLAG:
		return sysfs_emit(buf, "%d\n", !!(circuit->host_flags & this->which));
	default:
		return asipci_show_list(buf, (const void *)circuit + this->which);
	}
}

/* An attribute without a name in C, for use in a group's list. */
#define ATTR(file, kind, circuit, which)                                                     \
	(&(&(struct asipci_attr){ __ATTR(file, 0444, asipci_show, NULL), ASIPCI_ATTR_##kind, \
				  circuit, which })                                          \
		  ->attr.attr)
#define LIST_ATTR(file, circuit) \
	ATTR(file, LIST, circuit, offsetof(struct asipci_dev_circuit, file))

/* clang-format off */
#define CIRCUIT_ATTRS(c) { \
	ATTR(mode, MODE, c, 0), \
	ATTR(config_ok, FLAG, c, ASIPCI_DEV_EC_CONFIG_OK), \
	ATTR(slave_zero, FLAG, c, ASIPCI_DEV_EC_SLAVE_ZERO), \
	ATTR(auto_address_assign, FLAG, c, ASIPCI_DEV_EC_AUTO_ADDRESS_ASSIGN), \
	ATTR(auto_address_available, FLAG, c, ASIPCI_DEV_EC_AUTO_ADDRESS_AVAILABLE), \
	ATTR(normal_operation, FLAG, c, ASIPCI_DEV_EC_NORMAL_OPERATION), \
	ATTR(power_fail, FLAG, c, ASIPCI_DEV_EC_POWER_FAIL), \
	ATTR(offline, FLAG, c, ASIPCI_DEV_EC_OFFLINE), \
	ATTR(periphery_ok, FLAG, c, ASIPCI_DEV_EC_PERIPHERY_OK), \
	ATTR(data_exchange, HOST_FLAG, c, ASIPCI_DEV_HOST_DATA_EXCHANGE), \
	ATTR(offline_requested, HOST_FLAG, c, ASIPCI_DEV_HOST_OFFLINE), \
	ATTR(auto_address, HOST_FLAG, c, ASIPCI_DEV_HOST_AUTO_ADDRESS), \
	LIST_ATTR(active, c), \
	LIST_ATTR(detected, c), \
	LIST_ATTR(projected, c), \
	LIST_ATTR(faulty, c), \
	LIST_ATTR(offline_slaves, c), \
	LIST_ATTR(claimed, c), \
	NULL, \
}

/* clang-format on */

static struct attribute *asipci_card_attrs[] = {
	&dev_attr_name.attr,
	&dev_attr_date_code.attr,
	&dev_attr_features.attr,
	ATTR(watchdog, WATCHDOG, 0, 0),
	ATTR(fault, FAULT, 0, 0),
	ATTR(interrupts, INTERRUPTS, 0, 0),
	ATTR(polling, STATE, 0, ASIPCI_DEV_STATE_POLLING),
	ATTR(plc_running, STATE, 0, ASIPCI_DEV_STATE_PLC_RUNNING),
	NULL,
};

static struct attribute *asipci_circuit1_attrs[] = CIRCUIT_ATTRS(0);
static struct attribute *asipci_circuit2_attrs[] = CIRCUIT_ATTRS(1);

static const struct attribute_group asipci_card_group = {
	.attrs = asipci_card_attrs,
};

static const struct attribute_group asipci_circuit1_group = {
	.name = "circuit1",
	.attrs = asipci_circuit1_attrs,
};

static const struct attribute_group asipci_circuit2_group = {
	.name = "circuit2",
	.attrs = asipci_circuit2_attrs,
};

const struct attribute_group *asipci_groups[] = {
	&asipci_card_group,
	&asipci_circuit1_group,
	&asipci_circuit2_group,
	NULL,
};
