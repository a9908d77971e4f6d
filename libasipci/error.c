// SPDX-License-Identifier: LGPL-2.1-or-later
/* Error sentences, and the message of each thread's last failure. */
#include <stdarg.h>
#include <string.h>

#include "internal.h"

/* The longest piece that one character becomes, with its zero byte. */
#define PIECE_SIZE 5

static _Thread_local char last_error[MESSAGE_SIZE];

static const struct {
	int error;
	const char *sentence;
} sentences[] = {
	{ ASIPCI_E_NOK, "the card refused the command without giving a reason (NOK)" },
	{ ASIPCI_E_SND, "no slave was detected at that address (SND)" },
	{ ASIPCI_E_SD0, "a slave is waiting at address 0 (SD0)" },
	{ ASIPCI_E_SD2, "another slave already has the new address (SD2)" },
	{ ASIPCI_E_DE, "the slave's old address could not be deleted (DE)" },
	{ ASIPCI_E_SE, "the slave did not take its new address or ID1 (SE)" },
	{ ASIPCI_E_AT, "the slave keeps its new address only until it loses power (AT)" },
	{ ASIPCI_E_ET, "the slave keeps its new ID1 only until it loses power (ET)" },
	{ ASIPCI_E_RE, "the slave's ID1 could not be read (RE)" },
	{ ASIPCI_E_REQUEST, "the card does not know the command (Request)" },
	{ ASIPCI_E_CTRL_BUFF, "the mailbox's buffer is in use by the PLC program (CtrlBuff)" },
	{ ASIPCI_E_NOT_IMPLEMENTED, "the card's firmware lacks this function (NotImplemented)" },
	{ ASIPCI_E_NO_CARD, "no card was found" },
	{ ASIPCI_E_SEVERAL_CARDS, "there are several cards, and none was chosen" },
	{ ASIPCI_E_GONE, "the card is gone" },
	{ ASIPCI_E_CARD_FAULT, "the card or its firmware has failed" },
	{ ASIPCI_E_NO_ANSWER, "the card did not answer in time" },
	{ ASIPCI_E_READ_ONLY, "the card was opened read-only" },
	{ ASIPCI_E_CLAIMED, "the outputs are claimed by another program" },
	{ ASIPCI_E_LOCKED, "another program holds the configuration lock" },
	{ ASIPCI_E_NOT_ACTIVE, "the slave is not active" },
	{ ASIPCI_E_TRIPPED, "the watchdog has tripped" },
	{ ASIPCI_E_PLC_RUNNING, "the card's PLC program drives the outputs" },
	{ ASIPCI_E_PROTECTED_MODE, "the circuit is in protected mode" },
	{ ASIPCI_E_SLAVE_AT_ZERO, "a slave is waiting at address 0" },
	{ ASIPCI_E_PROFILE, "the slave's profile does not allow this" },
	{ ASIPCI_E_VERIFY, "what was read back is not what was written" },
	{ ASIPCI_E_BAD_PLANT, "the plant file is faulty" },
	{ ASIPCI_E_OFFLINE, "the circuit is not in normal operation" },
};

const char *asipci_strerror(int error)
{
	const char *sentence;

	if (error >= 0)
		return "success";
	for (size_t i = 0; i < ARRAY_SIZE(sentences); i++)
		if (error == -sentences[i].error)
			return sentences[i].sentence;
	if (error <= -0x1000)
		return "unknown error";
#if defined(__GLIBC__) && (__GLIBC__ > 2 || __GLIBC_MINOR__ >= 32)
	/* Unlike strerror(), this never loads a message catalogue. */
	sentence = strerrordesc_np(-error);
#else
	sentence = strerror(-error);
#endif
	return sentence ? sentence : "unknown error";
}

const char *asipci_last_error(void)
{
	return last_error[0] ? last_error : "no error";
}

/* The length of the printable UTF-8 character that begins here, or 0. */
static size_t printable_length(const unsigned char *text)
{
	static const uint32_t least[] = { [2] = 0xa0, [3] = 0x800, [4] = 0x10000 };
	size_t length = text[0] >= 0xf0 ? 4 : text[0] >= 0xe0 ? 3 : 2;
	uint32_t code = text[0] & (0x7f >> length);

	if (text[0] < 0xc0 || text[0] > 0xf4)
		return text[0] >= ' ' && text[0] <= '~';
	for (size_t i = 1; i < length; i++) {
		if ((text[i] & 0xc0) != 0x80)
			return 0;
		code = code << 6 | (text[i] & 0x3f);
	}
	if (code < least[length] || code > 0x10ffff || (code >= 0xd800 && code <= 0xdfff))
		return 0;
	return length;
}

/* Returns the end of what it wrote, which closes with "..." if the text did not fit. */
static char *escape(char *out, size_t size, const char *text, const char *special)
{
	const char *limit = out + size - sizeof("...");

	while (*text) {
		size_t length = printable_length((const unsigned char *)text);
		char piece[PIECE_SIZE] = "";

		if (!length)
			snprintf(piece, sizeof(piece), "\\x%02x", (unsigned char)*text);
		else if (strchr(special, *text))
			snprintf(piece, sizeof(piece), "\\%c", *text);
		else
			memcpy(piece, text, length);
		if (strlen(piece) > (size_t)(limit - out))
			return stpcpy(out, "...");
		out = stpcpy(out, piece);
		text += length ? length : 1;
	}
	*out = '\0';
	return out;
}

char *asipci_quote(const char *text, char quoted[QUOTED_SIZE])
{
	quoted[0] = '"';
	stpcpy(escape(quoted + 1, QUOTED_SIZE - 2, text, "\"\\"), "\"");
	return quoted;
}

int asipci_fail(int error, const char *format, ...)
{
	char raw[MESSAGE_SIZE];
	va_list args;

	va_start(args, format);
	vsnprintf(raw, sizeof(raw), format, args);
	va_end(args);
	escape(last_error, sizeof(last_error), raw, "");
	return error;
}

int asipci_fail_plain(int error)
{
	return asipci_fail(error, "%s", asipci_strerror(error));
}

void asipci_failure_save(struct failure *failure, int error)
{
	failure->error = error;
	memcpy(failure->message, last_error, sizeof(last_error));
}

int asipci_failure_restore(const struct failure *failure)
{
	memcpy(last_error, failure->message, sizeof(last_error));
	return failure->error;
}
