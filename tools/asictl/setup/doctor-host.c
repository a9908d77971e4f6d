// SPDX-License-Identifier: GPL-2.0-only
/* The way to a card: the module, the binding and the node's permissions. */

#include <grp.h>
#include <pwd.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "doctor.h"

#define DKMS_TREE "/var/lib/dkms"
#define APPLY_UDEV_RULES \
	"sudo udevadm control --reload && sudo udevadm trigger --subsystem-match=" DRIVER

static bool exists(const char *path)
{
	return !access(path, F_OK);
}

static const char *install_headers(const char *kernel)
{
	if (exists("/etc/redhat-release"))
		return textf("sudo dnf install kernel-devel-%s", kernel);
	return textf("sudo apt install linux-headers-%s", kernel);
}

static void report_missing(struct doctor *doctor, const char *cause)
{
	const char *kernel = doctor->module.kernel;
	const char *remedy = textf("sudo dkms autoinstall -k %s", kernel);

	if (!exists(DKMS_TREE "/" DRIVER)) {
		cause = textf("%s, and DKMS does not have its source; install the package " DRIVER
			      "-dkms, or in the source tree run",
			      cause);
		remedy = "sudo dkms install .";
	}
	if (!exists(textf("/lib/modules/%s/build", kernel))) {
		if (exists(DKMS_TREE "/" DRIVER))
			cause = textf("%s, whose headers are not installed", cause);
		remedy = textf("%s && %s", install_headers(kernel), remedy);
	}
	add_finding(doctor, PROBLEM, "module-not-built", cause, remedy);
}

static void report_rejected(struct doctor *doctor)
{
	const struct module *module = &doctor->module;
	const char *ubuntu_key = "/var/lib/shim-signed/mok/MOK.der";
	const char *remedy = textf("sudo mokutil --import %s",
				   exists(ubuntu_key) ? ubuntu_key : DKMS_TREE "/mok.pub");
	const char *cause =
		textf("does not know the key \"%s\" that signed it", module->signer ?: "");

	if (!module->signer) {
		cause = "this one is not signed; have DKMS sign it, which needs openssl";
		remedy = textf("sudo dkms build --force " DRIVER
			       "/%1$s && sudo dkms install --force " DRIVER "/%1$s && %2$s",
			       ASIPCI_VERSION, remedy);
	} else if (geteuid()) {
		cause = textf("probably %s (only root can tell)", cause);
	}
	add_finding(
		doctor, PROBLEM, "module-rejected",
		textf("the kernel takes only modules with a trusted signature (Secure Boot), and %s; enrol the key, reboot, and confirm it at the screen",
		      cause),
		remedy);
}

static bool loads_at_boot(const struct doctor *doctor, const struct pci_device *device)
{
	return pci_is_among(device, doctor->module.ids);
}

static const char *bind_command_for(const struct pci_device *device)
{
	return textf("sudo asictl bind %s%s", device->address,
		     device->driver && !pci_is_ours(device) ? " --force" : "");
}

void examine_module(struct doctor *doctor, const struct pci_device *next)
{
	const struct module *module = &doctor->module;

	if (!module->path)
		report_missing(doctor,
			       textf("the module is not built for kernel %s", module->kernel));
	else if (module->loaded && !same_text(module->version, module->loaded_version))
		add_finding(
			doctor, NOTE, "module-outdated",
			textf("version %s of the module is running, but %s is installed; stop the programs that use the card, and reload it",
			      module->loaded_version ?: "?", module->version ?: "?"),
			"sudo modprobe -r " DRIVER " && sudo modprobe " DRIVER);
	else if (module->loaded)
		;
	/* Red Hat's kernels share modules through weak-updates. */
	else if (!same_text(module->built_for, module->kernel) &&
		 !strstr(module->path, "/weak-updates/"))
		report_missing(doctor, textf("%s is not built for kernel %s", module->path,
					     module->kernel));
	else if (module->signatures_enforced && !module_signer_is_known(module))
		report_rejected(doctor);
	else
		add_finding(doctor, PROBLEM, "module-not-loaded", "the module is not loaded",
			    loads_at_boot(doctor, next) ? "sudo modprobe " DRIVER :
							  bind_command_for(next));

	if (module->blacklisted)
		add_finding(
			doctor, NOTE, "module-blacklisted",
			"the module is blacklisted, so it does not load at boot; remove that from the file or the kernel's command line that this shows",
			"grep -rs 'blacklist.*" DRIVER "' /etc/modprobe.d /proc/cmdline");
}

void examine_binding(struct doctor *doctor, const struct pci_device *device, enum weight weight)
{
	const char *remedy = bind_command_for(device);

	if (!device->driver)
		add_finding(doctor, weight, "unbound",
			    "no driver has this device; if it is the AS-i card, bind it", remedy);
	else if (!pci_is_ours(device))
		add_finding(
			doctor, weight, "other-driver",
			textf("the driver %s holds this device; if it is the AS-i card, take it over",
			      device->driver),
			remedy);
	else if (!loads_at_boot(doctor, device))
		add_finding(doctor, NOTE, "not-at-boot",
			    "its IDs are not recorded, so it will not bind at the next boot",
			    remedy);
}

static bool is_member(const struct passwd *user, const struct group *group)
{
	for (char **name = group->gr_mem; *name; name++) {
		if (!strcmp(*name, user->pw_name))
			return true;
	}
	return user->pw_gid == group->gr_gid;
}

static void report_outsider(struct doctor *doctor, enum weight weight, const char *node,
			    const char *user, const char *group)
{
	add_finding(
		doctor, weight, "not-in-group",
		textf("%s is not in the group %s, and so may not open %s; join it, and log in again",
		      user, group, node),
		textf("sudo usermod -aG %s %s", group, user));
}

static void examine_user(struct doctor *doctor, const char *node, gid_t gid)
{
	const char *sudo_user = getenv("SUDO_USER");
	const struct group *group = getgrgid(gid);
	const struct passwd *user;

	if (!geteuid()) {
		user = sudo_user ? getpwnam(sudo_user) : NULL;
		if (group && user && user->pw_uid && !is_member(user, group))
			report_outsider(doctor, NOTE, node, user->pw_name, group->gr_name);
		return;
	}
	if (!eaccess(node, R_OK | W_OK))
		return;
	user = getpwuid(geteuid());
	if (user && group && is_member(user, group))
		add_finding(
			doctor, PROBLEM, "log-in-again",
			textf("%s joined the group %s after this session began; log in again, or start a shell that has it",
			      user->pw_name, group->gr_name),
			textf("newgrp %s", group->gr_name));
	else
		report_outsider(doctor, PROBLEM, node, user ? user->pw_name : "$USER",
				group ? group->gr_name : DRIVER);
}

bool examine_access(struct doctor *doctor, const char *node)
{
	bool readable = !eaccess(node, R_OK);
	/* Where only root is to use the card, that is no fault. */
	enum weight weight = readable ? NOTE : PROBLEM;
	struct stat st;

	if (stat(node, &st))
		add_finding(
			doctor, PROBLEM, "no-node",
			textf("%s is missing; a container must be given it, and otherwise the kernel makes it anew with",
			      node),
			textf("sudo asictl bind %1$s --undo && sudo asictl bind %1$s",
			      doctor->location));
	else if (st.st_gid && (st.st_mode & S_IRWXG) >= (S_IRGRP | S_IWGRP))
		examine_user(doctor, node, st.st_gid);
	else if (!getgrnam(DRIVER))
		add_finding(doctor, weight, "no-group",
			    textf("there is no group " DRIVER ", so only root may open %s", node),
			    "sudo groupadd --system " DRIVER " && " APPLY_UDEV_RULES);
	else
		add_finding(doctor, weight, "no-udev-rule",
			    textf("udev has not given %s to the group " DRIVER
				  "; see that 60-asipci.rules is installed, and apply it",
				  node),
			    APPLY_UDEV_RULES);
	return readable;
}
