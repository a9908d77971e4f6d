// SPDX-License-Identifier: GPL-2.0-only
/* The kernel module: its file, its settings, and whether the kernel has it or would take it. */

#include <errno.h>
#include <libkmod.h>
#include <stdlib.h>
#include <string.h>
#include <sys/utsname.h>
#include <unistd.h>

#include "setup.h"

static struct kmod_ctx *open_kmod(void)
{
	struct kmod_ctx *kmod = must(kmod_new(NULL, NULL));

	kmod_set_log_priority(kmod, 0);
	return kmod;
}

static struct kmod_module *open_module(struct kmod_ctx *kmod)
{
	struct kmod_module *source = NULL;

	kmod_module_new_from_name(kmod, DRIVER, &source);
	return must(source);
}

static void describe_file(struct module *module, struct kmod_module *source)
{
	const char *path = kmod_module_get_path(source);
	struct kmod_list *info = NULL, *item;

	if (!path || access(path, F_OK))
		return;
	module->path = keep(path);
	if (kmod_module_get_info(source, &info) < 0)
		return;
	for (item = info; item; item = kmod_list_next(info, item)) {
		const char *key = kmod_module_info_get_key(item);
		const char *value = kmod_module_info_get_value(item);

		if (!strcmp(key, "version"))
			module->version = keep(value);
		else if (!strcmp(key, "vermagic"))
			module->built_for = textf("%.*s", (int)strcspn(value, " "), value);
		else if (!strcmp(key, "signer") && *value)
			module->signer = keep(value);
	}
	kmod_module_info_free_list(info);
}

/* libkmod joins all of modprobe.d and the kernel's command line, and the last value wins. */
static void describe_settings(struct module *module, struct kmod_ctx *kmod,
			      struct kmod_module *source)
{
	char *options = must(strdup(kmod_module_get_options(source) ?: "")), *rest = options;
	struct kmod_config_iter *blacklist = must(kmod_config_get_blacklists(kmod));

	while (rest) {
		const char *word = strsep(&rest, " \t");

		if (!strncmp(word, "ids=", 4)) {
			module->ids = keep(word + 4);
			module->ids_count++;
		}
	}
	free(options);

	while (kmod_config_iter_next(blacklist))
		module->blacklisted |= same_text(kmod_config_iter_get_key(blacklist), DRIVER);
	kmod_config_iter_free_iter(blacklist);
}

/* Secure Boot switches on one or the other, depending on the distribution. */
static bool signatures_are_enforced(void)
{
	const char *lockdown = read_line("/sys/kernel/security/lockdown");

	return same_text(read_line("/sys/module/module/parameters/sig_enforce"), "Y") ||
	       (lockdown && !strstr(lockdown, "[none]"));
}

void module_describe(struct module *module)
{
	struct kmod_ctx *kmod = open_kmod();
	struct kmod_module *source = open_module(kmod);
	int state = kmod_module_get_initstate(source);
	struct utsname system = { 0 };

	uname(&system);
	*module = (struct module){
		.kernel = keep(system.release),
		.loaded = state == KMOD_MODULE_LIVE || state == KMOD_MODULE_COMING,
		.loaded_version = read_line("/sys/module/" DRIVER "/version"),
		.signatures_enforced = signatures_are_enforced(),
	};
	describe_file(module, source);
	describe_settings(module, kmod, source);
	kmod_module_unref(source);
	kmod_unref(kmod);
}

bool module_signer_is_known(const struct module *module)
{
	FILE *keys = module->signer ? fopen("/proc/keys", "re") : NULL;
	bool known = false;
	char line[512];

	if (!keys)
		return false;
	while (!known && fgets(line, sizeof(line), keys))
		known = strstr(line, " asymmetri") && strstr(line, module->signer);
	fclose(keys);
	return known;
}

int module_load(void)
{
	struct kmod_ctx *kmod = open_kmod();
	struct kmod_module *source = open_module(kmod);
	int ret = kmod_module_probe_insert_module(source, 0, NULL, NULL, NULL, NULL);

	kmod_module_unref(source);
	kmod_unref(kmod);
	return ret > 0 ? -EIO : ret;
}

void module_for_each_match(const char *modalias, void (*found)(void *user, const char *name),
			   void *user)
{
	struct kmod_ctx *kmod = open_kmod();
	struct kmod_list *matches = NULL;

	if (modalias)
		kmod_module_new_from_lookup(kmod, modalias, &matches);
	for (struct kmod_list *item = matches; item; item = kmod_list_next(matches, item)) {
		struct kmod_module *match = kmod_module_get_module(item);

		found(user, kmod_module_get_name(match));
		kmod_module_unref(match);
	}
	kmod_module_unref_list(matches);
	kmod_unref(kmod);
}
