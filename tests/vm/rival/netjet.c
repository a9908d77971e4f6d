// SPDX-License-Identifier: GPL-2.0-only
/*
 * Stands in for the ISDN driver netjet, which Debian does not build. Like it, this takes devices by
 * their bridge's ID alone. It only says so, where the real one resets them.
 */
#include <linux/module.h>
#include <linux/pci.h>

static const struct pci_device_id netjet_ids[] = {
	{ PCI_DEVICE(0xe159, 0x0001) },
	{},
};
MODULE_DEVICE_TABLE(pci, netjet_ids);

static int netjet_probe(struct pci_dev *pdev, const struct pci_device_id *id)
{
	dev_info(&pdev->dev, "taken\n");
	return 0;
}

static struct pci_driver netjet_driver = {
	.name = "netjet",
	.id_table = netjet_ids,
	.probe = netjet_probe,
};
module_pci_driver(netjet_driver);

MODULE_DESCRIPTION("Stand-in for netjet in the tests of asipci");
MODULE_LICENSE("GPL");
