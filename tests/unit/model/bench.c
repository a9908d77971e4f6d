// SPDX-License-Identifier: GPL-2.0-only
#include <stdlib.h>

#include "bench.h"

struct model_card *card;

static char text[8192];

void set_up_bridge(void)
{
	model_card_write(card, 0x00, 0xfe);
	model_card_write(card, 0x02, 0xbf);
	model_card_write(card, 0x03, 0x80);
	model_card_write(card, 0x04, 0x00);
	model_card_write(card, 0x05, 0x40);
}

void wait_us(uint64_t microseconds)
{
	model_card_advance(card, model_card_now(card) + microseconds * 1000);
}

void wait_ms(uint64_t milliseconds)
{
	wait_us(milliseconds * 1000);
}

static unsigned int select_cell(unsigned int address)
{
	model_card_write(card, 0x03, (uint8_t)(address / 16 + 128));
	return 0xc0 + address % 16 * 4;
}

uint8_t get(unsigned int address)
{
	return model_card_read(card, select_cell(address));
}

void put(unsigned int address, uint8_t value)
{
	model_card_write(card, select_cell(address), value);
}

const char *get_bytes(unsigned int address, unsigned int count)
{
	for (unsigned int i = 0; i < count; i++)
		sprintf(text + 3 * i, "%02X ", get(address + i));
	text[3 * count - 1] = '\0';
	return text;
}

void put_bytes(unsigned int address, const char *bytes)
{
	for (char *end; *bytes; bytes = end)
		put(address++, (uint8_t)strtoul(bytes, &end, 16));
}

void submit(unsigned int box, const char *request)
{
	put_bytes(0x1c0 + 16 * box + 1, request + 2);
	put(0x1c0 + 16 * box, (uint8_t)strtoul(request, NULL, 16));
}

const char *mailbox(const char *request, unsigned int count)
{
	submit(0, request);
	for (int i = 0; i < 1000 && get(0x1c0) != 0x00 && get(0x1c0) != 0xff; i++)
		wait_ms(1);
	return get_bytes(0x1c0, count);
}

unsigned int take_interrupt(void)
{
	unsigned int word;

	ck_assert(model_card_irq(card));
	model_card_write(card, 0x03, 0x00);
	ck_assert(model_card_read(card, 0x07) & 0x40);
	word = get(0x1be);
	word |= get(0x1bf) << 8;
	put_bytes(0x1be, "00 00");
	return word & 0x7fff;
}

const char *attempt(int status, const char *line)
{
	FILE *out;
	int actual;

	memset(text, 0, sizeof(text));
	out = fmemopen(text, sizeof(text) - 1, "w");
	actual = model_card_do(card, out, "%s", line);
	fclose(out);
	for (char *end = text; (end = strchr(end, '\n'));)
		*end = end[1] ? ' ' : '\0';
	ck_assert_msg(actual == status, "\"%s\" gave %d: %s", line, actual, text);
	return text;
}

const char *ask(const char *line)
{
	return attempt(0, line);
}

void work(const char *line)
{
	ask(line);
	wait_ms(100);
}

void expect_violation(const char *part)
{
	ck_assert_msg(strstr(attempt(1, "violations"), part), "no \"%s\" in: %s", part, text);
	ask("violations clear");
}

static void set_up(void)
{
	card = model_card_new();
	ck_assert_ptr_nonnull(card);
	model_card_demo(card);
	set_up_bridge();
}

static void tear_down(void)
{
	ask("violations");
	model_card_free(card);
}

int main(void)
{
	Suite *suite = suite_create("card model");
	TCase *tests = tcase_create("model");
	SRunner *runner = srunner_create(suite);
	int failed;

	tcase_add_checked_fixture(tests, set_up, tear_down);
	tcase_set_timeout(tests, 60);
	add_bridge_tests(tests);
	add_master_tests(tests);
	add_mailbox_tests(tests);
	add_fault_tests(tests);
	add_command_tests(tests);
	add_control_tests(tests);
	suite_add_tcase(suite, tests);

	srunner_run_all(runner, CK_ENV);
	failed = srunner_ntests_failed(runner);
	srunner_free(runner);
	return failed ? EXIT_FAILURE : EXIT_SUCCESS;
}
