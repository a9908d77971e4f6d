// SPDX-License-Identifier: LGPL-2.1-or-later
/* From the bytes that some editor saved to plain UTF-8. */
#include <iconv.h>
#include <stdlib.h>
#include <string.h>

#include "plant.h"

#define UTF8_MARK "\xef\xbb\xbf"
#define NO_BREAK_SPACE "\xc2\xa0"
#define DOS_END_OF_FILE 0x1a
#define ADVICE "; save the file as UTF-8"

struct source {
	const unsigned char *data;
	size_t size;
	/* NULL for bytes without a mark, which are UTF-8 or Windows-1252. */
	const char *encoding;
};

static void detect(struct source *source)
{
	/* The mark of UTF-32LE begins like that of UTF-16LE, so it comes first. */
	static const struct {
		const char *mark;
		size_t size;
		const char *encoding;
	} marks[] = {
		{ UTF8_MARK, 3, "UTF-8" },	   { "\xff\xfe\0\0", 4, "UTF-32LE" },
		{ "\0\0\xfe\xff", 4, "UTF-32BE" }, { "\xff\xfe", 2, "UTF-16LE" },
		{ "\xfe\xff", 2, "UTF-16BE" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(marks); i++) {
		if (source->size >= marks[i].size &&
		    !memcmp(source->data, marks[i].mark, marks[i].size)) {
			source->encoding = marks[i].encoding;
			return;
		}
	}
	/* Every plant file begins with an ASCII character, of which UTF-16 makes one zero byte. */
	if (source->size >= 2 && !source->data[0] != !source->data[1])
		source->encoding = source->data[0] ? "UTF-16LE" : "UTF-16BE";
}

static unsigned int line_at(const void *data, size_t offset)
{
	const char *text = data;
	unsigned int line = 1;

	for (size_t i = 0; i < offset; i++)
		line += text[i] == '\r' || (text[i] == '\n' && (!i || text[i - 1] != '\r'));
	return line;
}

/* The length of the well-formed UTF-8 sequence that begins here, or 0. */
static size_t sequence_length(const unsigned char *at, size_t left)
{
	size_t length = *at >= 0xf0 ? 4 : *at >= 0xe0 ? 3 : 2;
	unsigned char least = *at == 0xe0 ? 0xa0 : *at == 0xf0 ? 0x90 : 0x80;
	unsigned char most = *at == 0xed ? 0x9f : *at == 0xf4 ? 0x8f : 0xbf;

	if (*at < 0x80)
		return 1;
	if (*at < 0xc2 || *at > 0xf4 || length > left || at[1] < least || at[1] > most)
		return 0;
	for (size_t i = 2; i < length; i++)
		if ((at[i] & 0xc0) != 0x80)
			return 0;
	return length;
}

/*
 * Pairs of Windows-1252 characters can pass for UTF-8, as the end of a quoted German or French word
 * does. Those that stand for UTF-8's accented letters, Cyrillic and punctuation occur in no text.
 */
static bool is_surely_utf8(const unsigned char *at, size_t left)
{
	return sequence_length(at, left) > 1 &&
	       (*at <= 0xc5 || *at == 0xd0 || *at == 0xd1 || *at == 0xe2);
}

/* Western text has no four special characters in a row, but for a rule drawn with one of them. */
static bool is_other_script(const unsigned char *at, size_t left)
{
	return left >= 4 && at[0] & at[1] & at[2] & at[3] & 0x80 && at[0] != at[1] &&
	       at[1] != at[2] && at[2] != at[3];
}

static bool is_not_utf8(const unsigned char *at, size_t left)
{
	return !sequence_length(at, left);
}

/* The line of the first character that passes the test, or 0. */
static unsigned int find_line(const struct source *source,
			      bool (*test)(const unsigned char *at, size_t left))
{
	for (size_t i = 0; i < source->size;) {
		if (test(source->data + i, source->size - i))
			return line_at(source->data, i);
		i += sequence_length(source->data + i, source->size - i) ?: 1;
	}
	return 0;
}

/* What is not UTF-8 is Windows-1252, unless something speaks against that. */
static int settle_encoding(struct source *source, struct plant_faults *faults)
{
	unsigned int bad = find_line(source, is_not_utf8);
	unsigned int foreign = bad ? find_line(source, is_other_script) : 0;
	unsigned int good = bad ? find_line(source, is_surely_utf8) : 0;

	if (!bad || (!source->encoding && !good && !foreign)) {
		source->encoding = bad ? "WINDOWS-1252" : "UTF-8";
		return 0;
	}
	if (source->encoding)
		asipci_plant_fault(faults, bad,
				   "the file is marked as UTF-8, but this line is not" ADVICE);
	else if (good)
		asipci_plant_fault(
			faults, bad,
			"this line has a byte that is not UTF-8, while line %u has UTF-8; retype its special characters" ADVICE,
			good);
	else
		asipci_plant_fault(
			faults, foreign,
			"this line is neither UTF-8 nor Western text in Windows-1252" ADVICE);
	return -ASIPCI_E_BAD_PLANT;
}

static int convert(const struct source *source, struct plant_faults *faults, char *text,
		   size_t *size)
{
	size_t in_left = source->size, out_left = *size;
	char *in = (char *)source->data, *out = text;
	iconv_t converter;
	size_t result;

	if (!strcmp(source->encoding, "UTF-8")) {
		memcpy(text, source->data, source->size);
		*size = source->size;
		return 0;
	}
	converter = iconv_open("UTF-8", source->encoding);
	if ((intptr_t)converter == -1) {
		asipci_plant_fault(faults, 0, "this system cannot convert from %s" ADVICE,
				   source->encoding);
		return -ASIPCI_E_BAD_PLANT;
	}
	result = iconv(converter, &in, &in_left, &out, &out_left);
	iconv_close(converter);
	*size = out - text;
	if (result != (size_t)-1)
		return 0;
	asipci_plant_fault(faults, line_at(text, *size), "this line is neither UTF-8 nor %s" ADVICE,
			   source->encoding);
	return -ASIPCI_E_BAD_PLANT;
}

/* Evens out line ends, and what text brings along when it is pasted or joined together. */
static void tidy(char *text)
{
	const char *in = text;
	char *out = text;

	while (*in) {
		if (*in == '\r') {
			*out++ = '\n';
			in += in[1] == '\n' ? 2 : 1;
		} else if (!strncmp(in, NO_BREAK_SPACE, 2)) {
			*out++ = ' ';
			in += 2;
		} else if (!strncmp(in, UTF8_MARK, 3)) {
			in += 3;
		} else if (*in == DOS_END_OF_FILE && !in[1]) {
			in++;
		} else {
			*out++ = *in++;
		}
	}
	*out = '\0';
}

int asipci_plant_decode(const void *data, size_t size, struct plant_faults *faults, char **text)
{
	struct source source = { .data = size ? data : "", .size = size };
	/* The euro sign grows most: from one byte to three. */
	size_t length = 3 * size;
	char *decoded;
	int ret = 0;

	detect(&source);
	if (!source.encoding && memchr(source.data, 0, size))
		source.encoding = "UTF-8";
	else if (!source.encoding || !strcmp(source.encoding, "UTF-8"))
		ret = settle_encoding(&source, faults);
	if (ret)
		return ret;
	decoded = malloc(length + 1);
	if (!decoded)
		return asipci_fail_plain(-ENOMEM);
	ret = convert(&source, faults, decoded, &length);
	decoded[length] = '\0';
	if (!ret && strlen(decoded) != length) {
		asipci_plant_fault(
			faults, line_at(decoded, strlen(decoded)),
			"this line has a zero byte, so the file is damaged or is not text");
		ret = -ASIPCI_E_BAD_PLANT;
	}
	if (ret) {
		free(decoded);
		return ret;
	}
	tidy(decoded);
	*text = decoded;
	return 0;
}
