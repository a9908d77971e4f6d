// SPDX-License-Identifier: GPL-2.0-only
/*
 * Driver for the Pepperl+Fuchs VBM-CTR-PCI-DM, a PCI card with two AS-Interface masters.
 *
 * Its PCI ID is probably the generic one of its bridge, which unrelated cards share. So the driver
 * has no table of its own, and looks only at the devices that it is given.
 */
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/module.h>
#include <linux/pci.h>
#include <linux/pm.h>

#include "linux.h"

#define CREATE_TRACE_POINTS
#include "trace.h"

#define ASIPCI_MAX_IDS 16

static char *ids[ASIPCI_MAX_IDS];
static unsigned int id_count;
module_param_array(ids, charp, &id_count, 0444);
MODULE_PARM_DESC(ids, "PCI IDs to try, in hex: vendor:device[:subvendor:subdevice],...");

static bool poll;
module_param(poll, bool, 0444);
MODULE_PARM_DESC(poll, "Poll the cards instead of using their interrupt");

static struct pci_device_id asipci_ids[ASIPCI_MAX_IDS + 1];

/* Both BARs show the same registers, and memory is the faster way. */
static int asipci_pci_find_bar(struct pci_dev *pdev)
{
	int bar, found = -ENODEV;

	for (bar = 0; bar < 2; bar++) {
		if (pci_resource_len(pdev, bar) < ASIPCI_BAR_SIZE ||
		    pci_resource_flags(pdev, bar) & IORESOURCE_UNSET)
			continue;
		if (pci_resource_flags(pdev, bar) & IORESOURCE_MEM)
			return bar;
		found = bar;
	}
	return found;
}

static void asipci_pci_request_irq(struct pci_dev *pdev, struct asipci_device *adev)
{
	int ret = -ENXIO;

	if (poll)
		return;
	if (pdev->irq && pdev->irq != IRQ_NOTCONNECTED)
		ret = request_threaded_irq(pdev->irq, asipci_irq_handler, asipci_irq_thread,
					   IRQF_SHARED, KBUILD_MODNAME, &adev->card);
	if (ret)
		dev_warn(&pdev->dev, "no interrupt (error %d); polling instead\n", ret);
	else
		adev->irq = pdev->irq;
}

/* Ends all access to the card. */
static void asipci_pci_stop(struct asipci_device *adev)
{
	asipci_card_stop(&adev->card);
	if (adev->irq)
		free_irq(adev->irq, &adev->card);
	adev->irq = 0;
}

static int asipci_pci_probe(struct pci_dev *pdev, const struct pci_device_id *id)
{
	int bar = asipci_pci_find_bar(pdev);
	struct asipci_device *adev;
	void __iomem *regs;
	int ret;

	if (bar < 0) {
		dev_info(&pdev->dev, "not an AS-i master: it has no BAR of 256 bytes\n");
		return bar;
	}
	ret = pcim_enable_device(pdev);
	if (!ret)
		ret = pci_request_region(pdev, bar, KBUILD_MODNAME);
	if (ret)
		return ret;

	ret = -ENOMEM;
	regs = pci_iomap(pdev, bar, ASIPCI_BAR_SIZE);
	if (!regs)
		goto err_region;
	adev = asipci_device_new(&pdev->dev, regs);
	if (!adev)
		goto err_unmap;

	ret = asipci_card_probe(&adev->card);
	if (ret)
		goto err_put;
	asipci_pci_request_irq(pdev, adev);
	ret = asipci_device_add(adev);
	if (ret)
		goto err_stop;
	pci_set_drvdata(pdev, adev);
	asipci_card_start(&adev->card, adev->irq);
	dev_info(&pdev->dev, "%s: AS-i master, %s BAR, %s\n", dev_name(&adev->dev),
		 pci_resource_flags(pdev, bar) & IORESOURCE_MEM ? "memory" : "I/O",
		 adev->irq ? "interrupts" : "polled");
	return 0;

err_stop:
	asipci_pci_stop(adev);
err_put:
	put_device(&adev->dev);
err_unmap:
	pci_iounmap(pdev, regs);
err_region:
	pci_release_region(pdev, bar);
	return ret;
}

static void asipci_pci_remove(struct pci_dev *pdev)
{
	struct asipci_device *adev = pci_get_drvdata(pdev);

	asipci_pci_stop(adev);
	asipci_device_del(adev);
	pci_iounmap(pdev, adev->card.regs);
	pci_release_region(pdev, asipci_pci_find_bar(pdev));
	put_device(&adev->dev);
}

static void asipci_pci_shutdown(struct pci_dev *pdev)
{
	asipci_pci_stop(pci_get_drvdata(pdev));
}

static int __maybe_unused asipci_pci_suspend(struct device *dev)
{
	struct asipci_device *adev = dev_get_drvdata(dev);

	asipci_card_suspend(&adev->card);
	return 0;
}

static int __maybe_unused asipci_pci_resume(struct device *dev)
{
	struct asipci_device *adev = dev_get_drvdata(dev);

	asipci_card_resume(&adev->card);
	return 0;
}

static SIMPLE_DEV_PM_OPS(asipci_pm_ops, asipci_pci_suspend, asipci_pci_resume);

static struct pci_driver asipci_driver = {
	.name = KBUILD_MODNAME,
	.probe = asipci_pci_probe,
	.remove = asipci_pci_remove,
	.shutdown = asipci_pci_shutdown,
	.driver.pm = &asipci_pm_ops,
};

/* Only the subsystem's IDs may be left open: the driver must never try every device. */
static bool __init asipci_parse_id(const char *text, struct pci_device_id *id)
{
	u32 fields[4] = { 0, 0, PCI_ANY_ID, PCI_ANY_ID };
	char copy[48], *rest = copy;
	unsigned int count;

	if (strscpy(copy, text, sizeof(copy)) < 0)
		return false;
	for (count = 0; rest; count++) {
		if (count == ARRAY_SIZE(fields) ||
		    kstrtou32(strsep(&rest, ":"), 16, &fields[count]))
			return false;
		if (fields[count] > 0xffff && (count < 2 || fields[count] != (u32)PCI_ANY_ID))
			return false;
	}

	id->vendor = fields[0];
	id->device = fields[1];
	id->subvendor = fields[2];
	id->subdevice = fields[3];
	return id->vendor && (count == 2 || count == 4);
}

static int __init asipci_init(void)
{
	unsigned int i, count = 0;
	int ret;

	for (i = 0; i < id_count; i++) {
		if (*ids[i] && !asipci_parse_id(ids[i], &asipci_ids[count++])) {
			pr_err("ids: \"%s\" is not vendor:device[:subvendor:subdevice]\n", ids[i]);
			return -EINVAL;
		}
	}

	/* The PCI core would refuse every write to new_id for a table that is there but empty. */
	if (count)
		asipci_driver.id_table = asipci_ids;

	ret = asipci_chardev_init();
	if (ret)
		return ret;
	ret = pci_register_driver(&asipci_driver);
	if (ret)
		asipci_chardev_exit();
	return ret;
}
module_init(asipci_init);

static void __exit asipci_exit(void)
{
	pci_unregister_driver(&asipci_driver);
	asipci_chardev_exit();
}
module_exit(asipci_exit);

MODULE_DESCRIPTION("Pepperl+Fuchs VBM-CTR-PCI-DM AS-Interface master");
MODULE_VERSION(ASIPCI_VERSION);
MODULE_LICENSE("GPL");
