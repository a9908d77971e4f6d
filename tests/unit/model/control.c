// SPDX-License-Identifier: GPL-2.0-only
/* The control protocol, above all on a serial line that a killed client has left dirty. */
#include <fcntl.h>
#include <pthread.h>
#include <stdlib.h>
#include <unistd.h>

#include "control.h"
#include "bench.h"

static int handle(void *context, unsigned int number, int argc, char *const argv[], FILE *out)
{
	return number ? 4 : model_card_command(context, argc, argv, out);
}

static const char *feed(struct control_session *session, const char *data)
{
	static char text[256];
	FILE *reply;

	memset(text, 0, sizeof(text));
	reply = fmemopen(text, sizeof(text) - 1, "w");
	control_feed(session, data, strlen(data), reply);
	fclose(reply);
	return text;
}

START_TEST(request_may_come_in_pieces)
{
	struct control_session session = { .handler = handle, .context = card };

	expect(feed(&session, "\nt1 0 output 1:"), "");
	expect(feed(&session, "1 1:3 ;\nt2 1 time ;\n"), "t1 | 0\nt1 | 0\nt1 = 0\nt2 = 4\n");
}
END_TEST

START_TEST(half_sent_request_is_not_run)
{
	struct control_session session = { .handler = handle, .context = card };

	expect(feed(&session, "\nt1 0 input 1:1=1\nt2 0 pending ;\n"), "t2 | 0\nt2 = 0\n");
}
END_TEST

START_TEST(malformed_request_is_refused_and_the_next_one_works)
{
	struct control_session session = { .handler = handle, .context = card };

	ck_assert(strstr(feed(&session, "t1 ;\n"), "t1 = 2\n"));
	ck_assert(strstr(feed(&session, "t2 x time ;\n"), "t2 = 2\n"));
	feed(&session, "t3 0 input");
	for (int i = 0; i < 1000; i++)
		feed(&session, " 1:1=1");
	ck_assert(strstr(feed(&session, " ;\n"), "t3 = 2\n"));
	expect(feed(&session, "t4 0 pending ;\n"), "t4 | 0\nt4 = 0\n");
}
END_TEST

static void *serve(void *fd)
{
	struct control_session session = { .handler = handle, .context = card };

	while (control_serve(&session, *(int *)fd))
		continue;
	return NULL;
}

START_TEST(client_on_a_terminal_skips_stale_answers)
{
	static const char stale[] = "old | 99\nold = 1\nold | 7\n";
	char *argv[] = { (char[]){ "peek" }, (char[]){ "0" } };
	int line = posix_openpt(O_RDWR | O_NOCTTY);
	char text[16] = "";
	pthread_t server;
	FILE *out;
	int fd;

	ck_assert(line >= 0 && !grantpt(line) && !unlockpt(line));
	fd = control_open(ptsname(line));
	ck_assert_int_ge(fd, 0);
	expect_number(write(line, stale, strlen(stale)), strlen(stale));
	expect_number(pthread_create(&server, NULL, serve, &line), 0);

	out = fmemopen(text, sizeof(text), "w");
	expect_number(control_request(fd, 0, 2, argv, out), 0);
	fclose(out);
	expect(text, "2E\n");

	close(fd);
	pthread_join(server, NULL);
	close(line);
}
END_TEST

void add_control_tests(TCase *tests)
{
	tcase_add_test(tests, request_may_come_in_pieces);
	tcase_add_test(tests, half_sent_request_is_not_run);
	tcase_add_test(tests, malformed_request_is_refused_and_the_next_one_works);
	tcase_add_test(tests, client_on_a_terminal_skips_stale_answers);
}
