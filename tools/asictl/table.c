// SPDX-License-Identifier: GPL-2.0-only
/* Aligned columns. */

#include <stdlib.h>
#include <string.h>

#include "asictl.h"

#define MAX_COLUMNS 16

struct cell {
	const char *text;
	enum colour colour;
};

struct table {
	size_t columns, count;
	struct cell *cells;
};

struct table *table_new(const char *headings)
{
	struct table *table = must(calloc(1, sizeof(*table)));

	do {
		int length = strcspn(headings, "\t");

		table_cell(table, BOLD, textf("%.*s", length, headings));
		headings += length;
	} while (++table->columns < MAX_COLUMNS && *headings++);
	return table;
}

void table_cell(struct table *table, enum colour colour, const char *text)
{
	table->cells = must(reallocarray(table->cells, table->count + 1, sizeof(*table->cells)));
	table->cells[table->count++] = (struct cell){ text ? printable(text) : NULL, colour };
}

void table_print(struct table *table)
{
	bool used[MAX_COLUMNS] = { 0 };
	int widths[MAX_COLUMNS] = { 0 };
	int gap = 0;

	for (size_t i = 0; i < table->count; i++) {
		const char *text = table->cells[i].text;
		size_t column = i % table->columns;

		used[column] |= text && i >= table->columns;
		if (text && text_width(text) > widths[column])
			widths[column] = text_width(text);
	}
	for (size_t i = 0; i < table->count; i++) {
		const struct cell *cell = &table->cells[i];
		const char *text = cell->text ? cell->text : "-";
		size_t column = i % table->columns;

		if (used[column]) {
			printf("%*s%s", gap, "", coloured(cell->colour, text));
			gap = widths[column] - text_width(text) + 2;
		}
		if (column == table->columns - 1 && gap) {
			putchar('\n');
			gap = 0;
		}
	}
	free(table->cells);
	free(table);
}
