// SPDX-License-Identifier: GPL-2.0-only
/* Both ends of the protocol that carries plant commands. */
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <termios.h>
#include <time.h>
#include <unistd.h>

#include "control.h"

#define SEND_TIMEOUT_MS 5000
/* `driver unload` and `step` take as long as the driver does. */
#define ANSWER_TIMEOUT_MS 60000

static int wait_for(int fd, short events, int timeout_ms)
{
	struct pollfd item = { .fd = fd, .events = events };
	int ready = (int)TEMP_FAILURE_RETRY(poll(&item, 1, timeout_ms));

	if (ready < 0)
		return -errno;
	return ready ? 0 : -ETIMEDOUT;
}

static int send_all(int fd, const char *data, size_t size)
{
	while (size) {
		int error = wait_for(fd, POLLOUT, SEND_TIMEOUT_MS);
		ssize_t sent;

		if (error)
			return error;
		sent = send(fd, data, size, MSG_NOSIGNAL | MSG_DONTWAIT);
		if (sent < 0 && errno == ENOTSOCK)
			sent = write(fd, data, size);
		if (sent < 0 && errno != EINTR && errno != EAGAIN)
			return -errno;
		if (sent > 0) {
			data += sent;
			size -= (size_t)sent;
		}
	}
	return 0;
}

static int run_request(struct control_session *session, char *words, FILE *out)
{
	char *argv[CONTROL_WORDS_MAX + 1];
	char *card_text = strtok_r(words, " ", &words);
	unsigned long card;
	int argc = 0;

	while (argc <= CONTROL_WORDS_MAX && (argv[argc] = strtok_r(NULL, " ", &words)))
		argc++;
	if (session->overlong || argc > CONTROL_WORDS_MAX) {
		fprintf(out, "a command has at most %d words and %d characters\n",
			CONTROL_WORDS_MAX, CONTROL_LINE_MAX - 1);
		return 2;
	}
	if (!argc || strlen(card_text) > 4 || card_text[strspn(card_text, "0123456789")]) {
		fputs("a request is a tag, a card number and a command\n", out);
		return 2;
	}
	card = strtoul(card_text, NULL, 10);
	return session->handler(session->context, (unsigned int)card, argc, argv, out);
}

static void answer(struct control_session *session, FILE *reply)
{
	char *words, *text = NULL;
	char *tag = strtok_r(session->line, " ", &words);
	int status = 1;
	size_t size = 0;
	FILE *out;

	if (!tag)
		return;

	out = open_memstream(&text, &size);
	if (out) {
		status = run_request(session, words, out);
		fclose(out);
	}
	for (size_t start = 0, length; start < size; start += length + 1) {
		length = strcspn(text + start, "\n");
		fprintf(reply, "%s | %.*s\n", tag, (int)length, text + start);
	}
	fprintf(reply, "%s = %d\n", tag, status);
	free(text);
}

/* Collects a line. True once it is complete; it is then cleared by the next call. */
static bool take_byte(struct control_session *session, char byte)
{
	if (!session->length)
		session->overlong = false;
	if (byte == '\n') {
		session->line[session->length] = '\0';
		session->length = 0;
		return true;
	}
	if (session->length == CONTROL_LINE_MAX - 1)
		session->overlong = true;
	else if (byte != '\r')
		session->line[session->length++] = byte;
	return false;
}

/*
 * A request ends in a word of its own. Without it, the half that a killed client left on the line
 * could be a valid command with another meaning: "input 1:1=1" for "input 1:1=15".
 */
static bool strip_end_mark(struct control_session *session)
{
	size_t length = strlen(session->line);

	if (length < 2 || strcmp(session->line + length - 2, " ;") != 0)
		return false;
	session->line[length - 2] = '\0';
	return true;
}

void control_feed(struct control_session *session, const char *data, size_t size, FILE *reply)
{
	for (size_t i = 0; i < size; i++)
		if (take_byte(session, data[i]) && (session->overlong || strip_end_mark(session)))
			answer(session, reply);
}

bool control_serve(struct control_session *session, int fd)
{
	char data[CONTROL_LINE_MAX];
	ssize_t received = read(fd, data, sizeof(data));
	char *text = NULL;
	size_t size = 0;
	FILE *reply;
	bool sent;

	if (received <= 0)
		return received < 0 && (errno == EINTR || errno == EAGAIN);

	reply = open_memstream(&text, &size);
	if (!reply)
		return false;
	control_feed(session, data, (size_t)received, reply);
	sent = !fclose(reply) && !send_all(fd, text, size);
	free(text);
	return sent;
}

static int close_failed(int fd)
{
	int error = errno;

	close(fd);
	return -error;
}

static int open_terminal(const char *path)
{
	int fd = open(path, O_RDWR | O_NOCTTY | O_CLOEXEC | O_NONBLOCK);
	struct termios mode;

	if (fd < 0)
		return -errno;
	if (TEMP_FAILURE_RETRY(flock(fd, LOCK_EX)) || tcgetattr(fd, &mode))
		return close_failed(fd);
	cfmakeraw(&mode);
	cfsetspeed(&mode, B115200);
	mode.c_cflag |= CLOCAL | CREAD;
	if (tcsetattr(fd, TCSANOW, &mode))
		return close_failed(fd);
	return fd;
}

static int open_socket(const char *path, bool listening)
{
	struct sockaddr_un address = { .sun_family = AF_UNIX };
	const struct sockaddr *name = (struct sockaddr *)&address;
	int fd;

	if (strlen(path) >= sizeof(address.sun_path))
		return -ENAMETOOLONG;
	memcpy(address.sun_path, path, strlen(path));

	fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
	if (fd < 0)
		return -errno;
	if (listening ? bind(fd, name, sizeof(address)) || listen(fd, SOMAXCONN) :
			connect(fd, name, sizeof(address)))
		return close_failed(fd);
	return fd;
}

int control_listen(const char *path)
{
	return open_socket(path, true);
}

int control_open(const char *path)
{
	struct stat file;

	if (stat(path, &file))
		return -errno;
	return S_ISCHR(file.st_mode) ? open_terminal(path) : open_socket(path, false);
}

static bool is_plain_word(const char *word)
{
	for (const unsigned char *c = (const unsigned char *)word; *c; c++)
		if (*c <= ' ' || *c == ';')
			return false;
	return *word;
}

static int send_request(int fd, const char *tag, unsigned int card, int argc, char *const argv[])
{
	char line[CONTROL_LINE_MAX];
	size_t length = (size_t)snprintf(line, sizeof(line), "\n%s %u", tag, card);

	for (int i = 0; i < argc && length < sizeof(line); i++) {
		if (!is_plain_word(argv[i]))
			return -EINVAL;
		length += (size_t)snprintf(line + length, sizeof(line) - length, " %s", argv[i]);
	}
	if (length + sizeof(" ;\n") > sizeof(line))
		return -E2BIG;
	length += (size_t)sprintf(line + length, " ;\n");
	return send_all(fd, line, length);
}

static int receive_answer(int fd, const char *tag, FILE *out)
{
	struct control_session lines = { 0 };
	const char *rest = lines.line + strlen(tag);

	for (;;) {
		int error = wait_for(fd, POLLIN, ANSWER_TIMEOUT_MS);
		char data[CONTROL_LINE_MAX];
		ssize_t received;

		if (error)
			return error;
		received = read(fd, data, sizeof(data));
		if (!received)
			return -ECONNRESET;
		if (received < 0 && errno != EINTR && errno != EAGAIN)
			return -errno;

		for (ssize_t i = 0; i < received; i++) {
			if (!take_byte(&lines, data[i]) ||
			    strncmp(lines.line, tag, strlen(tag)) != 0)
				continue;
			if (!strncmp(rest, " = ", 3))
				return (int)(strtoul(rest + 3, NULL, 10) & 0xff);
			if (!strncmp(rest, " | ", 3))
				fprintf(out, "%s\n", rest + 3);
		}
	}
}

int control_request(int fd, unsigned int card, int argc, char *const argv[], FILE *out)
{
	struct timespec now;
	char tag[32];
	int error;

	/* Short, since a serial line carries it in front of every line of the answer. */
	clock_gettime(CLOCK_MONOTONIC, &now);
	snprintf(tag, sizeof(tag), "%x.%lx", (unsigned int)getpid(),
		 (unsigned long)now.tv_nsec / 1000);

	error = send_request(fd, tag, card, argc, argv);
	return error ? error : receive_answer(fd, tag, out);
}
