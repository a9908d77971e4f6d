// SPDX-License-Identifier: GPL-2.0-only
#include "helpers.h"

static struct kept {
	struct kept *next;
	struct asipci_plant *plant;
	char *text;
	size_t size;
} * all_kept;

static void free_kept(void)
{
	while (all_kept) {
		struct kept *next = all_kept->next;

		asipci_plant_free(all_kept->plant);
		free(all_kept->text);
		free(all_kept);
		all_kept = next;
	}
}

static struct kept *keep(void)
{
	struct kept *kept = calloc(1, sizeof(*kept));

	if (!kept)
		abort();
	if (!all_kept)
		at_test_end(free_kept);
	kept->next = all_kept;
	all_kept = kept;
	return kept;
}

FILE *open_text(char ***text)
{
	struct kept *kept = keep();

	*text = &kept->text;
	return open_memstream(&kept->text, &kept->size);
}

struct asipci_plant *plant_of_bytes(const void *data, size_t size)
{
	struct kept *kept = keep();

	expect_ok(asipci_plant_parse(&kept->plant, data, size, "test.ini", NULL, NULL));
	return kept->plant;
}

struct asipci_plant *plant_of(const char *text)
{
	return plant_of_bytes(text, strlen(text));
}

struct asipci_plant *plant_in(const char *path)
{
	struct kept *kept = keep();

	expect_ok(asipci_plant_load(&kept->plant, path, NULL, NULL));
	return kept->plant;
}

const char *text_of(const struct asipci_plant *plant)
{
	char **text;
	FILE *file = open_text(&text);

	expect_ok(asipci_plant_write(plant, file));
	fclose(file);
	return *text;
}

void print_report(void *file, const char *path, unsigned int line, const char *message)
{
	(void)path;
	fprintf(file, "%u: %s\n", line, message);
}

const char *faults_of(const void *data, size_t size)
{
	struct asipci_plant *plant;
	char **text;
	FILE *file = open_text(&text);

	expect_result(asipci_plant_parse(&plant, data, size, "test.ini", print_report, file),
		      -ASIPCI_E_BAD_PLANT);
	ck_assert_ptr_null(plant);
	fclose(file);
	return *text;
}

const char *exported(const struct asipci_plant *names)
{
	struct kept *kept = keep();

	expect_ok(asipci_plant_export(&kept->plant, card, names, NULL, NULL));
	return text_of(kept->plant);
}
