/* SPDX-License-Identifier: GPL-2.0-only */
/* `asisim vm`: the card model as a PCI device of a machine in QEMU. */
#ifndef ASISIM_VM_H
#define ASISIM_VM_H

/* argv[0] is "vm". Returns the exit status. */
int vm_main(int argc, char **argv);

#endif
