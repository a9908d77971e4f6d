// SPDX-License-Identifier: GPL-2.0-only
/* The class and its character devices, /dev/asipciN. */
#include <linux/err.h>
#include <linux/fs.h>
#include <linux/idr.h>
#include <linux/module.h>
#include <linux/slab.h>

#include "linux.h"

#define ASIPCI_MAX_CARDS 32

static DEFINE_IDA(asipci_numbers);
static dev_t asipci_devt;
static struct workqueue_struct *asipci_workqueue;

static struct class asipci_class = {
	.name = "asipci",
	.dev_groups = asipci_groups,
};

/* An open file holds the cdev, and the cdev its device. */
static int asipci_open(struct inode *inode, struct file *file)
{
	struct asipci_device *adev = container_of(inode->i_cdev, struct asipci_device, cdev);
	struct asipci_handle *handle =
		asipci_handle_open(&adev->card, !!(file->f_mode & FMODE_WRITE));

	if (IS_ERR(handle))
		return PTR_ERR(handle);
	file->private_data = handle;
	return nonseekable_open(inode, file);
}

static int asipci_release(struct inode *inode, struct file *file)
{
	asipci_handle_close(file->private_data);
	return 0;
}

static long asipci_ioctl(struct file *file, unsigned int cmd, unsigned long arg)
{
	return asipci_handle_request(file->private_data, cmd, (void __user *)arg);
}

static __poll_t asipci_poll(struct file *file, poll_table *wait)
{
	struct asipci_handle *handle = file->private_data;

	poll_wait(file, &handle->card->image_wait, wait);
	return asipci_handle_poll(handle);
}

static const struct file_operations asipci_fops = {
	.owner = THIS_MODULE,
	.open = asipci_open,
	.release = asipci_release,
	.unlocked_ioctl = asipci_ioctl,
	.compat_ioctl = compat_ptr_ioctl,
	.poll = asipci_poll,
};

static void asipci_device_release(struct device *dev)
{
	struct asipci_device *adev = to_asipci_device(dev);

	asipci_card_destroy(&adev->card);
	kfree(adev);
}

struct asipci_device *asipci_device_new(struct device *parent, void __iomem *regs)
{
	struct asipci_device *adev = kzalloc(sizeof(*adev), GFP_KERNEL);

	if (!adev)
		return NULL;
	asipci_card_init(&adev->card, parent, regs, asipci_workqueue, dev_name(parent));
	device_initialize(&adev->dev);
	adev->dev.class = &asipci_class;
	adev->dev.parent = parent;
	adev->dev.release = asipci_device_release;
	cdev_init(&adev->cdev, &asipci_fops);
	adev->cdev.owner = THIS_MODULE;
	return adev;
}

int asipci_device_add(struct asipci_device *adev)
{
	int number = ida_alloc_max(&asipci_numbers, ASIPCI_MAX_CARDS - 1, GFP_KERNEL);
	int ret;

	if (number < 0)
		return number;
	adev->card.number = number;
	adev->dev.devt = MKDEV(MAJOR(asipci_devt), number);
	ret = dev_set_name(&adev->dev, "asipci%d", number);
	if (!ret)
		ret = cdev_device_add(&adev->cdev, &adev->dev);
	if (ret)
		ida_free(&asipci_numbers, number);
	return ret;
}

/* The number is free at once, so a card that is bound again gets it back despite open handles. */
void asipci_device_del(struct asipci_device *adev)
{
	cdev_device_del(&adev->cdev, &adev->dev);
	ida_free(&asipci_numbers, adev->card.number);
}

int asipci_chardev_init(void)
{
	int ret;

	/* Unbound, so that a control loop that keeps one CPU busy does not hold the work up. */
	asipci_workqueue = alloc_workqueue("asipci", WQ_UNBOUND | WQ_HIGHPRI | WQ_SYSFS, 0);
	if (!asipci_workqueue)
		return -ENOMEM;
	ret = alloc_chrdev_region(&asipci_devt, 0, ASIPCI_MAX_CARDS, "asipci");
	if (ret)
		goto err_workqueue;
	ret = class_register(&asipci_class);
	if (ret)
		goto err_region;
	return 0;

err_region:
	unregister_chrdev_region(asipci_devt, ASIPCI_MAX_CARDS);
err_workqueue:
	destroy_workqueue(asipci_workqueue);
	return ret;
}

void asipci_chardev_exit(void)
{
	class_unregister(&asipci_class);
	unregister_chrdev_region(asipci_devt, ASIPCI_MAX_CARDS);
	destroy_workqueue(asipci_workqueue);
	ida_destroy(&asipci_numbers);
}
