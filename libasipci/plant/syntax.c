// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * Lines, comments and quotes, around inih.
 *
 * inih's options are global and belong to the program, so nothing here sets them or relies on them.
 * It gets one statement at a time, without indentation or comment, and only up to the value, which
 * may be longer than its buffer. That also yields every bad line rather than the first.
 */
#include <ini.h>
#include <stdlib.h>
#include <string.h>

#include "plant.h"

/* Less than the 50 bytes at which inih silently cuts a heading short. */
#define HEAD_MAX 40

struct statement {
	/* What inih has yet to read. */
	const char *input;
	bool understood;
	char section[HEAD_MAX + 1];
	char key[HEAD_MAX + 1];
};

static char *feed(char *buffer, int size, void *stream)
{
	struct statement *statement = stream;
	size_t length = strcspn(statement->input, "\n") + 1;

	if (!*statement->input || length >= (size_t)size)
		return NULL;
	snprintf(buffer, length + 1, "%s", statement->input);
	statement->input += length;
	return buffer;
}

static int take(void *user, const char *section, const char *key, const char *value)
{
	struct statement *statement = user;

	statement->understood = key && value && !*value;
	snprintf(statement->section, sizeof(statement->section), "%s", section);
	snprintf(statement->key, sizeof(statement->key), "%s", key ? key : "");
	return 1;
}

static bool is_blank(char c)
{
	return c == ' ' || c == '\t';
}

/* Parses the start of a line, with each run of blanks as one, followed by "tail". */
static bool parse(struct statement *statement, const char *line, size_t length, const char *tail)
{
	char input[HEAD_MAX + sizeof("\nkey=\n")];
	char *end = input;

	for (size_t i = 0; i < length; i++) {
		if (i && is_blank(line[i]) && is_blank(line[i - 1]))
			continue;
		if (end == input + HEAD_MAX)
			return false;
		*end++ = is_blank(line[i]) ? ' ' : line[i];
	}
	stpcpy(end, tail);
	*statement = (struct statement){ .input = input };
	ini_parse_stream(feed, statement, take, statement);
	statement->input = NULL;
	return statement->understood;
}

static char *trim(char *text)
{
	char *end = strchr(text, '\0');

	while (end > text && is_blank(end[-1]))
		*--end = '\0';
	return text + strspn(text, BLANKS);
}

static bool is_end(const char *text)
{
	text += strspn(text, BLANKS);
	return !*text || *text == ';' || *text == '#';
}

/* Where the comment begins, or the end. In prose, "motor #3" has none. */
static size_t find_comment(const char *text, bool prose)
{
	size_t i;

	for (i = 0; text[i]; i++) {
		if (i && !is_blank(text[i - 1]))
			continue;
		if (text[i] == ';' ||
		    (text[i] == '#' && (!prose || !text[i + 1] || is_blank(text[i + 1]))))
			break;
	}
	return i;
}

bool asipci_plant_needs_quotes(const char *description)
{
	size_t length = strlen(description);

	return *description == '"' || is_blank(*description) || is_blank(description[length - 1]) ||
	       find_comment(description, true) != length;
}

/* Takes the quotes off a value that is all within them. Two stand for one inside. */
static bool unquote(char *value)
{
	const char *end = value + 1;
	char *out = value;

	if (*value != '"')
		return false;
	while (*end && (*end != '"' || end[1] == '"'))
		end += *end == '"' ? 2 : 1;
	if (!*end || !is_end(end + 1))
		return false;
	for (const char *in = value + 1; in < end; in += *in == '"' ? 2 : 1)
		*out++ = *in;
	*out = '\0';
	return true;
}

static void check_controls(struct plant_syntax *syntax, const char *value)
{
	for (const unsigned char *at = (const unsigned char *)value; *at; at++) {
		bool high = at[0] == 0xc2 && at[1] < 0xa0;

		if (high || *at == 0x7f || (*at < ' ' && *at != '\t')) {
			asipci_plant_fault(
				syntax->faults, syntax->line,
				"the description has the control character U+%04X; delete it",
				at[high]);
			return;
		}
	}
}

static void scan_heading(struct plant_syntax *syntax, char *line)
{
	const char *end = strchr(line, ']');
	struct statement statement;

	/* inih only tells of a section with its first key, so it gets one. */
	if (end && is_end(end + 1) && parse(&statement, line, end + 1 - line, "\nkey=\n")) {
		syntax->section(syntax, trim(statement.section));
		return;
	}
	asipci_plant_fault(
		syntax->faults, syntax->line,
		"%s is not a heading; write one such as [slave 1:5], on a line of its own",
		QUOTED(line));
	syntax->section(syntax, NULL);
}

static void scan_entry(struct plant_syntax *syntax, char *line)
{
	size_t length = strcspn(line, "=:");
	struct statement statement;
	char *value;
	bool prose;

	if (!length || !line[length] || !parse(&statement, line, length + 1, "\n")) {
		asipci_plant_fault(
			syntax->faults, syntax->line,
			"%s is neither KEY = VALUE nor a [heading]; begin a comment with #",
			QUOTED(line));
		return;
	}
	prose = asipci_plant_same("description", statement.key);
	value = line + length + 1;
	value += strspn(value, BLANKS);
	if (!unquote(value)) {
		value[find_comment(value, prose)] = '\0';
		trim(value);
	}
	/* Any other value is refused for them by the rules of its key. */
	if (prose)
		check_controls(syntax, value);
	syntax->entry(syntax, statement.key, value);
}

int asipci_plant_scan(struct plant_syntax *syntax, const char *text)
{
	char *copy = strdup(text);
	char *rest = copy;

	if (!copy)
		return asipci_fail_plain(-ENOMEM);
	for (syntax->line = 1; rest; syntax->line++) {
		char *line = trim(strsep(&rest, "\n"));

		if (*line == '[')
			scan_heading(syntax, line);
		else if (!is_end(line))
			scan_entry(syntax, line);
	}
	free(copy);
	return 0;
}
