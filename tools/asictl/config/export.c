// SPDX-License-Identifier: GPL-2.0-only
/* asictl config export. */

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "config.h"

static bool has_content(const char *path)
{
	struct stat file;

	return path && !stat(path, &file) && S_ISREG(file.st_mode) && file.st_size;
}

/* As after "export > plant.ini", which the shell has emptied before it could be read. */
static bool is_emptied_output(const char *path)
{
	struct stat file, output;

	return !stat(path, &file) && !fstat(STDOUT_FILENO, &output) && S_ISREG(file.st_mode) &&
	       !file.st_size && file.st_dev == output.st_dev && file.st_ino == output.st_ino;
}

static bool is_yet_to_be_written(const char *source, const char *target)
{
	return target && !strcmp(source, target) && !has_content(target);
}

static int load_names(struct context *ctx, const char *target)
{
	const char *source = ctx->plant_path;
	char *found = NULL;
	int ret = STATUS_OK;

	if (!source && has_content(target))
		source = target;
	if (!source && asipci_plant_find(ctx->card, &found) < 0)
		return fail(STATUS_USAGE, "%s", asipci_last_error());
	source = source ? source : found;
	if (source && is_emptied_output(source))
		note("the shell has emptied %s, so any names in it are lost; \"asictl config export %s\" keeps them",
		     source, source);
	else if (source && !is_yet_to_be_written(source, target) && load_plant(source, &ctx->plant))
		ret = fail(STATUS_USAGE, "cannot keep the names in %s; mend or remove it", source);
	free(found);
	return ret;
}

/* A card fresh from the factory must not wipe out the backup that was to set it up. */
static int protect(const char *path, const struct asipci_plant *exported)
{
	struct asipci_plant *old;
	int lost = 0;

	if (asipci_plant_load(&old, path, NULL, NULL) < 0)
		return fail(STATUS_USAGE,
			    "%s is not a valid plant file; --force replaces it all the same", path);
	for (int circuit = 1; circuit <= ASIPCI_CIRCUITS; circuit++)
		lost += __builtin_popcountll(asipci_plant_get_slaves(old, circuit) &
					     ~asipci_plant_get_slaves(exported, circuit));
	asipci_plant_free(old);
	if (lost)
		return fail(
			STATUS_FAILED,
			"%s would lose %d slave%s that the card has not projected; --force replaces it all the same",
			path, lost, lost == 1 ? "" : "s");
	return STATUS_OK;
}

/* These three return a negated errno. This one closes the file. */
static int write_and_close(const struct asipci_plant *plant, FILE *file, bool sync)
{
	int ret = file ? asipci_plant_write(plant, file) : -errno;

	if (!ret && sync && fsync(fileno(file)))
		ret = -errno;
	if (file && fclose(file) && !ret)
		ret = -errno;
	return ret;
}

static int take_over_mode(int fd, const struct stat *old)
{
	mode_t mask = umask(0);

	umask(mask);
	/* Only root can give a file away, but its group may be the user's too. */
	if (old && fchown(fd, old->st_uid, old->st_gid) && fchown(fd, -1, old->st_gid) &&
	    errno != EPERM)
		return -errno;
	return fchmod(fd, old ? old->st_mode & 0777 : 0666 & ~mask) ? -errno : 0;
}

/* By way of a new file, so that a full disk or a power cut leaves the old one whole. */
static int replace(const struct asipci_plant *plant, const char *path)
{
	struct stat old;
	bool exists = !stat(path, &old);
	char *real, *draft;
	int fd, ret;

	if (exists && !S_ISREG(old.st_mode))
		return write_and_close(plant, fopen(path, "we"), false);
	if (exists && access(path, W_OK))
		return -errno;
	real = exists ? realpath(path, NULL) : strdup(path);
	if (!real)
		return -errno;
	draft = must(strdup(textf("%s.XXXXXX", real)));
	fd = mkstemp(draft);
	ret = fd < 0 ? -errno : take_over_mode(fd, exists ? &old : NULL);
	if (!ret)
		ret = write_and_close(plant, fdopen(fd, "w"), true);
	if (!ret && rename(draft, real))
		ret = -errno;
	if (ret && fd >= 0)
		unlink(draft);
	free(draft);
	free(real);
	return ret;
}

static void remark(void *remarks, const char *card, unsigned int line, const char *message)
{
	(void)card;
	(void)line;
	note("%s", message);
	json_add_string(remarks, NULL, message);
}

static int save(const struct context *ctx, const struct asipci_plant *plant, const char *path)
{
	int ret;

	if (!path) {
		ret = ctx->json ? 0 : asipci_plant_write(plant, stdout);
		return ret < 0 ? fail(STATUS_FAILED, "%s", asipci_last_error()) : STATUS_OK;
	}
	ret = has_content(path) && !ctx->force ? protect(path, plant) : STATUS_OK;
	if (ret)
		return ret;
	ret = replace(plant, path);
	return ret ? fail(STATUS_FAILED, "cannot write %s: %s", path, strerror(-ret)) : STATUS_OK;
}

int config_export(struct context *ctx, const char *path)
{
	struct asipci_plant *plant;
	json_object *root;
	int omissions, ret = open_card(ctx, ASIPCI_READ_ONLY);

	if (path && !strcmp(path, "-"))
		path = NULL;
	if (!ret)
		ret = load_names(ctx, path);
	if (ret)
		return ret;

	root = json_new();
	omissions = asipci_plant_export(&plant, ctx->card, ctx->plant, remark,
					json_add_array(root, "remarks"));
	if (omissions < 0)
		ret = fail_call(omissions, "cannot read the configuration");
	else
		ret = save(ctx, plant, path);
	if (!ret && ctx->json) {
		json_add_bool(root, "complete", !omissions);
		json_fill_plant(root, plant);
		json_print(root);
	} else {
		json_object_put(root);
	}
	asipci_plant_free(plant);
	if (!ret && omissions)
		return fail(STATUS_UNEXPECTED, "the export is not a full backup of this card");
	return ret;
}
