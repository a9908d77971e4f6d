// SPDX-License-Identifier: GPL-2.0-only
/*
 * Usage: vm-addresses CARD 31|62
 *
 * Fills both circuits, then changes one slave's inputs and outputs at a time. The library must show
 * that slave's new inputs and nothing else; that slave must see its new outputs, and no other any
 * change at all. With 31 slaves they are standard ones, which have output D3 too.
 */
#include <string.h>
#include <unistd.h>

#include "lib/guest.h"

#define SLAVES_MAX 124

struct slave {
	/* For the plant, and for the library: written apart, so that neither vouches for itself. */
	char name[16];
	int id;
	int input, output;
};

static struct slave slaves[SLAVES_MAX];
static unsigned int slave_count, card_number;
static struct asipci_card *card;
static struct asipci_image *image;

static void list_slaves(bool with_b)
{
	for (int circuit = 1; circuit <= 2; circuit++) {
		for (int n = 1; n <= 31; n++) {
			for (int b = 0; b <= with_b; b++) {
				struct slave *slave = &slaves[slave_count++];

				snprintf(slave->name, sizeof(slave->name), "%d:%d%s", circuit, n,
					 b ? "B" : "");
				slave->id =
					b ? ASIPCI_SLAVE_B(circuit, n) : ASIPCI_SLAVE(circuit, n);
			}
		}
	}
}

static void change_input(struct slave *slave, int value)
{
	slave->input = value;
	plant(card_number, "input %s=%d", slave->name, value);
	guest_await_input(card, image, slave->id, value);

	for (const struct slave *other = slaves; other < slaves + slave_count; other++)
		expect(asipci_image_get(image, other->id) == other->input,
		       "after input %s=%d, %s reads %d, not %d", slave->name, value, other->name,
		       asipci_image_get(image, other->id), other->input);
}

static void change_output(struct slave *slave, int value)
{
	static long long changes;
	long long seen;

	must(asipci_slave_write(card, slave->id, value));
	for (int tries = 0; (seen = plant(card_number, "output %s", slave->name)) != value;
	     tries++) {
		expect(seen == slave->output && tries < 10000, "%s sees %lld, not %d", slave->name,
		       seen, value);
		usleep(3000);
	}
	slave->output = value;

	seen = plant(card_number, "history all changes");
	expect(seen == ++changes, "%lld writes, the last to %s, made %lld changes", changes,
	       slave->name, seen);
}

int main(int argc, char **argv)
{
	bool with_b = argc == 3 && !strcmp(argv[2], "62");
	int output_values = with_b ? 7 : 15;

	expect(argc == 3, "usage: vm-addresses CARD 31|62");
	card_number = strtoul(argv[1], NULL, 10);
	card = guest_open(card_number);
	must(asipci_image_new(&image));
	list_slaves(with_b);

	for (unsigned int i = 0; i < slave_count; i++)
		must(asipci_image_set(image, slaves[i].id, 0));
	must(asipci_card_exchange(card, image, 0, 0));
	plant(card_number, "populate all %s", argv[2]);
	for (unsigned int i = 0; i < slave_count; i++)
		guest_await_input(card, image, slaves[i].id, 0);
	plant(card_number, "mark");

	/* Values stay, so the second slave of each byte is written beside one that is not zero. */
	for (unsigned int i = 0; i < slave_count; i++) {
		change_input(&slaves[i], 1 + i % 15);
		change_output(&slaves[i], 1 + i % output_values);
	}
	printf("%u slaves\n", slave_count);
	return 0;
}
