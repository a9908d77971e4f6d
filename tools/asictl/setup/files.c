// SPDX-License-Identifier: GPL-2.0-only
/* Small files in /sys, /proc and /etc. */

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "setup.h"

const char *keep(const char *text)
{
	return text ? textf("%s", text) : NULL;
}

bool same_text(const char *a, const char *b)
{
	return a && b && !strcmp(a, b);
}

const char *read_line(const char *path)
{
	FILE *file = fopen(path, "re");
	char line[512];
	bool got;

	if (!file)
		return NULL;
	got = fgets(line, sizeof(line), file);
	fclose(file);
	return got ? textf("%.*s", (int)strcspn(line, "\n"), line) : NULL;
}

static int write_text(int fd, const char *text)
{
	ssize_t written = write(fd, text, strlen(text));

	if (written < 0)
		return -errno;
	return (size_t)written == strlen(text) ? 0 : -ENOSPC;
}

int write_attribute(const char *path, const char *value)
{
	int fd = open(path, O_WRONLY | O_CLOEXEC);
	int ret;

	if (fd < 0)
		return -errno;
	ret = write_text(fd, textf("%s\n", value));
	close(fd);
	return ret;
}

int replace_file(const char *path, const char *text)
{
	const char *draft = textf("%s.new", path);
	int fd = open(draft, O_WRONLY | O_CREAT | O_TRUNC | O_NOFOLLOW | O_CLOEXEC, 0644);
	int ret;

	if (fd < 0)
		return -errno;
	ret = write_text(fd, text);
	/* Whatever root's umask: "doctor" reads the file as any user. */
	if (!ret && (fchmod(fd, 0644) || fsync(fd) || rename(draft, path) || syncfs(fd)))
		ret = -errno;
	close(fd);
	if (ret)
		unlink(draft);
	return ret;
}
