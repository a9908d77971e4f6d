# SPDX-License-Identifier: GPL-2.0-only
#
# DKMS points the kernel's make at this folder, where it would otherwise read Makefile.

obj-m := kernel/
