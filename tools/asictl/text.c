// SPDX-License-Identifier: GPL-2.0-only
/* Short-lived strings, and making other people's text fit to show. */

#include <inttypes.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>
#include <wchar.h>

#include "asictl.h"

struct text {
	struct text *next;
	char bytes[];
};

static struct text *texts;

static char *text_alloc(size_t length)
{
	struct text *text = must(calloc(1, sizeof(*text) + length + 1));

	text->next = texts;
	texts = text;
	return text->bytes;
}

void text_release(void)
{
	while (texts) {
		struct text *next = texts->next;

		free(texts);
		texts = next;
	}
}

const char *textf(const char *format, ...)
{
	va_list args;
	char *made, *text;
	int length;

	va_start(args, format);
	length = vasprintf(&made, format, args);
	va_end(args);
	must(length < 0 ? NULL : made);
	text = memcpy(text_alloc(length), made, length);
	free(made);
	return text;
}

/* Returns the character's length, or 0 if it is not UTF-8. mbrtowc() would need a UTF-8 locale. */
static int decode(const char *text, uint32_t *code)
{
	static const uint32_t least[] = { 0, 0, 0x80, 0x800, 0x10000 };
	const unsigned char *bytes = (const unsigned char *)text;
	int length = bytes[0] >= 0xf0 ? 4 : bytes[0] >= 0xe0 ? 3 : 2;

	*code = bytes[0];
	if (*code < 0x80)
		return 1;
	if (*code < 0xc0 || *code > 0xf4)
		return 0;
	*code &= 0x7f >> length;
	for (int i = 1; i < length; i++) {
		if ((bytes[i] & 0xc0) != 0x80)
			return 0;
		*code = *code << 6 | (bytes[i] & 0x3f);
	}
	if (*code < least[length] || *code > 0x10ffff || (*code >= 0xd800 && *code <= 0xdfff))
		return 0;
	return length;
}

/* Line separators and changes of the writing direction count too. */
static bool is_control(uint32_t code)
{
	return code < 0x20 || (code >= 0x7f && code < 0xa0) || (code >= 0x2028 && code <= 0x202e) ||
	       (code >= 0x2066 && code <= 0x2069);
}

static const char *clean(const char *text, bool for_terminal)
{
	char *result = text_alloc(4 * strlen(text)), *end = result;

	while (*text) {
		uint32_t code;
		int length = decode(text, &code);

		if (length && !(for_terminal && is_control(code))) {
			end = mempcpy(end, text, length);
			text += length;
		} else if (for_terminal) {
			end += sprintf(end, "\\x%02x", (unsigned char)*text++);
		} else {
			end = stpcpy(end, "\xef\xbf\xbd");
			text++;
		}
	}
	return result;
}

const char *printable(const char *text)
{
	return clean(text, true);
}

const char *valid_utf8(const char *text)
{
	return clean(text, false);
}

int text_width(const char *text)
{
	int width = 0;

	while (*text) {
		uint32_t code;
		int length = decode(text, &code);
		int columns = length ? wcwidth(code) : 1;

		width += columns < 0 ? 1 : columns;
		text += length ? length : 1;
	}
	return width;
}

bool use_colour(void)
{
	const char *no_color = getenv("NO_COLOR"), *term = getenv("TERM");

	return !(no_color && *no_color) && term && strcmp(term, "dumb") && isatty(STDOUT_FILENO);
}

const char *coloured(enum colour colour, const char *text)
{
	static const int codes[] = { [BOLD] = 1, [GREEN] = 32, [YELLOW] = 33, [RED] = 31 };

	if (colour == PLAIN || !use_colour())
		return text;
	return textf("\033[%dm%s\033[0m", codes[colour], text);
}

const char *slave_text(int slave)
{
	return asipci_slave_format(slave, text_alloc(ASIPCI_TEXT_SIZE));
}

const char *duration_text(int64_t ns)
{
	return ns < ASIPCI_MS(1000) ? textf("%gms", ns / 1e6) : textf("%gs", ns / 1e9);
}

const char *time_text(int64_t time_ns)
{
	time_t seconds = asipci_time_to_wall(time_ns) / ASIPCI_MS(1000);
	char text[32] = "?";
	struct tm tm;

	if (localtime_r(&seconds, &tm))
		strftime(text, sizeof(text), "%F %T", &tm);
	return textf("%s", text);
}

const char *point_text(const struct asipci_point *point)
{
	return asipci_point_format(point, text_alloc(ASIPCI_TEXT_SIZE));
}

const char *profile_text(uint16_t profile)
{
	const char *text = asipci_profile_format(profile, text_alloc(ASIPCI_TEXT_SIZE));
	struct asipci_profile_info info;

	if (profile == ASIPCI_PROFILE_NONE)
		return NULL;
	asipci_profile_decode(profile, &info);
	return asipci_profile_parse(text) == profile ? text : textf("%s id1=%X", text, info.id1);
}

const char *owner_text(const struct asipci_owner *owner)
{
	const char *name = printable(owner->name);

	return owner->pid ? textf("\"%s\" (pid %d)", name, owner->pid) : textf("\"%s\"", name);
}

const char *mode_name(enum asipci_mode mode)
{
	return mode == ASIPCI_MODE_CONFIG ? "config" : "protected";
}

const char *yes_no(bool yes)
{
	return yes ? "yes" : "no";
}
