// SPDX-License-Identifier: LGPL-2.1-or-later
/* What a slave's four codes say about it. */
#include <string.h>

#include "internal.h"

#define IO_BIDIRECTIONAL 0x7
#define IO_INVALID 0xf

#define ID_DUAL_SIGNAL 0x1
#define ID_ANALOG 0x3
#define ID_ANALOG_EXTENDED 0x4
#define ID_AB 0xa
#define ID_SAFETY 0xb
#define ID_VENDOR 0xf

#define ID2_CHANNELS 0x3
#define ID2_ANALOG_VALUES 0x4
#define ID2_INPUT 0x8

/* An A/B slave gives up D3 and P3 to tell A from B. */
#define AB_BITS 0x7

/* By IO code, D0 first: input, output or both. */
static const char directions[16][5] = {
	"IIII", "IIIO", "IIIB", "IIOO", "IIBB", "IOOO", "IBBB", "BBBB",
	"OOOO", "OOOI", "OOOB", "OOII", "OOBB", "OIII", "OBBB", "----",
};

int asipci_profile_parse(const char *text)
{
	const char *at = (text[0] | 0x20) == 's' && text[1] == '-' ? text + 2 : text;
	int codes[3];

	for (int i = 0; i < 3; i++, at += 2) {
		codes[i] = asipci_digit_value(at[0]);
		if (codes[i] > 0xf || at[1] != (i < 2 ? '.' : '\0'))
			return asipci_fail(-EINVAL,
					   "%s is not a profile; write S-IO.ID.ID2, as in S-7.0.F",
					   QUOTED(text));
	}
	if (codes[0] == IO_INVALID)
		return asipci_fail(-ERANGE, "%s has IO code F, which no slave has; give 0 to E",
				   QUOTED(text));
	return ASIPCI_PROFILE(codes[0], codes[1], codes[1] == ID_AB ? 0x7 : 0xf, codes[2]);
}

char *asipci_profile_format(uint16_t profile, char text[ASIPCI_TEXT_SIZE])
{
	if (profile == ASIPCI_PROFILE_NONE)
		stpcpy(text, "-");
	else
		snprintf(text, ASIPCI_TEXT_SIZE, "S-%X.%X.%X", profile & 0xf, profile >> 4 & 0xf,
			 profile >> 12);
	return text;
}

static void describe(struct asipci_profile_info *info, int count, const char *words)
{
	size_t length = strlen(info->description);
	char number[16] = "";

	if (count)
		snprintf(number, sizeof(number), "%d ", count);
	snprintf(info->description + length, sizeof(info->description) - length, "%s%s%s%s",
		 length ? ", " : "", number, words, count > 1 ? "s" : "");
}

static void decode_analog(struct asipci_profile_info *info)
{
	static const uint8_t counts[] = { 1, 2, 4, 4 };
	uint8_t channels = counts[info->id2 & ID2_CHANNELS];
	bool analog = info->id2 & ID2_ANALOG_VALUES;

	/* Only for S-7.3 is the meaning of ID2 known, so an S-7.4 slave gets every channel. */
	if (info->id == ID_ANALOG_EXTENDED) {
		info->analog_inputs = ASIPCI_CHANNELS;
		info->analog_outputs = ASIPCI_CHANNELS;
		describe(info, 0, "analog, extended protocol");
	} else if (info->id2 & ID2_INPUT) {
		info->analog_inputs = channels;
		describe(info, channels, analog ? "analog input" : "16-bit input");
	} else {
		info->analog_outputs = channels;
		describe(info, channels, analog ? "analog output" : "16-bit output");
	}
}

static void decode_digital(struct asipci_profile_info *info)
{
	static const char *const kinds[16] = {
		[ID_DUAL_SIGNAL] = "dual-signal",
		[ID_AB] = "A/B",
		[ID_SAFETY] = "Safety at Work",
		[ID_VENDOR] = "vendor-specific",
	};

	for (int bit = 0; bit < 4; bit++) {
		char direction = directions[info->io][bit];

		info->inputs |= (direction != 'O') << bit;
		info->outputs |= (direction != 'I') << bit;
	}
	if (info->id == ID_AB) {
		info->extended = true;
		info->outputs &= AB_BITS;
		info->parameters &= AB_BITS;
	}
	if (info->inputs)
		describe(info, __builtin_popcount(info->inputs), "input");
	if (info->outputs)
		describe(info, __builtin_popcount(info->outputs), "output");
	/* Beside IO code 7, ID code 1 is an analog protocol that the card leaves to the host. */
	if (kinds[info->id] && !(info->io == IO_BIDIRECTIONAL && info->id == ID_DUAL_SIGNAL))
		describe(info, 0, kinds[info->id]);
}

void asipci_profile_decode(uint16_t profile, struct asipci_profile_info *info)
{
	memset(info, 0, sizeof(*info));
	info->io = profile & 0xf;
	info->id = profile >> 4 & 0xf;
	info->id1 = profile >> 8 & 0xf;
	info->id2 = profile >> 12;
	if (info->io == IO_INVALID) {
		describe(info, 0, profile == ASIPCI_PROFILE_NONE ? "no slave" : "invalid IO code");
		return;
	}
	info->parameters = 0xf;
	if (info->io == IO_BIDIRECTIONAL &&
	    (info->id == ID_ANALOG || info->id == ID_ANALOG_EXTENDED))
		decode_analog(info);
	else
		decode_digital(info);
}
